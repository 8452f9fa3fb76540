using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Brote.Numerics;

/// <summary>The few loops over long vectors that solvers spend their time in.</summary>
/// <remarks>Each is small enough to compile in a millisecond, which TensorPrimitives' are not, and a small model is done in a hundred.</remarks>
internal static class Spans
{
    /// <summary>Adds in eight interleaved sums at any width, so the result does not depend on the processor.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0, s7 = 0;
        for (; x.Length >= 8; x = x[8..])
            (s0, s1, s2, s3, s4, s5, s6, s7) = (s0 + x[0], s1 + x[1], s2 + x[2], s3 + x[3], s4 + x[4], s5 + x[5], s6 + x[6], s7 + x[7]);
        foreach (double value in x)
            s0 += value;
        return s0 + s1 + (s2 + s3) + (s4 + s5 + (s6 + s7));
    }

    /// <summary>The least element, or NaN if there is one.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double Min(ReadOnlySpan<double> x)
    {
        var lanes = new Vector<double>(double.PositiveInfinity);
        for (; x.Length >= Vector<double>.Count; x = x[Vector<double>.Count..])
            lanes = Vector.Min(lanes, new Vector<double>(x));
        double least = double.PositiveInfinity;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            least = Math.Min(least, lanes[lane]);
        foreach (double value in x)
            least = Math.Min(least, value);
        return least;
    }

    [MethodImpl(AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Vector<double> lanes = default;
        int i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
            lanes += new Vector<double>(x[i..]) * new Vector<double>(y[i..]);
        double sum = Vector.Sum(lanes);
        for (; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>y += factor × x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        int i = 0;
        for (; i <= y.Length - Vector<double>.Count; i += Vector<double>.Count)
            (new Vector<double>(y[i..]) + factor * new Vector<double>(x[i..])).CopyTo(y[i..]);
        for (; i < y.Length; i++)
            y[i] += factor * x[i];
    }

    /// <summary>y −= a × b, element by element.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SubtractProduct(Span<double> y, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        int i = 0;
        for (; i <= y.Length - Vector<double>.Count; i += Vector<double>.Count)
            (new Vector<double>(y[i..]) - new Vector<double>(a[i..]) * new Vector<double>(b[i..])).CopyTo(y[i..]);
        for (; i < y.Length; i++)
            y[i] -= a[i] * b[i];
    }

    /// <summary>y = a × b, element by element.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Multiply(Span<double> y, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        int i = 0;
        for (; i <= y.Length - Vector<double>.Count; i += Vector<double>.Count)
            (new Vector<double>(a[i..]) * new Vector<double>(b[i..])).CopyTo(y[i..]);
        for (; i < y.Length; i++)
            y[i] = a[i] * b[i];
    }

    public static void Scale(Span<double> y, double factor)
    {
        foreach (ref double value in y)
            value *= factor;
    }

    /// <summary>y = start + scale × Σ weights[k] × (row k of <paramref name="rows"/>), in one pass. An empty start is zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Combine(Span<double> y, ReadOnlySpan<double> start, double scale, ReadOnlySpan<double> weights, ReadOnlySpan<double> rows, int stride)
    {
        Span<double> factors = stackalloc double[weights.Length];
        Span<int> offsets = stackalloc int[weights.Length];
        int terms = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            if (weights[k] != 0)
            {
                _ = rows.Slice(k * stride, y.Length); // The bounds check for the loads below.
                (factors[terms], offsets[terms]) = (scale * weights[k], k * stride);
                terms++;
            }
        }

        ref double first = ref MemoryMarshal.GetReference(rows);
        int width = Vector<double>.Count, i = 0;
        for (; i <= y.Length - 2 * width; i += 2 * width)
        {
            Vector<double> low = default, high = default;
            for (int k = 0; k < terms; k++)
            {
                ref double row = ref Unsafe.Add(ref first, offsets[k] + i);
                var factor = new Vector<double>(factors[k]);
                low += factor * Vector.LoadUnsafe(ref row);
                high += factor * Vector.LoadUnsafe(ref row, (nuint)width);
            }

            if (!start.IsEmpty)
                (low, high) = (low + new Vector<double>(start[i..]), high + new Vector<double>(start[(i + width)..]));
            low.CopyTo(y[i..]);
            high.CopyTo(y[(i + width)..]);
        }

        for (; i < y.Length; i++)
        {
            double sum = 0;
            for (int k = 0; k < terms; k++)
                sum += factors[k] * rows[offsets[k] + i];
            y[i] = start.IsEmpty ? sum : sum + start[i];
        }
    }

    /// <summary>The largest |error| / (absolute + relative × the larger of |before| and |after|), or NaN if there is one.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double WorstError(ReadOnlySpan<double> error, ReadOnlySpan<double> before, ReadOnlySpan<double> after, ReadOnlySpan<double> absolute, double relative)
    {
        Vector<double> lanes = default;
        int i = 0;
        for (; i <= error.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var size = Vector.Max(Vector.Abs(new Vector<double>(before[i..])), Vector.Abs(new Vector<double>(after[i..])));
            lanes = Vector.Max(lanes, Vector.Abs(new Vector<double>(error[i..])) / (new Vector<double>(absolute[i..]) + relative * size));
        }

        double worst = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            worst = Math.Max(worst, lanes[lane]);
        for (; i < error.Length; i++)
            worst = Math.Max(worst, Math.Abs(error[i]) / (absolute[i] + relative * Math.Max(Math.Abs(before[i]), Math.Abs(after[i]))));
        return worst;
    }
}
