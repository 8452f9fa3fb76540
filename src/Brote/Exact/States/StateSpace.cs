using System.Numerics;
using System.Runtime.CompilerServices;
using Brote.Numerics;

namespace Brote.Exact.States;

/// <summary>The states that a chain can reach between two edges at which states change, numbered in the order of their coordinates.</summary>
/// <remarks>
/// That order survives any shift, so a jump takes a run of states to a run of states, and no state needs a record of its own.
/// A long line is padded to whole vectors with copies of its last state, to and from which nothing leads. Otherwise a vector would
/// hold the likely states at the start of one line with the unlikely and fast ones at the end of another.
/// </remarks>
internal sealed class StateSpace
{
    /// <summary>In place of a jump's target: it cannot happen, or it leaves the box.</summary>
    public const int None = -1, Outside = -2;

    private const int LongLine = 20;

    private readonly Search search;
    private readonly int[] sorted, starts, first;

    /// <param name="chain">The chain.</param>
    /// <param name="edge">From when.</param>
    /// <param name="seeds">The states then.</param>
    /// <param name="box">Where an open chain is cut off.</param>
    /// <param name="limit">The most states.</param>
    /// <exception cref="TooManyStatesException">There are more.</exception>
    public StateSpace(Chain chain, int edge, IEnumerable<int[]> seeds, Box? box, long limit)
    {
        (Chain, Box, int epochs, List<double[]> values) = (chain, box, chain.Horizon.Timeline.Count, chain.Horizon.Unrolling.EpochValues);
        for (End = edge + 1; End <= epochs && !chain.JumpsAt(End);)
            End++;

        int from = Math.Min(edge, Math.Max(0, epochs - 1));
        Epochs = [.. Enumerable.Range(from, Math.Max(1, Math.Min(End, epochs) - from))];
        search = new Search(chain, values.Count == 0 ? [from] : [.. Epochs.DistinctBy(epoch => string.Join(' ', values.Select(each => each[epoch])))], seeds, box, limit);

        sorted = [.. Enumerable.Range(0, search.Chunks.Count).Where(chunk => search.Reached(chunk) != 0)];
        Array.Sort(sorted, (a, b) => search.Chunks[a].SequenceCompareTo(search.Chunks[b]));
        (starts, first) = (new int[sorted.Length + 1], new int[search.Chunks.Count]);
        for (int rank = 0, line = 0; rank < sorted.Length; rank++)
        {
            starts[rank + 1] = (first[sorted[rank]] = starts[rank]) + BitOperations.PopCount(search.Reached(sorted[rank]));
            if (rank + 1 < sorted.Length && !search.Chunks[sorted[rank]][..^1].SequenceEqual(search.Chunks[sorted[rank + 1]][..^1]))
                line = starts[rank + 1] = starts[rank + 1] - line < LongLine ? starts[rank + 1] : Simd.RoundUp(starts[rank + 1], Simd.MostLanes);
        }
    }

    public Chain Chain { get; }

    public Box? Box { get; }

    /// <summary>The epochs in which it holds.</summary>
    public int[] Epochs { get; }

    /// <summary>The next edge at which states change, or one past the last edge.</summary>
    public int End { get; }

    /// <summary>The states with their padding.</summary>
    public int Count => starts[^1];

    /// <summary>The states without it.</summary>
    public int Distinct => (int)search.Count;

    /// <summary>The number of runs of states in which only the last coordinate differs.</summary>
    public int Rows => sorted.Length;

    public IEnumerable<int[]> Points => Enumerable.Range(0, Count).Select(Point);

    /// <summary>Writes a tally for the states of a chunk that have a bit, and repeats the last to the end of the span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Read(Reading reading, ReadOnlySpan<int> corner, ulong states, Span<double> values)
    {
        (double start, double slope) = (reading.At(corner), reading.Factors[^1]);
        for (int k = 0; k < values.Length; states = WithoutFirst(states))
            values[k++] = Math.Round(start + slope * BitOperations.TrailingZeroCount(states));
    }

    /// <summary>One of those runs: its first state's number, its chunk's first point, and a bit for each state.</summary>
    public int Row(int rank, out ReadOnlySpan<int> corner, out ulong states)
    {
        corner = search.Chunks[sorted[rank]];
        states = search.Reached(sorted[rank]);
        return starts[rank];
    }

    /// <summary>Writes a tally for the states from one on, as far as they or the span go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Reading reading, int from, Span<double> values)
    {
        for (int rank = Rank(from); rank < Rows && starts[rank] < from + values.Length; rank++)
            Read(reading, search.Chunks[sorted[rank]], From(rank, from), values[Math.Max(0, starts[rank] - from)..Math.Min(values.Length, starts[rank + 1] - from)]);
    }

    /// <summary>A tally in every state.</summary>
    public double[] Read(Tally tally)
    {
        double[] values = new double[Count];
        Read(Chain.Axes[tally], 0, values);
        return values;
    }

    public int[] Point(int state)
    {
        int rank = Rank(state);
        int[] point = search.Chunks[sorted[rank]].ToArray();
        point[^1] += BitOperations.TrailingZeroCount(From(rank, state));
        return point;
    }

    public int Find(int[] point) => At(search.Chunks.Find([.. point[..^1], point[^1] & -Chunks.Length]), point[^1] & (Chunks.Length - 1));

    /// <summary>Writes where a jump leads from each state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Targets(int jump, Span<int> targets)
    {
        int shift = Chain.Jumps[jump].Shift[^1];
        targets.Fill(None);
        foreach (int chunk in sorted)
        {
            int state = first[chunk];
            ulong possible = search.Possible(chunk, jump);
            int beside = possible == 0 ? None : search.Beside(chunk, jump, carries: false);
            for (ulong states = search.Reached(chunk); states != 0; states &= states - 1)
            {
                int lane = BitOperations.TrailingZeroCount(states), to = lane + shift;
                targets[state++] = (possible >> lane & 1) == 0 ? None : At((uint)to < Chunks.Length ? beside : search.Beside(chunk, jump, carries: true), to & (Chunks.Length - 1));
            }
        }
    }

    /// <summary>The jumps that leave the box, with the face through which each goes.</summary>
    public IEnumerable<(int State, int Jump, int Face)> Exits()
    {
        int[] targets = new int[Box is null ? 0 : Count];
        for (int jump = 0; Box is not null && jump < Chain.Jumps.Length; jump++)
        {
            Targets(jump, targets);
            for (int state = -1; (state = Array.IndexOf(targets, Outside, state + 1)) >= 0;)
                yield return (state, jump, Box.FacePassed([.. Point(state).Zip(Chain.Jumps[jump].Shift, (at, shift) => at + shift)]));
        }
    }

    /// <summary>The last bit stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WithoutFirst(ulong states) => (states & (states - 1)) is not 0 and var rest ? rest : states;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int At(int chunk, int lane) =>
        chunk >= 0 && search.Reached(chunk) is var states && (states >> lane & 1) != 0 ? first[chunk] + BitOperations.PopCount(states & ((1ul << lane) - 1)) : Outside;

    private int Rank(int state) => Array.BinarySearch(starts, state) is var found && found >= 0 ? found : ~found - 1;

    /// <summary>A run's bits, without those of the states before one.</summary>
    private ulong From(int rank, int state)
    {
        ulong states = search.Reached(sorted[rank]);
        for (int skipped = starts[rank]; skipped < state; skipped++)
            states = WithoutFirst(states);
        return states;
    }
}
