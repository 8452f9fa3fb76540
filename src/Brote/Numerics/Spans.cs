using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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
        Vector128<double> a = default, b = default, c = default, d = default;
        for (; x.Length >= 8; x = x[8..])
            (a, b, c, d) = (a + Vector128.Create(x), b + Vector128.Create(x[2..]), c + Vector128.Create(x[4..]), d + Vector128.Create(x[6..]));
        Vector128<double> lanes = a + b + (c + d);
        double sum = lanes[0] + lanes[1];
        foreach (double value in x)
            sum += value;
        return sum;
    }

    /// <summary>A dot product that is added up as <see cref="Sum"/> is.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double WeightedSum(ReadOnlySpan<double> weights, ReadOnlySpan<double> x)
    {
        Vector256<double> a = default, b = default;
        ref double value = ref MemoryMarshal.GetReference(x);
        ref double weight = ref MemoryMarshal.GetReference(weights[..x.Length]);
        int whole = x.Length & ~7;
        for (nuint i = 0; i < (nuint)whole; i += 8)
        {
            a += Vector256.LoadUnsafe(ref value, i) * Vector256.LoadUnsafe(ref weight, i);
            b += Vector256.LoadUnsafe(ref value, i + 4) * Vector256.LoadUnsafe(ref weight, i + 4);
        }

        double sum = (a + b)[0] + (a + b)[1] + ((a + b)[2] + (a + b)[3]);
        for (int i = whole; i < x.Length; i++)
            sum += weights[i] * x[i];
        return sum;
    }

    /// <summary>The largest finite element, or 0 if that is more.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double Largest(ReadOnlySpan<double> x)
    {
        (Vector<double> lanes, double largest) = (default, 0);
        for (; x.Length >= Vector<double>.Count; x = x[Vector<double>.Count..])
            lanes = Vector.MaxNative(lanes, new Vector<double>(x) & Vector.IsFinite(new Vector<double>(x)));
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            largest = Math.Max(largest, lanes[lane]);
        foreach (double value in x)
            largest = double.IsFinite(value) ? Math.Max(largest, value) : largest;
        return largest;
    }

    /// <summary>False if an element is negative or NaN.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static bool IsNonNegative(ReadOnlySpan<double> x)
    {
        Vector<long> lanes = Vector<long>.AllBitsSet;
        ReadOnlySpan<Vector<double>> vectors = Vectors(x);
        foreach (Vector<double> vector in vectors)
            lanes &= Vector.GreaterThanOrEqual(vector, Vector<double>.Zero);
        bool all = lanes == Vector<long>.AllBitsSet;
        foreach (double value in x[(vectors.Length * Vector<double>.Count)..])
            all &= value >= 0;
        return all;
    }

    [MethodImpl(AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector<double>> a = Vectors(x), b = Vectors(y)[..a.Length];
        (Vector<double> even, Vector<double> odd) = (a.Length % 2 == 1 ? a[^1] * b[^1] : default, default);
        for (int k = 1; k < a.Length; k += 2)
            (even, odd) = (even + a[k - 1] * b[k - 1], odd + a[k] * b[k]);
        double sum = Vector.Sum(even + odd);
        for (int i = a.Length * Vector<double>.Count; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    public static double[] Filled(int length, double value)
    {
        double[] filled = new double[length];
        Array.Fill(filled, value);
        return filled;
    }

    /// <summary>Numbers from 0.5 to 1.5 that favour no pattern: multiples of the golden ratio, wrapped round.</summary>
    public static double[] Irregular(int length, int skipped = 0)
    {
        double[] numbers = new double[length];
        for (int i = 0; i < length; i++)
            numbers[i] = 1 + (skipped + i + 1) * -1640531535 / 4294967296.0;
        return numbers;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>y += factor × x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(y);
        ReadOnlySpan<Vector<double>> from = Vectors(x)[..to.Length];
        for (int k = 0; k < to.Length; k++)
            to[k] += factor * from[k];
        for (int i = to.Length * Vector<double>.Count; i < y.Length; i++)
            y[i] += factor * x[i];
    }

    /// <summary>y = factor × x + shift.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Affine(Span<double> y, double factor, ReadOnlySpan<double> x, double shift)
    {
        int i = 0;
        for (; i <= y.Length - Vector<double>.Count; i += Vector<double>.Count)
            (factor * new Vector<double>(x[i..]) + new Vector<double>(shift)).CopyTo(y[i..]);
        for (; i < y.Length; i++)
            y[i] = factor * x[i] + shift;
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
        ReadOnlySpan<Vector<double>> errors = Vectors(error), befores = Vectors(before)[..errors.Length], afters = Vectors(after)[..errors.Length], floors = Vectors(absolute)[..errors.Length];

        // The processor's own maximum may lose a NaN. A sum of numbers that are not negative keeps it, and makes none.
        (Vector<double> lanes, Vector<double> sums) = (default, default);
        for (int k = 0; k < errors.Length; k++)
        {
            (Vector<double> from, Vector<double> to) = (Vector.Abs(befores[k]), Vector.Abs(afters[k]));
            Vector<double> ratio = Vector.Abs(errors[k]) / (floors[k] + relative * Vector.MaxNative(from, to));
            (lanes, sums) = (Vector.MaxNative(lanes, ratio), sums + (ratio + from + to));
        }

        double worst = double.IsNaN(Vector.Sum(sums)) ? double.NaN : 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            worst = Math.Max(worst, lanes[lane]);
        for (int i = errors.Length * Vector<double>.Count; i < error.Length; i++)
            worst = Math.Max(worst, Math.Abs(error[i]) / (absolute[i] + relative * Math.Max(Math.Abs(before[i]), Math.Abs(after[i]))));
        return worst;
    }

    /// <summary>The whole vectors at the start. A loop over these checks no bounds.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<Vector<double>> Vectors(ReadOnlySpan<double> x) => MemoryMarshal.Cast<double, Vector<double>>(x);
}
