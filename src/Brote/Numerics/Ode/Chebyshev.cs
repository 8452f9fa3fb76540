using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Brote.Numerics.Ode;

/// <summary>The Runge-Kutta-Chebyshev method of order 2 (Sommeijer, Shampine and Verwer, 1998), for diffusion.</summary>
/// <remarks>
/// It is explicit, and s stages are stable over s² times the length that one is. So the step follows the accuracy alone,
/// nothing is factored, and values reach only as far as their neighbours carry them, with no noise ahead of a front.
/// Where the equations come in blocks, several stages cross the mesh together, each one block behind the one before.
/// A block is then fetched from memory once for all of them, and the state has the same bits as it has stage by stage.
/// </remarks>
internal sealed class Chebyshev(IOdeSystem system, Chebyshev.RadiusBound radius) : HermiteStepper(system, FirstOwnRow + 2)
{
    /// <summary>Rounding grows with the square of the stages.</summary>
    private const int MostStages = 500;

    /// <summary>The stages that cross together. Their blocks take a few megabytes of the cache.</summary>
    private const int Abreast = 12;

    /// <summary>A bound on the spectral radius of the Jacobian.</summary>
    public delegate double RadiusBound(double time, ReadOnlySpan<double> state);

    public override int Order => 3;

    public override bool HandlesStiffness => true;

    protected override double Advance(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, Span<double> end)
    {
        double wanted = 1 + Math.Floor(Math.Sqrt(1 + 1.54 * step * radius(time, start)));
        if (wanted > MostStages)
            return Math.Pow(wanted / MostStages, 6);

        Stage[] stages = Stages(time, step, (int)wanted);
        var vectors = new Vectors(start, slope, Row(FirstOwnRow), Row(FirstOwnRow + 1), end, stages.Length - 1);
        if (!(System is IBlockedSystem { Blocks: { } blocks } blocked && TryByBlocks(blocked, blocks, stages, vectors)))
        {
            for (int j = 1; j < stages.Length; j++)
            {
                if (j > 1)
                    System.Derivative(stages[j].Time, vectors.Read(j - 1), EndSlope);
                vectors.Take(j, stages[j], 0, j > 1 ? EndSlope : slope);
            }
        }

        System.Derivative(time + step, end, EndSlope);
        Mix(Row(FirstOwnRow), 0, new Stage(time + step, -0.8, 0, 0.4 * step, 0.4 * step), start, end, start, EndSlope, slope);
        return Measure(Row(FirstOwnRow), start, end);
    }

    /// <summary>From 1 to <paramref name="count"/>.</summary>
    private static Stage[] Stages(double time, double step, int count)
    {
        // Chebyshev's polynomials at w0, with their first two derivatives.
        double w0 = 1 + 2.0 / (13 * count * count);
        var t = new (double Value, double Slope, double Curve)[count + 1];
        (t[0], t[1]) = ((1, 0, 0), (w0, 1, 0));
        for (int j = 2; j <= count; j++)
            t[j] = (2 * w0 * t[j - 1].Value - t[j - 2].Value, 2 * t[j - 1].Value + 2 * w0 * t[j - 1].Slope - t[j - 2].Slope, 4 * t[j - 1].Slope + 2 * w0 * t[j - 1].Curve - t[j - 2].Curve);
        double B(int j) => t[Math.Max(j, 2)].Curve / (t[Math.Max(j, 2)].Slope * t[Math.Max(j, 2)].Slope);
        double w1 = t[count].Slope / t[count].Curve;

        var stages = new Stage[count + 1];
        stages[1] = new Stage(time, 0, 0, step * (B(1) * w1), 0);
        for (int j = 2; j <= count; j++)
        {
            double mu = 2 * w0 * B(j) / B(j - 1), push = step * mu * w1 / w0;
            stages[j] = new Stage(time + step * w1 * B(j - 1) * t[j - 1].Slope, mu, -B(j) / B(j - 2), push, -push * (1 - B(j - 1) * t[j - 1].Value));
        }

        return stages;
    }

