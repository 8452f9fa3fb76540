using System.Numerics;
using System.Runtime.CompilerServices;

namespace Brote.Numerics.Ode;

/// <summary>The Runge-Kutta-Chebyshev method of order 2 (Sommeijer, Shampine and Verwer, 1998), for diffusion.</summary>
/// <remarks>
/// It is explicit, and s stages are stable over s² times the length that one is. So the step follows the accuracy alone,
/// nothing is factored, and values reach only as far as their neighbours carry them, with no noise ahead of a front.
/// </remarks>
internal sealed class Chebyshev(IOdeSystem system, Chebyshev.RadiusBound radius) : HermiteStepper(system, FirstOwnRow + 2)
{
    /// <summary>Rounding grows with the square of the stages.</summary>
    private const int MostStages = 500;

    /// <summary>A bound on the spectral radius of the Jacobian.</summary>
    public delegate double RadiusBound(double time, ReadOnlySpan<double> state);

    public override int Order => 3;

    public override bool HandlesStiffness => true;

    protected override double Advance(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, Span<double> end)
    {
        double wanted = 1 + Math.Floor(Math.Sqrt(1 + 1.54 * step * radius(time, start)));
        if (wanted > MostStages)
            return Math.Pow(wanted / MostStages, 6);

        // Chebyshev's polynomials at w0, with their first two derivatives.
        int stages = (int)wanted;
        double w0 = 1 + 2.0 / (13 * stages * stages);
        var t = new (double Value, double Slope, double Curve)[stages + 1];
        (t[0], t[1]) = ((1, 0, 0), (w0, 1, 0));
        for (int j = 2; j <= stages; j++)
            t[j] = (2 * w0 * t[j - 1].Value - t[j - 2].Value, 2 * t[j - 1].Value + 2 * w0 * t[j - 1].Slope - t[j - 2].Slope, 4 * t[j - 1].Slope + 2 * w0 * t[j - 1].Curve - t[j - 2].Curve);
        double B(int j) => t[Math.Max(j, 2)].Curve / (t[Math.Max(j, 2)].Slope * t[Math.Max(j, 2)].Slope);
        double w1 = t[stages].Slope / t[stages].Curve;

        Span<double> last = Row(FirstOwnRow), free = Row(FirstOwnRow + 1);
        Spans.Combine(last, start, step, [B(1) * w1], slope, 0);
        for (int j = 2; j <= stages; j++)
        {
            System.Derivative(time + step * w1 * B(j - 1) * t[j - 1].Slope, last, EndSlope);
            double mu = 2 * w0 * B(j) / B(j - 1), nu = -B(j) / B(j - 2), push = step * mu * w1 / w0;
            Stage(j == stages ? end : free, start, mu, last, nu, j == 2 ? start : free, push, EndSlope, -push * (1 - B(j - 1) * t[j - 1].Value), slope);
            Span<double> newest = free;
            free = last;
            last = newest;
        }

        System.Derivative(time + step, end, EndSlope);
        Stage(free, start, -0.8, end, 0, start, 0.4 * step, EndSlope, 0.4 * step, slope, keepsStart: false);
        return Measure(free, start, end);
    }

    /// <summary>y = start + a (p − start) + b (q − start) + c f + d g. Written in differences, what does not change stays exactly as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Stage(Span<double> y, ReadOnlySpan<double> start, double a, ReadOnlySpan<double> p, double b, ReadOnlySpan<double> q, double c, ReadOnlySpan<double> f, double d, ReadOnlySpan<double> g, bool keepsStart = true)
    {
        (int i, double kept) = (0, keepsStart ? 1 : 0);
        for (; i <= y.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var from = new Vector<double>(start[i..]);
            (kept * from + (a * (new Vector<double>(p[i..]) - from) + b * (new Vector<double>(q[i..]) - from) + (c * new Vector<double>(f[i..]) + d * new Vector<double>(g[i..])))).CopyTo(y[i..]);
        }

        for (; i < y.Length; i++)
            y[i] = kept * start[i] + (a * (p[i] - start[i]) + b * (q[i] - start[i]) + (c * f[i] + d * g[i]));
    }
}
