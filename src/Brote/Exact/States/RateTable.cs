using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Brote.Numerics;

namespace Brote.Exact.States;

/// <summary>Each jump's rate in each state of a space, at one time. After the jumps comes a row of their sums.</summary>
internal sealed class RateTable
{
    private readonly ArraySegment<double> values;
    private readonly RateKernel?[] kernels;

    /// <summary>Each page's inputs, kept where the rates are computed again and again.</summary>
    private readonly double[]?[]? counts;
    private (int Epoch, double Time) loaded = (-1, 0);

    public RateTable(StateSpace space)
    {
        // A vector may start before a row or end after it.
        (Space, Stride, kernels) = (space, Simd.RoundUp(space.Count, Simd.MostLanes), new RateKernel[space.Chain.Horizon.Options.Threads]);
        values = Simd.Allocate((Jumps + 1) * Stride + 2 * Simd.MostLanes).Slice(Simd.MostLanes, (Jumps + 1) * Stride);
        (kernels[0], counts) = (space.Chain.Kernel, space.Chain.Horizon.Events.ChangesInTime ? new double[space.Count / RateKernel.Page + 1][] : null);
    }

    public StateSpace Space { get; }

    public int Stride { get; }

    public int Jumps => Space.Chain.Jumps.Length;

    public Span<double> All => values;

    /// <summary>The rate of leaving each state.</summary>
    public Span<double> Leaving => values.AsSpan(Jumps * Stride, Stride);

    /// <summary>The highest of those that were last loaded.</summary>
    public double Fastest { get; private set; }

    /// <summary>How many times the rates have changed.</summary>
    public int Loads { get; private set; }

    public double this[int jump, int state] => values.Array![values.Offset + jump * Stride + state];

    /// <param name="epoch">The epoch.</param>
    /// <param name="time">A time in it.</param>
    /// <param name="pages">The pages of states that are needed, if not all.</param>
    /// <exception cref="ComputationException">A rate is negative or not finite.</exception>
    public void Load(int epoch, double time, List<int>? pages = null)
    {
        Horizon horizon = Space.Chain.Horizon;
        if (!horizon.Events.ChangesInTime && loaded.Epoch >= 0 && horizon.Unrolling.EpochValues.TrueForAll(each => each[epoch] == each[loaded.Epoch]))
            return;

        (loaded, Loads, double[] fastest) = ((epoch, time), Loads + 1, new double[kernels.Length]);
        Slices.Run(kernels.Length, pages?.Count ?? (Space.Count - 1) / RateKernel.Page + 1, 64, (part, from, to) =>
        {
            for (int k = from; k < to; k++)
                fastest[part] = Math.Max(fastest[part], LoadPage(kernels[part] ??= Space.Chain.Kernel.Copy(), (pages?[k] ?? k) * RateKernel.Page));
        });
        if (double.IsNaN(Fastest = fastest.Aggregate(Math.Max)))
            throw Space.Chain.Kernel.Diagnose(epoch, time, Space.Point(Leaving.IndexOf(double.NaN)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LoadPage(RateKernel kernel, int from)
    {
        (int count, int page, Vector512<double> fastest) = (Math.Min(RateKernel.Page, Space.Count - from), from / RateKernel.Page, default);
        if (counts?[page] is null)
        {
            for (int row = 0; row < Space.Chain.Inputs.Length; row++)
                Space.Read(Space.Chain.Inputs[row].Reading, from, kernel.Input(row));
            counts?[page] = [.. kernel.Inputs];
        }

        kernel.Run(loaded.Epoch, loaded.Time, count, counts?[page]);
        for (int row = 0; row <= Jumps; row++)
            kernel.Output(row)[..count].CopyTo(values.AsSpan(row * Stride + from));

        // This maximum keeps a NaN.
        for (int state = from; state < from + count; state += Simd.MostLanes)
            fastest = Vector512.Max(fastest, Vector512.LoadUnsafe(ref Leaving[state]));
        double most = 0;
        for (int lane = 0; lane < Simd.MostLanes; lane++)
            most = Math.Max(most, fastest[lane]);
        return most;
    }
}