    /// <summary>y = kept × start + a (p − start) + b (q − start) + c f + d g. Written in differences, what does not change stays exactly as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Mix(Span<double> y, double kept, in Stage weights, ReadOnlySpan<double> start, ReadOnlySpan<double> p, ReadOnlySpan<double> q, ReadOnlySpan<double> f, ReadOnlySpan<double> g)
    {
        (double a, double b, double c, double d) = (weights.OfLast, weights.OfSecondLast, weights.OfSlope, weights.OfStartSlope);
        Span<Vector<double>> ys = MemoryMarshal.Cast<double, Vector<double>>(y);
        ReadOnlySpan<Vector<double>> starts = Spans.Vectors(start)[..ys.Length], ps = Spans.Vectors(p)[..ys.Length], qs = Spans.Vectors(q)[..ys.Length], fs = Spans.Vectors(f)[..ys.Length], gs = Spans.Vectors(g)[..ys.Length];
        for (int k = 0; k < ys.Length; k++)
            ys[k] = kept * starts[k] + (a * (ps[k] - starts[k]) + b * (qs[k] - starts[k]) + (c * fs[k] + d * gs[k]));
        for (int i = ys.Length * Vector<double>.Count; i < y.Length; i++)
            y[i] = kept * start[i] + (a * (p[i] - start[i]) + b * (q[i] - start[i]) + (c * f[i] + d * g[i]));
    }

    /// <summary>A stage writes over the second last, whose block the last has by then left behind.</summary>
    private bool TryByBlocks(IBlockedSystem blocked, Blocks blocks, Stage[] stages, in Vectors vectors)
    {
        (int firstSum, int width) = blocks.Sums.GetOffsetAndLength(System.Length);
        double[] sums = new double[Abreast * width];
        for (int lead = 1; lead < stages.Length; lead += Abreast)
        {
            int count = Math.Min(Abreast, stages.Length - lead);
            Array.Clear(sums);
            for (int front = 0; front < blocks.Count + count - 1; front++)
            {
                for (int behind = Math.Max(0, front + 1 - blocks.Count); behind < count && behind <= front; behind++)
                {
                    (int j, int block) = (lead + behind, front - behind);
                    if (j > 1 && !blocked.Derivative(stages[j].Time, vectors.Read(j - 1), EndSlope, block))
                        return false;

                    ReadOnlySpan<double> f = j > 1 ? EndSlope : vectors.StartSlope;
                    Spans.AddScaled(sums.AsSpan(behind * width, width), 1, f[blocks.Sums]);
                    foreach (int row in blocks.Rows)
                        vectors.Take(j, stages[j], row + blocks.Start(block), f[(row + blocks.Start(block))..(row + blocks.End(block))]);
                }
            }

            for (int j = lead; j < lead + count; j++)
                vectors.Take(j, stages[j], firstSum, j > 1 ? sums.AsSpan((j - lead) * width, width) : vectors.StartSlope[blocks.Sums]);
        }

        return true;
    }

    /// <summary>The time at which a stage takes the slope of the last, and the weights that make it.</summary>
    private readonly record struct Stage(double Time, double OfLast, double OfSecondLast, double OfSlope, double OfStartSlope);

    /// <summary>The stages lie in two vectors by turns, but for the start and the end.</summary>
    private readonly ref struct Vectors(ReadOnlySpan<double> start, ReadOnlySpan<double> slope, Span<double> odd, Span<double> even, Span<double> end, int last)
    {
        private readonly ReadOnlySpan<double> start = start;
        private readonly Span<double> odd = odd, even = even, end = end;

        public ReadOnlySpan<double> StartSlope { get; } = slope;

        public ReadOnlySpan<double> Read(int j) => j < 1 ? start : Written(j);

        /// <summary>Makes stage j from <paramref name="first"/> on, as far as the slope <paramref name="f"/> goes.</summary>
        public void Take(int j, in Stage stage, int first, ReadOnlySpan<double> f) =>
            Mix(Written(j).Slice(first, f.Length), 1, stage, start[first..], Read(j - 1)[first..], Read(j - 2)[first..], f, StartSlope[first..]);

        private Span<double> Written(int j) => j == last ? end : j % 2 == 1 ? odd : even;
    }
}
