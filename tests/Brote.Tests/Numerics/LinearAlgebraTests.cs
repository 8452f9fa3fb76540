using Brote.Numerics;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace Brote.Tests.Numerics;

public class LinearAlgebraTests
{
    private static readonly Gen<(int Size, (int Row, int Column, double Value)[] Entries)> Matrices = Gen.Int[1, 30].SelectMany(size =>
        Gen.Select(Gen.Int[0, size - 1], Gen.Int[0, size - 1], Gen.Double[-1, 1]).Array[0, 4 * size].Select(entries => (size, entries)));

    [Fact]
    public void Sparse_products_match_dense_ones() => Expect.ForAll(Matrices, 100, sample =>
    {
        (SparseMatrix sparse, Matrix<double> dense) = Both(sample.Size, sample.Entries);
        double[] x = [.. Enumerable.Range(1, sample.Size).Select(k => Math.Sin(k))], y = new double[x.Length], z = new double[x.Length];
        sparse.Multiply(x, y);
        sparse.Transposed.MultiplyOnce(x, z);
        Assert.InRange((dense * CreateVector.Dense(x) - CreateVector.Dense(y)).InfinityNorm(), 0, 1e-13);
        Assert.InRange((CreateVector.Dense(x) * dense - CreateVector.Dense(z)).InfinityNorm(), 0, 1e-13);
    });

    [Fact]
    public void Gmres_and_sparse_factors_solve_what_dense_factors_do() => Expect.ForAll(Matrices, 100, sample =>
    {
        (int, int, double)[] entries = [.. sample.Entries, .. Enumerable.Range(0, sample.Size).Select(k => (k, k, 9.0))];
        (SparseMatrix sparse, Matrix<double> dense) = Both(sample.Size, entries);
        double[] x = [.. Enumerable.Range(1, sample.Size).Select(k => Math.Sin(k))], y = [.. x];
        Vector<double> expected = dense.Solve(CreateVector.DenseOfArray(x));

        Assert.True(new Gmres(sample.Size, 5).Solve(sparse.Multiply, x, 1e-12, cycles: 20));
        SparseFactors.Lu(sample.Size, entries)!.Solve(y);
        Assert.InRange((expected - CreateVector.Dense(x)).InfinityNorm(), 0, 1e-11);
        Assert.InRange((expected - CreateVector.Dense(y)).InfinityNorm(), 0, 1e-13);
    });

    private static (SparseMatrix, Matrix<double>) Both(int size, (int Row, int Column, double Value)[] entries)
    {
        Matrix<double> dense = CreateMatrix.Dense<double>(size, size);
        foreach ((int row, int column, double value) in entries)
            dense[row, column] += value;
        return (SparseMatrix.FromEntries(size, [.. entries.Select(e => e.Row)], [.. entries.Select(e => e.Column)], [.. entries.Select(e => e.Value)]), dense);
    }
}
