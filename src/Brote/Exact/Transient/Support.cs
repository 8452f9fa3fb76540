using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Brote.Numerics;
using static Brote.Exact.Transient.Generator;

namespace Brote.Exact.Transient;

/// <summary>The blocks of states in which the work is done: those that hold mass, and a fringe of those to which they lead.</summary>
/// <remarks>Its vectors are 0 everywhere else. What leaves the fringe is lost, and shows as a sum below 1.</remarks>
internal sealed class Support(Generator generator)
{
    private readonly Role[] roles = new Role[generator.Blocks];
    private readonly int[] blocks = new int[generator.Blocks], fringe = new int[generator.Blocks];
    private readonly List<ArraySegment<double>> vectors = [];
    private int count, fringeCount;

    private enum Role : byte
    {
        Idle,
        Fringe,
        Inner,
    }

    public ArraySegment<int> Blocks => new(blocks, 0, count);

    /// <summary>The highest rate of leaving one of its states, as the rates stood when each block was taken in.</summary>
    public double Fastest { get; private set; }

    /// <summary>Zeros, one for each state, which a vector may be read past at both ends.</summary>
    public ArraySegment<double> NewVector()
    {
        vectors.Add(Simd.Allocate((generator.Blocks + 2) * Block).Slice(Block, generator.Blocks * Block));
        return vectors[^1];
    }

    /// <summary>Keeps only the blocks in which a state has more than this mass, and their fringe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Trim(Span<double> mass, double least)
    {
        int[] before = count > 0 ? blocks[..count] : [.. Enumerable.Range(0, roles.Length)];
        (count, fringeCount, Fastest) = (0, 0, 0);
        Array.Clear(roles);
        foreach (int block in before)
        {
            if (Holds(mass, block, least))
                Take(block);
        }

        Spread(mass, least);
        foreach (int block in before)
        {
            for (int k = 0; roles[block] == Role.Idle && k < vectors.Count; k++)
                vectors[k].AsSpan(block * Block, Block).Clear();
        }

        count = 0;
        for (int block = 0; block < roles.Length; block++)
        {
            if (roles[block] != Role.Idle)
                blocks[count++] = block;
        }
    }

    /// <summary>Moves the fringe out wherever a state in it has more than this mass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(Span<double> mass, double least)
    {
        for (int k = 0; k < fringeCount; k++)
        {
            int block = fringe[k];
            if (!Holds(mass, block, least))
                continue;

            (roles[block], fringe[k--]) = (Role.Inner, fringe[--fringeCount]);
            foreach (int next in generator.Onward(block))
                Take(next);
        }
    }

    /// <summary>y = start + scale × Σ weights × terms. Returns Σ |y|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Combine(Span<double> y, ReadOnlySpan<double> start, double scale = 0, ReadOnlySpan<double> weights = default, ReadOnlySpan<ArraySegment<double>> terms = default)
    {
        Vector512<double> size = default;
        foreach (int block in Blocks.AsSpan())
        {
            Vector512<double> sum = default;
            for (int k = 0; k < weights.Length; k++)
                sum += weights[k] * Vector512.LoadUnsafe(ref terms[k].Array![terms[k].Offset + block * Block]);
            sum = start.IsEmpty ? scale * sum : At(start, block) + scale * sum;
            sum.StoreUnsafe(ref y[block * Block]);
            size += Vector512.Abs(sum);
        }

        return Total(size);
    }

    /// <summary>The sum of a vector, or with <paramref name="factors"/> of its products with them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sum(ReadOnlySpan<double> x, ReadOnlySpan<double> factors = default)
    {
        // Kahan's compensation, as the lost mass is 1 less this sum.
        (Vector512<double> sum, Vector512<double> dropped) = (default, default);
        foreach (int block in Blocks.AsSpan())
        {
            Vector512<double> term = (factors.IsEmpty ? At(x, block) : At(x, block) * At(factors, block)) - dropped, next = sum + term;
            (dropped, sum) = (next - sum - term, next);
        }

        return Total(sum);
    }

    /// <summary>In one order on every processor.</summary>
    private static double Total(Vector512<double> x) => x[0] + x[1] + x[2] + x[3] + x[4] + x[5] + x[6] + x[7];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> At(ReadOnlySpan<double> x, int block) => Vector512.LoadUnsafe(in x[block * Block]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Holds(Span<double> mass, int block, double least) => Vector512.GreaterThanAny(Vector512.Abs(At(mass, block)), Vector512.Create(least));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(int block)
    {
        if (roles[block] != Role.Idle)
            return;

        (roles[block], blocks[count++], fringe[fringeCount++]) = (Role.Fringe, block, block);
        foreach (double rate in generator.Rates.Leaving.Slice(block * Block, Block))
            Fastest = double.MaxNative(Fastest, rate);
    }
}
