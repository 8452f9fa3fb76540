using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Brote.Numerics;

/// <summary>A sparse matrix laid out for fast products: rows of like length side by side, eight to a slice.</summary>
/// <remarks>
/// Rows of a commuting table are short and uneven, so a loop by rows mispredicts its end each time and waits on one
/// running sum. A slice has one end and eight sums. Each row is still summed in the order of its columns.
/// On a lattice most slices are straight: eight rows in a run read eight columns in a run, which are loaded as vectors.
/// </remarks>
internal sealed class SlicedMatrix
{
    /// <summary>Rows are sorted by length only within a window, which keeps neighbours near each other in the cache.</summary>
    public const int Window = 1024;

    private const int Height = 8;

    private readonly int size;
    private readonly int[] rows;

    // A straight slice has minus its length, and only its first row's columns.
    private readonly int[] lengths;
    private readonly int[] columns;
    private readonly double[] values;

    // Where each window begins in the columns and in the values.
    private readonly int[] firstColumns, firstValues;

    public SlicedMatrix(SparseMatrix matrix)
    {
        (size, rows) = (matrix.Size, ByLength(matrix));
        (lengths, firstColumns, firstValues) = (new int[rows.Length / Height], new int[size / Window + 1], new int[size / Window + 1]);
        (int columnCount, int valueCount) = (0, 0);
        for (int slice = 0; slice < lengths.Length; slice++)
        {
            if (slice * Height % Window == 0)
                (firstColumns[slice * Height / Window], firstValues[slice * Height / Window]) = (columnCount, valueCount);
            int length = matrix.Columns(rows[slice * Height]).Length;
            lengths[slice] = IsStraight(matrix, rows.AsSpan(slice * Height, Height)) ? -length : length;
            (columnCount, valueCount) = checked((columnCount + (lengths[slice] < 0 ? 1 : Height) * length, valueCount + Height * length));
        }

        (columns, values, columnCount, valueCount) = (new int[columnCount], new double[valueCount], 0, 0);
        for (int slice = 0; slice < lengths.Length; slice++)
        {
            (int length, int kept) = (Math.Abs(lengths[slice]), lengths[slice] < 0 ? 1 : Height);
            for (int lane = 0; lane < Height; lane++)
            {
                int row = rows[slice * Height + lane];
                ReadOnlySpan<int> at = matrix.Columns(row);
                ReadOnlySpan<double> weights = matrix.Values(row);
                for (int k = 0; k < weights.Length; k++)
                    values[valueCount + k * Height + lane] = weights[k];
                for (int k = 0; lane < kept && k < length; k++)
                    columns[columnCount + k * kept + lane] = k < at.Length ? at[k] : row;
            }

            (columnCount, valueCount) = (columnCount + kept * length, valueCount + Height * length);
        }
    }

    /// <summary>Finds the rows from <paramref name="first"/> up to <paramref name="end"/>, and the rest of their windows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> x, Span<double> y, int first, int end)
    {
        ref double source = ref MemoryMarshal.GetReference(x[..size]);
        ref double weight = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), firstValues[first / Window]);
        ref int column = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(columns), firstColumns[first / Window]);
        ReadOnlySpan<int> targets = rows.AsSpan((first / Window * Window)..Math.Min(rows.Length, Simd.RoundUp(end, Window)));
        foreach (int length in lengths.AsSpan(first / Window * (Window / Height), targets.Length / Height))
        {
            if (length < 0)
            {
                Vector256<double> low = default, high = default;
                for (int k = length; k < 0; k++)
                {
                    ref double run = ref Unsafe.Add(ref source, (uint)column);
                    low += Vector256.LoadUnsafe(ref run, 0) * Vector256.LoadUnsafe(ref weight, 0);
                    high += Vector256.LoadUnsafe(ref run, 4) * Vector256.LoadUnsafe(ref weight, 4);
                    weight = ref Unsafe.Add(ref weight, Height);
                    column = ref Unsafe.Add(ref column, 1);
                }

                ref double sums = ref MemoryMarshal.GetReference(y.Slice(targets[0], Height));
                low.StoreUnsafe(ref sums, 0);
                high.StoreUnsafe(ref sums, 4);
            }
            else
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
            }

            targets = targets[Height..];
        }
    }

    /// <summary>The longest rows of each window first, and rows of one length in their own order.</summary>
    private static int[] ByLength(SparseMatrix matrix)
    {
        (int size, int[] rows, int[] keys) = (matrix.Size, new int[Simd.RoundUp(matrix.Size, Height)], new int[matrix.Size]);
        for (int row = 0; row < size; row++)
            (rows[row], keys[row]) = (row, -matrix.Columns(row).Length);
        for (int first = 0; first < size; first += Window)
            Array.Sort(keys, rows, first, Math.Min(Window, size - first));
        for (int first = 0, end = 1; end <= size; end++)
        {
            if (end == size || end % Window == 0 || keys[end] != keys[first])
            {
                Array.Sort(rows, first, end - first);
                first = end;
            }
        }

        // The last slice is filled up with copies of its last row, which write the same result again.
        rows.AsSpan(size).Fill(rows[size - 1]);
        return rows;
    }

    private static bool IsStraight(SparseMatrix matrix, ReadOnlySpan<int> slice)
    {
        ReadOnlySpan<int> first = matrix.Columns(slice[0]);
        for (int lane = 1; lane < Height; lane++)
        {
            ReadOnlySpan<int> at = matrix.Columns(slice[lane]);
            if (slice[lane] != slice[0] + lane || at.Length != first.Length)
                return false;
            for (int k = 0; k < at.Length; k++)
            {
                if (at[k] != first[k] + lane)
                    return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Pair(ref double source, ref int columns, int lane) =>
        Vector128.Create(Unsafe.Add(ref source, (uint)Unsafe.Add(ref columns, lane)), Unsafe.Add(ref source, (uint)Unsafe.Add(ref columns, lane + 1)));
}
