using CSparse;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace Brote.Numerics;

/// <summary>The factors of a sparse matrix. This is the only type that touches CSparse, which is LGPL.</summary>
internal sealed class SparseFactors
{
    private readonly CSparse.Factorization.ISparseFactorization<double> factors;
    private readonly double[] scratch;

    private SparseFactors(CSparse.Factorization.ISparseFactorization<double> factors, int size) => (this.factors, scratch) = (factors, new double[size]);

    /// <summary>Factors a symmetric, positive definite matrix, eliminating its rows in the order given.</summary>
    public static SparseFactors Cholesky(int[] order, IEnumerable<(int Row, int Column, double Value)> entries) =>
        new(SparseCholesky.Create(Compress(order.Length, entries), order), order.Length);

    /// <summary>Factors the matrix with these entries, which add up where they repeat. Null if it is singular.</summary>
    public static SparseFactors? Lu(int size, IEnumerable<(int Row, int Column, double Value)> entries)
    {
        try
        {
            // A loose pivoting threshold keeps the diagonal, and with it the ordering that limits fill.
            return new SparseFactors(SparseLU.Create(Compress(size, entries), ColumnOrdering.MinimumDegreeAtPlusA, 0.01), size);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException && failure.Message.Contains("pivot", StringComparison.OrdinalIgnoreCase))
        {
            // CSparse has no type of exception for this.
            return null;
        }
    }

    /// <summary>An order in which to eliminate the nodes of a graph so as to make few new links: approximate minimum degree.</summary>
    /// <param name="starts">Where each node's links start, and last where they end.</param>
    /// <param name="links">The nodes to which they lead, none twice.</param>
    public static int[] Order(int[] starts, int[] links) =>
        CSparse.Ordering.AMD.Generate(new CSparse.Double.SparseMatrix(starts.Length - 1, starts.Length - 1, new double[links.Length], links, starts), ColumnOrdering.MinimumDegreeAtPlusA)[..(starts.Length - 1)];

    public void Solve(Span<double> x, bool transposed = false)
    {
        x.CopyTo(scratch);
        if (transposed)
            ((SparseLU)factors).SolveTranspose(scratch, x);
        else
            factors.Solve(scratch, x);
    }

    private static CompressedColumnStorage<double> Compress(int size, IEnumerable<(int Row, int Column, double Value)> entries)
    {
        var storage = new CoordinateStorage<double>(size, size, 4 * size);
        foreach ((int row, int column, double value) in entries)
            storage.At(row, column, value);
        return CSparse.Double.SparseMatrix.OfIndexed(storage);
    }
}
