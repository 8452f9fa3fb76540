using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Brote.Exact.States;
using Brote.Numerics;

namespace Brote.Exact.Transient;

/// <summary>The matrix Q of the master equation, by blocks of 8 states.</summary>
/// <remarks>
/// What a jump brings to a block comes from one or two runs of states. So a product needs no gathering: for each run it
/// loads 8 probabilities and 8 rates from where they lie, and masks the lanes that are not part of the run.
/// </remarks>
internal sealed class Generator
{
    public const int Block = 8;

    private const int BlocksForThread = 3000, BlocksInCache = 20_000, MostPooled = 100_000;

    private static readonly ArraySegment<double> Masks = AllMasks();

    private readonly int[] runStarts, onwardStarts;
    private readonly Run[] runs = [];
    private readonly int[] onward = [];
    private int direction = 1, pooledLoad = -1;
    private (Run[] Runs, ArraySegment<double> Rates)? pool;

    public Generator(RateTable rates)
    {
        (Rates, Blocks, int[] targets) = (rates, rates.Stride / Block, new int[rates.Space.Count]);
        (runStarts, onwardStarts) = (new int[Blocks + 2], new int[Blocks + 2]);

        // The first pass counts each block's runs and onward blocks, and the second puts them in place.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int jump = 0; jump < rates.Jumps; jump++)
            {
                rates.Space.Targets(jump, targets);
                List(targets, jump * rates.Stride, isCounting: pass == 0);
            }

            for (int block = 1; pass == 0 && block < Blocks + 2; block++)
                (runStarts[block], onwardStarts[block]) = (runStarts[block] + runStarts[block - 1], onwardStarts[block] + onwardStarts[block - 1]);
            if (pass == 0)
                (runs, onward) = (new Run[runStarts[^1]], new int[onwardStarts[^1]]);
        }
    }

    public RateTable Rates { get; }

    public int Blocks { get; }

    /// <summary>The blocks to which a block's jumps lead.</summary>
    public ReadOnlySpan<int> Onward(int block) => onward.AsSpan(onwardStarts[block]..onwardStarts[block + 1]);

    /// <summary>In some blocks, y = scale × (shift + Q) x and, if there is a sum, sum += the weights × (x, y). With shift ≥ every rate of leaving, nothing cancels.</summary>
    public void Apply(ArraySegment<int> blocks, ArraySegment<double> x, ArraySegment<double> y, double shift, double scale, ArraySegment<double> sum = default, (double X, double Y) weights = default)
    {
        if (pooledLoad != Rates.Loads && blocks.Count > BlocksInCache && !Rates.Space.Chain.Horizon.Events.ChangesInTime)
            (pool, pooledLoad) = (Pool(), Rates.Loads);

        // Each product starts where the last one ended, which is still in the cache.
        direction = -direction;
        Slices.Run(Rates.Space.Chain.Horizon.Options.Threads, blocks.Count, BlocksForThread, (_, from, to) => Multiply(blocks.AsSpan(from..to), x, y, shift, scale, sum, weights));
    }

    private static ArraySegment<double> AllMasks()
    {
        ArraySegment<double> masks = Simd.Allocate(Block << Block);
        for (int k = 0; k < masks.Count; k++)
            masks[k] = BitConverter.Int64BitsToDouble(-(k / Block >> (k % Block) & 1));
        return masks;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Load(ref double first, nint offset) => Vector512.LoadUnsafe(ref Unsafe.Add(ref first, offset));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(ReadOnlySpan<int> blocks, Span<double> from, Span<double> to, double shift, double scale, Span<double> sums, (double X, double Y) weights)
    {
        bool isPooled = pool is not null && pooledLoad == Rates.Loads;
        ref double x = ref from[0], y = ref to[0], sum = ref MemoryMarshal.GetReference(sums), rates = ref (isPooled ? pool!.Value.Rates : Rates.All)[0], leaving = ref Rates.Leaving[0], masks = ref Masks.AsSpan()[0];
        ref Run first = ref MemoryMarshal.GetArrayDataReference(isPooled ? pool!.Value.Runs : runs);
        ref int starts = ref runStarts[0];
        (Vector512<double> shifts, Vector512<double> scales, Vector512<double> ofX, Vector512<double> ofY) = (Vector512.Create(shift), Vector512.Create(scale), Vector512.Create(weights.X), Vector512.Create(weights.Y));
        for (int step = direction, next = step > 0 ? 0 : blocks.Length - 1; (uint)next < blocks.Length; next += step)
        {
            nint block = blocks[next], at = block * Block;
            Vector512<double> own = Load(ref x, at), total = (shifts - Load(ref leaving, at)) * own;
            for (nint k = Unsafe.Add(ref starts, block), end = Unsafe.Add(ref starts, block + 1); k < end; k++)
            {
                ref Run run = ref Unsafe.Add(ref first, k);
                total += (Load(ref x, run.Source) * Load(ref rates, run.Rate)) & Load(ref masks, run.Mask);
            }

            total *= scales;
            total.StoreUnsafe(ref y, (nuint)at);
            if (!sums.IsEmpty)
                (Load(ref sum, at) + (ofX * own + ofY * total)).StoreUnsafe(ref sum, (nuint)at);
        }
    }

    /// <summary>The runs with each vector of rates kept once, if they are few enough to stay in the cache. Most rates read only one or two coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Run[], ArraySegment<double>)? Pool()
    {
        (Dictionary<Vector512<long>, int> places, var shared) = ([], new Run[runs.Length]);
        for (int k = 0; k < runs.Length; k++)
        {
            Vector512<long> rates = (Load(ref Rates.All[0], runs[k].Rate) & Load(ref Masks.AsSpan()[0], runs[k].Mask)).AsInt64();
            if (!places.TryGetValue(rates, out int place))
                places[rates] = place = places.Count * Block;
            if (places.Count > MostPooled)
                return null;
            shared[k] = runs[k] with { Rate = place };
        }

        ArraySegment<double> values = Simd.Allocate(places.Count * Block + 1);
        foreach ((Vector512<long> rates, int place) in places)
            rates.AsDouble().CopyTo(values.AsSpan(place));
        return (shared, values);
    }

    /// <summary>A jump's targets rise with its sources, so the states of a run come one after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void List(int[] targets, int row, bool isCounting)
    {
        (int block, int source, int from, int slot, int ahead) = (-1, 0, -1, 0, isCounting ? 2 : 1);
        for (int state = 0; state < targets.Length; state++)
        {
            if (targets[state] < 0)
                continue;

            (int to, int lane) = (targets[state] >> 3, targets[state] & (Block - 1));
            if (to != block || state >> 3 != from)
            {
                int link = onwardStarts[(from = state >> 3) + ahead]++;
                if (!isCounting)
                    onward[link] = to;
            }

            if (to != block || state - lane != source)
                (block, source, slot) = (to, state - lane, runStarts[to + ahead]++);
            if (!isCounting)
                runs[slot] = new Run(source, row + source, runs[slot].Mask | (Block << lane));
        }
    }

    /// <summary>Where the first lane's probability, rate and mask lie.</summary>
    private readonly record struct Run(int Source, int Rate, int Mask);
}
