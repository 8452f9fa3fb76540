using System.Runtime.CompilerServices;

namespace Brote.Numerics;

/// <summary>A square matrix in compressed rows, with the columns of each row in order and no stored zeros.</summary>
internal sealed class SparseMatrix
{
    private readonly int[] starts;
    private readonly int[] columns;
    private readonly double[] values;
    private SparseMatrix? transposed;
    private SlicedMatrix? sliced;

    private SparseMatrix(int[] starts, int[] columns, double[] values) => (this.starts, this.columns, this.values) = (starts, columns, values);

    public int Size => starts.Length - 1;

    public int Entries => starts[^1];

    public SparseMatrix Transposed => transposed ??= Transpose();

    /// <summary>Builds a matrix from entries in any order. Entries at the same position add up.</summary>
    public static SparseMatrix FromEntries(int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        int[] starts = Starts(size, rows), next = starts[..^1], at = new int[rows.Length];
        double[] sums = new double[rows.Length];
        for (int k = 0; k < rows.Length; k++)
        {
            int slot = next[rows[k]]++;
            (at[slot], sums[slot]) = (columns[k], values[k]);
        }

        int kept = 0;
        for (int row = 0; row < size; row++)
        {
            int first = starts[row], end = starts[row + 1];
            Array.Sort(at, sums, first, end - first);
            starts[row] = kept;
            for (int k = first; k < end; k++)
            {
                if (kept > starts[row] && at[kept - 1] == at[k])
                    sums[kept - 1] += sums[k];
                else if (sums[k] != 0)
                    (at[kept], sums[kept++]) = (at[k], sums[k]);
            }
        }

        starts[size] = kept;
        return new SparseMatrix(starts, at, sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Columns(int row) => columns.AsSpan(starts[row]..starts[row + 1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Values(int row) => values.AsSpan(starts[row]..starts[row + 1]);

    public double At(int row, int column) => Columns(row).BinarySearch(column) is >= 0 and int k ? Values(row)[k] : 0;

    /// <summary>How far from the diagonal the farthest entry is.</summary>
    public int Bandwidth()
    {
        int widest = 0;
        for (int row = 0; row < Size; row++)
            widest = Columns(row) is { IsEmpty: false } at ? Math.Max(widest, Math.Max(row - at[0], at[^1] - row)) : widest;
        return widest;
    }

    public double[] RowSums()
    {
        double[] sums = new double[Size];
        for (int row = 0; row < Size; row++)
            sums[row] = Spans.Sum(Values(row));
        return sums;
    }

    /// <summary>y = A x, by rows. For a product that is taken once.</summary>
    public void MultiplyOnce(ReadOnlySpan<double> x, Span<double> y)
    {
        for (int row = 0; row < Size; row++)
        {
            double sum = 0;
            for (int k = starts[row]; k < starts[row + 1]; k++)
                sum += values[k] * x[columns[k]];
            y[row] = sum;
        }
    }

    /// <summary>y = A x, with the same bits as <see cref="MultiplyOnce"/>. The first call lays the matrix out for speed.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y) => Multiply(x, y, 0, Size);

    /// <summary>The same, for at least the rows from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y, int first, int end) => (sliced ??= new SlicedMatrix(this)).Multiply(x, y, first, end);

    private static int[] Starts(int size, ReadOnlySpan<int> rows)
    {
        int[] starts = new int[size + 1];
        foreach (int row in rows)
            starts[row + 1]++;
        for (int row = 0; row < size; row++)
            starts[row + 1] += starts[row];
        return starts;
    }

    private SparseMatrix Transpose()
    {
        int[] first = Starts(Size, columns.AsSpan(0, Entries)), next = first[..^1], rows = new int[Entries];
        double[] moved = new double[Entries];
        for (int row = 0; row < Size; row++)
        {
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                int slot = next[columns[k]]++;
                (rows[slot], moved[slot]) = (row, values[k]);
            }
        }

        return new SparseMatrix(first, rows, moved) { transposed = this };
    }
}
