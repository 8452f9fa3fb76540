namespace Brote.Analysis;

/// <summary>Tells when a solution has come to rest: when it has hardly moved while the time doubled.</summary>
/// <param name="tolerance">The share of a value that is no movement.</param>
/// <param name="matters">Which entries of the state to look at.</param>
internal sealed class Stillness(double tolerance, Func<int, bool> matters)
{
    private double[]? marked;
    private double markedTime;

    /// <summary>Forgets the past, as when the equations change.</summary>
    public void Reset() => marked = null;

    public bool IsStill(double time, ReadOnlySpan<double> state)
    {
        if (marked is not null && time < 2 * markedTime + 1)
            return false;

        double[] now = state.ToArray();
        double floor = 1e-6 * now.Where((_, i) => matters(i)).DefaultIfEmpty().Max();
        bool isStill = marked is not null && marked.Index().All(old => !matters(old.Index) || Math.Abs(now[old.Index] - old.Item) <= tolerance * (old.Item + floor));
        (marked, markedTime) = (now, time);
        return isStill;
    }
}
