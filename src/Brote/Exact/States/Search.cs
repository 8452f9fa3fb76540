using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Brote.Exact.States;

/// <summary>Finds the states that a chain can reach during some epochs, 64 at a time, as bits.</summary>
internal sealed class Search
{
    private const int Unknown = -1;

    private readonly Chain chain;
    private readonly Box? box;
    private readonly int[] epochs, corner;
    private readonly int jumps;
    private readonly long limit;
    private readonly List<ulong> reached = [], fresh = [], possible = [];
    private readonly List<int> links = [];
    private readonly Queue<int> pending = new();

    /// <param name="chain">The chain.</param>
    /// <param name="epochs">A jump counts if it can happen in any of these.</param>
    /// <param name="seeds">Where it starts.</param>
    /// <param name="box">Where to stop, if anywhere.</param>
    /// <param name="limit">The most states.</param>
    /// <exception cref="TooManyStatesException">There are more.</exception>
    public Search(Chain chain, int[] epochs, IEnumerable<int[]> seeds, Box? box, long limit)
    {
        (this.chain, this.epochs, this.box, this.limit, jumps, corner, Chunks) = (chain, epochs, box, limit, chain.Jumps.Length, new int[chain.Axes.Count], new Chunks(chain.Axes.Count));
        foreach (int[] seed in seeds)
        {
            seed.CopyTo(corner, 0);
            corner[^1] &= -Chunks.Length;
            Reach(Add(), 1ul << seed[^1]);
        }

        while (pending.TryDequeue(out int chunk))
        {
            chain.Horizon.Options.CancellationToken.ThrowIfCancellationRequested();
            Visit(chunk);
            CheckSize();
        }
    }

    public Chunks Chunks { get; }

    public long Count { get; private set; }

    /// <summary>A bit for each state of a chunk that is reached.</summary>
    public ulong Reached(int chunk) => reached[chunk];

    /// <summary>A bit for each of those from which a jump can happen.</summary>
    public ulong Possible(int chunk, int jump) => possible[chunk * jumps + jump] & reached[chunk];

    /// <summary>The chunk to which a jump leads, or −1 if none was met. With <paramref name="carries"/>, the one after or before it, into which the state at the end goes.</summary>
    public int Beside(int chunk, int jump, bool carries) => !carries && links[chunk * jumps + jump] is >= 0 and int known ? known : Chunks.Find(Corner(chunk, jump, carries));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(int chunk)
    {
        for (ulong done = 0, news; (news = fresh[chunk] & ~done) != 0; done |= news)
        {
            for (int jump = 0; jump < jumps; jump++)
            {
                ulong leaving = news & possible[chunk * jumps + jump];
                int shift = chain.Jumps[jump].Shift[^1];
                (ulong within, ulong carried) = shift > 0 ? (leaving << 1, leaving >> 63) : shift < 0 ? (leaving >> 1, leaving << 63) : (leaving, 0);
                if (within != 0 && links[chunk * jumps + jump] == Unknown)
                {
                    Corner(chunk, jump, carries: false);
                    links[chunk * jumps + jump] = Add();
                }

                if (within != 0)
                    Reach(links[chunk * jumps + jump], within);
                if (carried != 0)
                {
                    Corner(chunk, jump, carries: true);
                    Reach(Add(), carried);
                }
            }
        }

        fresh[chunk] = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reach(int chunk, ulong states)
    {
        states &= ~reached[chunk] & (box is null ? ulong.MaxValue : Inside(Chunks[chunk]));
        if (states == 0)
            return;
        if (fresh[chunk] == 0)
            pending.Enqueue(chunk);
        (reached[chunk], fresh[chunk], Count) = (reached[chunk] | states, fresh[chunk] | states, Count + BitOperations.PopCount(states));
    }

    private ulong Inside(ReadOnlySpan<int> first)
    {
        (int low, int high) = (Math.Max(0, box!.Low[^1] - first[^1]), Math.Min(63, box.High[^1] - first[^1]));
        return low > high || box.FacePassed(first[..^1]) >= 0 ? 0 : (ulong.MaxValue << low) & (ulong.MaxValue >> (63 - high));
    }

    private int[] Corner(int chunk, int jump, bool carries)
    {
        int[] shift = chain.Jumps[jump].Shift;
        Chunks[chunk].CopyTo(corner);
        for (int axis = 0; axis < corner.Length; axis++)
            corner[axis] += axis < corner.Length - 1 ? shift[axis] : carries ? shift[axis] * Chunks.Length : 0;
        return corner;
    }

    /// <summary>Numbers the chunk at the corner. If it is new, finds where each jump has a rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Add()
    {
        int chunk = Chunks.Add(corner);
        if (chunk < reached.Count)
            return chunk;

        reached.Add(0);
        fresh.Add(0);
        for (int jump = 0; jump < jumps; jump++)
        {
            possible.Add(0);
            links.Add(Unknown);
        }

        RateKernel kernel = chain.BoundKernel;
        for (int row = 0; row < chain.Inputs.Length; row++)
            StateSpace.Read(chain.Inputs[row].Reading, corner, ulong.MaxValue, kernel.Input(row)[..Chunks.Length]);

        Span<ulong> bits = CollectionsMarshal.AsSpan(possible)[(chunk * jumps)..];
        foreach (int epoch in epochs)
        {
            kernel.Run(epoch, chain.Horizon.Timeline.Edge(epoch), Chunks.Length);
            for (int jump = 0; jump < jumps; jump++)
                bits[jump] |= Positive(kernel.Output(jump), chain.Horizon.Events.ChangesInTime);
        }

        return chunk;
    }

    /// <summary>A bound that is not a number says nothing, so the jump may happen. A rate that is not one is reported later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Positive(Span<double> rates, bool areBounds)
    {
        ulong bits = 0;
        for (int lane = 0; lane < Chunks.Length; lane++)
            bits |= (rates[lane] > 0 | (areBounds & double.IsNaN(rates[lane])) ? 1ul : 0) << lane;
        return bits;
    }

    private void CheckSize()
    {
        // The estimate can be too high, so a chain that it puts over the limit still gets a short search.
        Census census = chain.Horizon.Census;
        if (!chain.IsOpen && census.Exceeds(limit) && (Count > limit || (long)Chunks.Count * (jumps + corner.Length) > Math.Max(limit / 8, 100_000)))
            throw census.Refusal(limit);
        if (Count > limit)
            throw new TooManyStatesException(chain.IsOpen ? $"with its births, the chain needs more than the limit of {limit:#,0} states to hold nearly all its mass" : $"the chain has more than the limit of {limit:#,0} states");
        if ((3 * Count / 2 + 16) * (jumps + 1) > Array.MaxLength || Count * (80 + 16L * jumps) + Chunks.Count * (40 + 12L * jumps + 4L * corner.Length) > chain.Horizon.Options.Memory)
            throw new TooManyStatesException($"the chain has more than {Count:#,0} states with {jumps:#,0} ways out of each, which is more than this machine's memory holds");
    }
}
