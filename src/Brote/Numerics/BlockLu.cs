namespace Brote.Numerics;

/// <summary>The LU factors of many small matrices with one pattern of entries, all worked on at once.</summary>
/// <remarks>
/// Each entry is an array over the matrices, so every operation is a vector loop. There is no pivoting: the
/// matrices are I − hJ with J compartmental, and the factors only precondition an iteration that checks its residual.
/// </remarks>
internal sealed class BlockLu
{
    private readonly double[]?[,] entries;
    private readonly int size;
    private readonly int count;

    /// <param name="pattern">The entries that can differ from zero, besides the diagonal.</param>
    /// <param name="count">How many matrices there are.</param>
    public BlockLu(bool[,] pattern, int count)
    {
        (size, this.count) = (pattern.GetLength(0), count);
        entries = new double[size, size][];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                bool filled = i == j || pattern[i, j];
                for (int k = 0; !filled && k < Math.Min(i, j); k++)
                    filled = entries[i, k] is not null && entries[k, j] is not null;
                entries[i, j] = filled ? new double[count] : null;
            }
        }
    }

    /// <summary>Entry (row, column) of every matrix, to be written before <see cref="Factor"/>.</summary>
    public Span<double> Entry(int row, int column) => entries[row, column];

    public void SetToIdentity()
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                Entry(i, j).Fill(i == j ? 1 : 0);
        }
    }

    public void Factor()
    {
        for (int k = 0; k < size; k++)
        {
            foreach (ref double pivot in Entry(k, k))
                pivot = 1 / pivot;

            for (int i = k + 1; i < size; i++)
            {
                if (entries[i, k] is not { } multiplier)
                    continue;

                Spans.Multiply(multiplier, multiplier, Entry(k, k));
                for (int j = k + 1; j < size; j++)
                {
                    if (entries[k, j] is { } above)
                        Spans.SubtractProduct(Entry(i, j), multiplier, above);
                }
            }
        }
    }

    /// <summary>Solves in place. Component i of matrix m is at i × count + m.</summary>
    public void Solve(Span<double> x)
    {
        for (int i = 1; i < size; i++)
            Eliminate(x, i, 0, i);

        for (int i = size - 1; i >= 0; i--)
        {
            Eliminate(x, i, i + 1, size);
            Spans.Multiply(x.Slice(i * count, count), x[(i * count)..], Entry(i, i));
        }
    }

    private void Eliminate(Span<double> x, int row, int first, int end)
    {
        for (int j = first; j < end; j++)
        {
            if (entries[row, j] is { } entry)
                Spans.SubtractProduct(x.Slice(row * count, count), entry, x[(j * count)..]);
        }
    }
}
