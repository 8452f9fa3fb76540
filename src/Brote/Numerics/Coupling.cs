using System.Numerics;
using System.Runtime.CompilerServices;

namespace Brote.Numerics;

/// <summary>A matrix that acts on one index of an array laid out as [outer, index, inner].</summary>
/// <remarks>Cells run over patches and then groups, so journeys have the groups inside them and contacts have the patches outside.</remarks>
internal sealed class Coupling(SparseMatrix matrix, int outer, int inner, bool transposed = false)
{
    private Coupling? reverse;

    public Coupling Transposed => reverse ??= new Coupling(matrix, outer, inner, !transposed) { reverse = this };

    public long Entries => (long)matrix.Entries * outer * inner;

    private SparseMatrix Matrix => transposed ? matrix.Transposed : matrix;

    /// <summary>The cells that cell <paramref name="cell"/> reads, with their weights.</summary>
    public IEnumerable<(int Cell, double Weight)> Row(int cell)
    {
        SparseMatrix m = Matrix;
        int row = cell / inner % m.Size;
        for (int k = 0; k < m.Columns(row).Length; k++)
            yield return (cell + (m.Columns(row)[k] - row) * inner, m.Values(row)[k]);
    }

    /// <summary>y = A x. Pass <paramref name="once"/> outside a loop, to save laying the matrix out for speed.</summary>
    public void Apply(ReadOnlySpan<double> x, Span<double> y, bool once = false)
    {
        SparseMatrix m = Matrix;
        for (int block = 0, length = m.Size * inner; block < outer; block++)
        {
            ReadOnlySpan<double> from = x.Slice(block * length, length);
            Span<double> to = y.Slice(block * length, length);
            if (inner > 1)
                ApplyToBundles(m, from, to);
            else if (once)
                m.MultiplyOnce(from, to);
            else
                m.Multiply(from, to);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyToBundles(SparseMatrix m, ReadOnlySpan<double> x, Span<double> y)
    {
        int width = Vector<double>.Count;
        for (int row = 0; row < m.Size; row++)
        {
            ReadOnlySpan<int> columns = m.Columns(row);
            ReadOnlySpan<double> weights = m.Values(row);
            int i = 0;
            for (; i + width <= inner; i += width)
            {
                Vector<double> sums = default;
                for (int k = 0; k < columns.Length; k++)
                    sums += weights[k] * new Vector<double>(x[(columns[k] * inner + i)..]);
                sums.CopyTo(y[(row * inner + i)..]);
            }

            for (; i < inner; i++)
            {
                double sum = 0;
                for (int k = 0; k < columns.Length; k++)
                    sum += weights[k] * x[columns[k] * inner + i];
                y[row * inner + i] = sum;
            }
        }
    }
}
