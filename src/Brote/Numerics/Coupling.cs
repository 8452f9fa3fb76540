using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Brote.Numerics;

/// <summary>A matrix that acts on one index of an array laid out as [outer, index, inner].</summary>
/// <remarks>Cells run over patches and then groups, so journeys have the groups inside them and contacts have the patches outside.</remarks>
internal sealed class Coupling(SparseMatrix matrix, int outer, int inner, bool transposed = false)
{
    private Coupling? reverse;

    public Coupling Transposed => reverse ??= new Coupling(matrix, outer, inner, !transposed) { reverse = this };

    public long Entries => (long)matrix.Entries * outer * inner;

    /// <summary>How many cells away the farthest is that a cell reads.</summary>
    public int Reach => matrix.Bandwidth() * inner;

    private SparseMatrix Matrix => transposed ? matrix.Transposed : matrix;

    /// <summary>The same, for several values side by side in each cell.</summary>
    public Coupling ForCopies(int count) => new(matrix, outer, inner * count, transposed);

    /// <summary>The cells that cell <paramref name="cell"/> reads, with their weights.</summary>
    public IEnumerable<(int Cell, double Weight)> Row(int cell)
    {
        SparseMatrix m = Matrix;
        int row = cell / inner % m.Size;
        for (int k = 0; k < m.Columns(row).Length; k++)
            yield return (cell + (m.Columns(row)[k] - row) * inner, m.Values(row)[k]);
    }

    /// <summary>The matrix over all cells, written out.</summary>
    public SparseMatrix OverCells()
    {
        (int size, int k) = (matrix.Size * outer * inner, 0);
        (int[] rows, int[] columns, double[] weights) = (new int[Entries], new int[Entries], new double[Entries]);
        for (int cell = 0; cell < size; cell++)
        {
            foreach ((int other, double weight) in Row(cell))
                (rows[k], columns[k], weights[k++]) = (cell, other, weight);
        }

        return SparseMatrix.FromEntries(size, rows, columns, weights);
    }

    /// <summary>y = A x.</summary>
    /// <param name="x">The values.</param>
    /// <param name="y">Takes the sums, which have the same bits however they are computed.</param>
    /// <param name="once">Saves laying the matrix out for speed, outside a loop.</param>
    /// <param name="copies">How many values each cell has side by side, one for each of several runs.</param>
    /// <param name="first">The first value of <paramref name="y"/> that is wanted. Others may be written too.</param>
    /// <param name="end">Where those that are wanted end.</param>
    public void Apply(ReadOnlySpan<double> x, Span<double> y, bool once = false, int copies = 1, int first = 0, int end = int.MaxValue)
    {
        (SparseMatrix m, int bundle) = (Matrix, inner * copies);
        for (int length = m.Size * bundle, start = first == 0 ? 0 : first / length * length; start < Math.Min(end, outer * length); start += length)
        {
            ReadOnlySpan<double> from = x.Slice(start, length);
            Span<double> to = y.Slice(start, length);
            (int firstRow, int endRow) = (first <= start ? 0 : (first - start) / bundle, end - start >= length ? m.Size : (end - start + bundle - 1) / bundle);
            if (bundle > 1)
                ApplyToBundles(m, bundle, from, to, firstRow, endRow);
            else if (once)
                m.MultiplyOnce(from, to);
            else
                m.Multiply(from, to, firstRow, endRow);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyToBundles(SparseMatrix m, int bundle, ReadOnlySpan<double> x, Span<double> y, int firstRow, int endRow)
    {
        ref double source = ref MemoryMarshal.GetReference(x);
        int width = Vector<double>.Count;
        for (int row = firstRow; row < endRow; row++)
        {
            ReadOnlySpan<int> columns = m.Columns(row);
            ReadOnlySpan<double> weights = m.Values(row)[..columns.Length];
            int i = 0;

            // Four sums at once hide the wait for each addition.
            for (; i + 4 * width <= bundle; i += 4 * width)
            {
                Vector<double> a = default, b = default, c = default, d = default;
                for (int k = 0; k < columns.Length; k++)
                {
                    ref double values = ref Unsafe.Add(ref source, columns[k] * bundle + i);
                    var weight = new Vector<double>(weights[k]);
                    (a, b) = (a + weight * Vector.LoadUnsafe(ref values), b + weight * Vector.LoadUnsafe(ref values, (nuint)width));
                    (c, d) = (c + weight * Vector.LoadUnsafe(ref values, (nuint)(2 * width)), d + weight * Vector.LoadUnsafe(ref values, (nuint)(3 * width)));
                }

                Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(y.Slice(row * bundle + i, 4 * width));
                (sums[0], sums[1], sums[2], sums[3]) = (a, b, c, d);
            }

            for (; i + 2 * width <= bundle; i += 2 * width)
            {
                Vector<double> low = default, high = default;
                for (int k = 0; k < columns.Length; k++)
                {
                    ref double values = ref Unsafe.Add(ref source, columns[k] * bundle + i);
                    (low, high) = (low + weights[k] * Vector.LoadUnsafe(ref values), high + weights[k] * Vector.LoadUnsafe(ref values, (nuint)width));
                }

                low.CopyTo(y[(row * bundle + i)..]);
                high.CopyTo(y[(row * bundle + i + width)..]);
            }

            for (; i + 2 <= bundle; i += 2)
            {
                Vector128<double> pair = default;
                for (int k = 0; k < columns.Length; k++)
                    pair += weights[k] * Vector128.LoadUnsafe(ref Unsafe.Add(ref source, columns[k] * bundle + i));
                pair.CopyTo(y[(row * bundle + i)..]);
            }

            if (i < bundle)
            {
                double sum = 0;
                for (int k = 0; k < columns.Length; k++)
                    sum += weights[k] * x[columns[k] * bundle + i];
                y[row * bundle + i] = sum;
            }
        }
    }
}
