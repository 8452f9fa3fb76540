using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Simulation.Deterministic;

/// <summary>Keeps a long step from passing over a short, smooth pulse in time, such as a narrow Gaussian of vaccinations.</summary>
/// <remarks>
/// A solver sees a forcing only at its stages. Bounds on the forcing over the whole step show where it could be far from
/// its values at the two ends, and the step is ended there. The parts that can make a pulse are watched on their own, so
/// that one on top of a trend is found too.
/// </remarks>
internal sealed class PulseWatch
{
    private const int MostBounds = 200, NodesWatched = 200;

    /// <summary>A part's rise or fall, as a share of its size, that is no pulse. Else each patch's gentle crest would end a step.</summary>
    private const double Gentle = 0.05;

    private readonly Dynamics dynamics;
    private readonly List<Term> wholes, parts;
    private readonly List<(TimeFunction Function, double Slack)> forcings = [];
    private int budget;

    public PulseWatch(Dynamics dynamics)
    {
        Term[] roots = [.. dynamics.Rates, .. dynamics.Mobility];
        this.dynamics = dynamics;
        wholes = Walk.Outermost(roots, term => term.Tier < Tier.Time || (term.Tier == Tier.Time && term.IsUniform)).FindAll(term => term.Tier == Tier.Time && term.Op != Op.Variable);
        parts = Walk.InOrder(roots, term => term.Tier < Tier.Time).FindAll(term => term.Tier == Tier.Time
            && (term.Op is Op.Exp or Op.Power or Op.Min or Op.Max || (term.Op == Op.Divide && term.Operands[1].Tier == Tier.Time)));
    }

    public void EnterEpoch(Evaluator values)
    {
        forcings.Clear();
        foreach (Term term in wholes)
            Watch(term, values, slack: 1e-9);
        foreach (Term term in parts)
            Watch(term, values, Gentle);
    }

    /// <summary>A time within a pulse that a step over (from, to) could miss, or null.</summary>
    public double? Find(double from, double to)
    {
        // A time that is found may lie past the pulse's top, so the shorter step is looked at again.
        double end = to;
        for (double before = double.NaN; before != end;)
        {
            before = end;
            foreach ((TimeFunction forcing, double slack) in forcings)
            {
                Interval ends = Interval.Between(forcing.At(from), forcing.At(end));
                double margin = ends.High - ends.Low + slack * ends.Abs().High;
                budget = MostBounds;
                end = Search(forcing, from, end, new Interval(ends.Low - margin, ends.High + margin)) ?? end;
            }

            // What is left is rounding, or a pole, which the solver will report.
            if (end - from < 1e-9 * (to - from))
                return null;
        }

        return end < to ? end : null;
    }

    /// <summary>Adds a term's function in each cell in which it differs from that of the cell before.</summary>
    private void Watch(Term term, Evaluator values, double slack)
    {
        var probe = new TimeFunction(term, dynamics.Model.Time);
        int stride = dynamics.Model.Diffusion is null ? 1 : dynamics.Model.Cells.Count / NodesWatched | 1;
        for (int cell = 0; probe.IsLocal && cell < (term.IsUniform ? 1 : dynamics.Model.Cells.Count); cell += stride)
        {
            if (probe.Fix(values, cell) || cell == 0)
                forcings.Add((probe.Copy(), slack));
        }
    }

    private double? Search(TimeFunction forcing, double from, double to, Interval expected)
    {
        double middle = (from + to) / 2;
        if (--budget < 0 || middle <= from || middle >= to || expected.Join(forcing.Over(from, to)) == expected)
            return null;
        return expected.Contains(forcing.At(middle)) ? Search(forcing, from, middle, expected) ?? Search(forcing, middle, to, expected) : middle;
    }
}
