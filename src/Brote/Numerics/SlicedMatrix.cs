using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Brote.Numerics;

/// <summary>A sparse matrix laid out for fast products: rows of like length side by side, eight to a slice.</summary>
/// <remarks>
/// Rows of a commuting table are short and uneven, so a loop by rows mispredicts its end each time and waits on one
/// running sum. A slice has one end and eight sums. Each row is still summed in the order of its columns.
/// </remarks>
internal sealed class SlicedMatrix
{
    private const int Height = 8;

    // Rows are sorted by length only within a window, which keeps neighbours near each other in the cache.
    private const int Window = 1024;

    private readonly int size;
    private readonly int[] rows;
    private readonly int[] lengths;
    private readonly int[] columns;
    private readonly double[] values;

    public SlicedMatrix(SparseMatrix matrix)
    {
        size = matrix.Size;
        rows = new int[Simd.RoundUp(size, Height)];
        int[] keys = new int[size];
        for (int row = 0; row < size; row++)
            (rows[row], keys[row]) = (row, -matrix.Columns(row).Length);
        for (int first = 0; first < size; first += Window)
            Array.Sort(keys, rows, first, Math.Min(Window, size - first));

        // The last slice is filled up with copies of its last row, which write the same result again.
        rows.AsSpan(size).Fill(rows[size - 1]);
        lengths = new int[rows.Length / Height];
        int total = 0;
        for (int slice = 0; slice < lengths.Length; slice++)
            total = checked(total + Height * (lengths[slice] = -keys[slice * Height]));

        (columns, values) = (new int[total], new double[total]);
        for (int slice = 0, start = 0; slice < lengths.Length; start += Height * lengths[slice++])
        {
            for (int lane = 0; lane < Height; lane++)
            {
                int row = rows[slice * Height + lane];
                ReadOnlySpan<int> at = matrix.Columns(row);
                ReadOnlySpan<double> weights = matrix.Values(row);
                for (int k = 0; k < lengths[slice]; k++)
                    (columns[start + k * Height + lane], values[start + k * Height + lane]) = k < at.Length ? (at[k], weights[k]) : (row, 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> x, Span<double> y)
    {
        ref double source = ref MemoryMarshal.GetReference(x[..size]);
        ref double weight = ref MemoryMarshal.GetArrayDataReference(values);
        ref int column = ref MemoryMarshal.GetArrayDataReference(columns);
        ReadOnlySpan<int> targets = rows;
        foreach (int length in lengths)
        {
            Vector128<double> a = default, b = default, c = default, d = default;
            for (int k = length; k > 0; k--)
            {
                a += Pair(ref source, ref column, 0) * Vector128.LoadUnsafe(ref weight, 0);
                b += Pair(ref source, ref column, 2) * Vector128.LoadUnsafe(ref weight, 2);
                c += Pair(ref source, ref column, 4) * Vector128.LoadUnsafe(ref weight, 4);
                d += Pair(ref source, ref column, 6) * Vector128.LoadUnsafe(ref weight, 6);
                weight = ref Unsafe.Add(ref weight, Height);
                column = ref Unsafe.Add(ref column, Height);
            }

            (y[targets[7]], y[targets[6]], y[targets[5]], y[targets[4]]) = (d[1], d[0], c[1], c[0]);
            (y[targets[3]], y[targets[2]], y[targets[1]], y[targets[0]]) = (b[1], b[0], a[1], a[0]);
            targets = targets[Height..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Pair(ref double source, ref int columns, int lane) =>
        Vector128.Create(Unsafe.Add(ref source, (uint)Unsafe.Add(ref columns, lane)), Unsafe.Add(ref source, (uint)Unsafe.Add(ref columns, lane + 1)));
}
