using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>A run cut into epochs, within each of which the rates are smooth in time.</summary>
/// <remarks>
/// An intervention, a row of a time series and a comparison such as <c>t &gt; 20</c> or <c>sin(t) &gt; 0</c> all make a rate jump.
/// Their times are found here, once, and in those places t is replaced by a time in the middle of the epoch. So no
/// solver steps over a short measure, and a rate that only jumps is constant between the jumps.
/// </remarks>
internal sealed class Timeline
{
    private const int MostBounds = 3_000_000;

    private readonly Equations model;
    private readonly Term epoch;
    private readonly ILookup<double, Move> moves;
    private readonly double[] uncut;
    private double[] edges;

    public Timeline(Equations model, double end)
    {
        (this.model, epoch) = (model, model.Graph.Variable("epoch", Tier.Epoch, isUniform: true));
        List<double> jumps = [0, end];
        foreach (Move move in model.Moves)
            jumps.Add(move.Time);

        Term[] roots = [.. model.Rates, .. model.Mobility, .. model.Guards.Select(guard => guard.Value), .. model.Triggers.Select(trigger => trigger.Next)];
        Dictionary<Term, Term> replacements = [];
        int budget = MostBounds;
        foreach (Term term in Walk.InOrder(roots, term => term.Tier < Tier.Time).Where(term => term.Tier == Tier.Time && (term.IsComparison || term.Op == Op.Lookup)))
        {
            if (FindJumps(term, end, jumps, ref budget))
                replacements[term] = term.Substitute(model.Time, epoch);
        }

        // A corner in time, as in max(0, 100 − t), ends an epoch too. Its term stays as it is, so rounding cannot take it past the corner.
        budget = MostBounds / 10;
        IsSmooth = !Walk.InOrder(Walk.Substitute(roots, replacements)).Exists(term => term.Tier == Tier.Time && term.IsComparison);
        foreach (Term term in Walk.InOrder(roots, term => term.Tier < Tier.Time).Where(term => term.Tier == Tier.Time))
            IsSmooth &= term.TakesFirst is not { IsConstant: false } test || FindJumps(test, end, jumps, ref budget);

        Term[] smooth = Walk.Substitute(roots, replacements);
        Rates = smooth[..model.Rates.Length];
        Mobility = smooth[Rates.Length..(Rates.Length + model.Mobility.Length)];
        Guards = [.. model.Guards.Select((guard, k) => guard with { Value = smooth[Rates.Length + Mobility.Length + k] })];
        Triggers = [.. model.Triggers.Select((trigger, k) => trigger with { Next = smooth[^(model.Triggers.Count - k)] })];
        (EpochStart, EpochEnd) = (model.Graph.Variable("start", Tier.Epoch, isUniform: true), model.Graph.Variable("end", Tier.Epoch, isUniform: true));
        edges = uncut = Distinct(jumps, end);
        moves = model.Moves.ToLookup(move => move.Time);
    }

    public Term[] Rates { get; }

    public Term[] Mobility { get; }

    public Guard[] Guards { get; }

    /// <summary>False if some jump or corner in time could not be found beforehand.</summary>
    public bool IsSmooth { get; }

    public Trigger[] Triggers { get; }

    /// <summary>A variable for the time at which the epoch starts.</summary>
    public Term EpochStart { get; }

    public Term EpochEnd { get; }

    /// <summary>The number of epochs. It is 0 for a run that ends as it starts.</summary>
    public int Count => edges.Length - 1;

    /// <summary>The time at which an epoch starts, and the one before it ends.</summary>
    public double Edge(int index) => edges[index];

    /// <summary>The edge at a time that is one.</summary>
    public int EdgeAt(double time) => Array.BinarySearch(edges, time);

    /// <summary>True if nothing changes at an edge, as only <see cref="Cut"/> made it.</summary>
    public bool IsCut(int index) => Array.BinarySearch(uncut, edges[index]) < 0;

    /// <summary>The moves made at an edge.</summary>
    public IEnumerable<Move> MovesAt(int index) => moves[edges[index]];

    /// <summary>Splits the epochs at these times too.</summary>
    public void Cut(IEnumerable<double> times) => edges = Distinct([.. edges, .. times], edges[^1]);

    /// <summary>An evaluator for the terms that are constant within an epoch, with every trigger off until it is given another value.</summary>
    public Evaluator During(int index)
    {
        Evaluator values = model.Constants.Branch().With(epoch, Middle(index)).With(EpochStart, edges[index]).With(EpochEnd, edges[Math.Min(index + 1, Count)]);
        foreach (Trigger trigger in Triggers)
            values.With(trigger.On, 0);
        return values;
    }

    /// <summary>Checks the guards that can be checked without running the model.</summary>
    public void Check(Problems problems)
    {
        foreach (Guard guard in Guards.Where(guard => guard.Value.Tier <= Tier.Epoch))
        {
            int errors = problems.ErrorCount;
            for (int look = 0; look < (guard.Value.Tier == Tier.Constant ? 1 : Count * (Triggers.Length > 0 ? 2 : 1)) && problems.ErrorCount == errors; look++)
            {
                // The second time through, every trigger is on.
                int index = look % Math.Max(Count, 1);
                double[] values = Triggers.Aggregate(During(index), (given, trigger) => given.With(trigger.On, look == index ? 0 : 1)).Values(guard.Value);
                for (int cell = 0; cell < values.Length; cell++)
                {
                    if (values[cell] >= 0 && double.IsFinite(values[cell]))
                        continue;
                    problems.Add(guard.Code, guard.Place, guard.Explain(values[cell], (guard.Value.IsUniform ? "" : model.Cells.In(cell)) + (index > 0 ? $" from day {Wording.Number(edges[index])}" : "")));

                    // The nodes of a mesh share one mistake.
                    if (model.Cells.Mesh is not null)
                        break;
                }
            }
        }
    }

    private static double[] Distinct(List<double> times, double end)
    {
        times.Sort();
        List<double> kept = [0];
        foreach (double time in times)
        {
            if (time > kept[^1] && time <= end)
                kept.Add(time);
        }

        return [.. kept];
    }

    private double Middle(int index) => Count == 0 ? 0 : edges[index] + (edges[index + 1] - edges[index]) / 2;

    private bool FindJumps(Term term, double end, List<double> jumps, ref int budget)
    {
        if (term.Payload is Staircase steps)
        {
            jumps.AddRange(steps.Times);
            return true;
        }

        if (Array.IndexOf(term.Operands, model.Time) is >= 0 and int side && term.Operands[1 - side].Tier == Tier.Constant)
        {
            jumps.AddRange(model.Constants.Values(term.Operands[1 - side]));
            return true;
        }

        // Where a trigger moves the jump, it cannot be known beforehand.
        if (term.Variables().Exists(variable => variable.Tier == Tier.Epoch))
            return false;

        var function = new TimeFunction(term, model.Time);
        List<double> found = [];
        for (int cell = 0; function.IsLocal && cell < (term.IsUniform ? 1 : model.Cells.Count); cell++)
        {
            if ((function.Fix(model.Constants, cell) || cell == 0) && !function.FindJumps(0, end, found, ref budget))
                return false;
        }

        jumps.AddRange(found);
        return function.IsLocal;
    }
}
