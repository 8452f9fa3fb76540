namespace Brote.Exact.States;

/// <summary>A tally as a function of a state's coordinates: the offset plus a multiple of each.</summary>
internal sealed record Reading(double Offset, double[] Factors)
{
    public double At(ReadOnlySpan<int> point)
    {
        double sum = Offset;
        for (int axis = 0; axis < point.Length; axis++)
            sum += Factors[axis] * point[axis];
        return sum;
    }
}

/// <summary>The fewest tallies from which all the others follow. Conserved totals, and whatever they fix, drop out here.</summary>
internal sealed class Axes
{
    private const double Rounding = 1e-9;

    private readonly Dictionary<Tally, Reading> readings = [];

    /// <param name="tallies">What has to be known in each state.</param>
    /// <param name="steps">Every way in which one person can go from an entry to another.</param>
    /// <param name="start">The entries at the start.</param>
    /// <param name="census">For the range of each tally.</param>
    public Axes(IReadOnlyList<Tally> tallies, IReadOnlyList<(int From, int To)> steps, double[] start, Census census)
    {
        // Gaussian elimination on the tallies' changes. Each row carries, after them, its make-up in terms of the tallies.
        (List<(double[] Row, int Pivot)> reduced, List<int> kept, var rows) = ([], [], new double[tallies.Count][]);
        foreach ((int k, Tally tally) in tallies.Index())
        {
            double[] row = rows[k] = new double[steps.Count + tallies.Count];
            for (int step = 0; step < steps.Count; step++)
                row[step] = tally.Change(steps[step].From, steps[step].To);
            row[steps.Count + k] = 1;
            foreach ((double[] earlier, int column) in reduced)
                Numerics.Spans.AddScaled(row, -row[column] / earlier[column], earlier);
            if (Array.FindIndex(row, 0, steps.Count, change => Math.Abs(change) > Rounding) is >= 0 and int pivot)
            {
                reduced.Add((row, pivot));
                kept.Add(k);
            }
        }

        // Along the last axis states lie side by side in memory, so it should be long, and an event should move along it alone.
        double Length(int k) => tallies[k].Entries.Select(census.Room).DefaultIfEmpty().Max()
            * (steps.Any(step => kept.TrueForAll(other => (tallies[other].Change(step.From, step.To) != 0) == (other == k))) ? 2 : 1);
        int[] order = [.. kept.OrderBy(Length)];
        double First(Tally tally) => tally.Entries.Sum(entry => start[entry]);
        Tallies = order.Length == 0 ? [new Tally([])] : Array.ConvertAll(order, k => tallies[k]);
        if (Tallies.Max(First) > 1e9)
            throw new TooManyStatesException("the chain counts more than 1,000,000,000 people in one compartment");

        Start = Array.ConvertAll(Tallies, tally => (int)First(tally));
        foreach ((int k, Tally tally) in tallies.Index())
        {
            double[] factors = order.Length == 0 ? [0] : Array.ConvertAll(order, axis => kept.Contains(k) ? (axis == k ? 1.0 : 0) : -rows[k][steps.Count + axis]);
            readings[tally] = new Reading(First(tally) - new Reading(0, factors).At(Start), factors);
        }
    }

    public Tally[] Tallies { get; }

    public int Count => Tallies.Length;

    /// <summary>The coordinates of the first state.</summary>
    public int[] Start { get; }

    /// <summary>How to read one of the tallies that these axes were made for.</summary>
    public Reading this[Tally tally] => readings[tally];

    /// <summary>How the coordinates change when one person goes from an entry to another.</summary>
    public int[] Shift(int from, int to) => Array.ConvertAll(Tallies, tally => tally.Change(from, to));
}
