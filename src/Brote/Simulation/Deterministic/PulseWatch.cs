using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Simulation.Deterministic;

/// <summary>Keeps a long step from passing over a short, smooth pulse in time, such as a narrow Gaussian of vaccinations.</summary>
/// <remarks>A solver sees a forcing only at its stages. Bounds on the forcing over the whole step show where it could be far from what samples see.</remarks>
internal sealed class PulseWatch
{
    private const int Samples = 5, MostBounds = 200;

    private readonly TimeFunction[] forcings;
    private int budget;

    public PulseWatch(Dynamics dynamics) => forcings =
    [
        .. Walk.Outermost([.. dynamics.Rates, .. dynamics.Mobility], term => term.Tier < Tier.Time || (term.Tier == Tier.Time && term.IsUniform))
            .Where(term => term.Tier == Tier.Time && term.Op != Op.Variable)
            .Select(term => new TimeFunction(term, dynamics.Model.Time))
            .Where(function => function.IsLocal),
    ];

    public void EnterEpoch(Evaluator values)
    {
        foreach (TimeFunction forcing in forcings)
            forcing.Fix(values, 0);
    }

    /// <summary>A time within a pulse that a step over (from, to) could miss, or null.</summary>
    public double? Find(double from, double to)
    {
        double? first = null;
        foreach (TimeFunction forcing in forcings)
        {
            double end = first ?? to;
            Interval seen = Interval.Point(forcing.At(from));
            for (int sample = 1; sample <= Samples; sample++)
                seen = seen.Join(Interval.Point(forcing.At(from + (end - from) * sample / Samples)));

            double margin = seen.High - seen.Low + 1e-9 * seen.Abs().High;
            budget = MostBounds;
            first = Search(forcing, from, end, new Interval(seen.Low - margin, seen.High + margin)) ?? first;
        }

        return first;
    }

    private double? Search(TimeFunction forcing, double from, double to, Interval expected)
    {
        double middle = (from + to) / 2;
        if (--budget < 0 || middle <= from || middle >= to || expected.Join(forcing.Over(from, to)) == expected)
            return null;
        return expected.Contains(forcing.At(middle)) ? Search(forcing, from, middle, expected) ?? Search(forcing, middle, to, expected) : middle;
    }
}
