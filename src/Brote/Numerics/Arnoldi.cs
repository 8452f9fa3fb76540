using System.Numerics;
using Brote.Errors;

namespace Brote.Numerics;

/// <summary>The leading eigenvalue of an operator, by Arnoldi's method with thick restarts.</summary>
/// <remarks>
/// It keeps A Q = Q H + q rᵀ with Q orthonormal. When Q is full, the eigenvectors of H with the leading eigenvalues become
/// the new Q. Unlike power iteration, this tells ρ from −ρ, and copes with many eigenvalues close to the leading one.
/// </remarks>
internal sealed class Arnoldi
{
    private const int Room = 36, Kept = 14;

    private readonly LinearMap map;
    private readonly CancellationToken stop;
    private readonly int room;
    private List<double[]> basis;
    private double[,] projection;
    private int size;

    public Arnoldi(LinearMap map, double[] start, CancellationToken stop)
    {
        (this.map, this.stop, room, basis) = (map, stop, Math.Min(Room, start.Length), [[.. start]]);
        projection = new double[room + 1, room];
        Spans.Scale(basis[0], 1 / Spans.Norm(start));
    }

    /// <summary>The spectral radius of a non-negative irreducible operator, with its eigenvector, from a positive start.</summary>
    /// <exception cref="NoAnswerException">It did not converge.</exception>
    public static (double Value, double[] Vector) Perron(LinearMap map, double[] start, CancellationToken stop) =>
        new Arnoldi(map, start, stop).Find(value => value.Real, 1e-12, mostProducts: 30_000) is (var value, [var vector, ..], true)
            ? (value.Real, vector)
            : throw new NoAnswerException("the leading eigenvalue did not converge");

    /// <summary>The eigenvalue that ranks highest, with an orthonormal basis of its eigenvector or, if complex, of that vector's two parts.</summary>
    /// <remarks>It has converged once its residual is below <paramref name="tolerance"/> times the operator's size.</remarks>
    public (Complex Value, List<double[]> Space, bool IsConverged) Find(Func<Complex, double> rank, double tolerance, int mostProducts)
    {
        for (int products = 0; ;)
        {
            stop.ThrowIfCancellationRequested();
            bool isInvariant = false;
            for (; size < room && !isInvariant; products++)
                isInvariant = Extend() || size == basis[0].Length;

            double[,] square = new double[size, size];
            for (int k = 0; k < square.Length; k++)
                square[k / size, k % size] = projection[k / size, k % size];
            (Complex[] values, double[][] vectors) = SmallMatrix.Eigenpairs(square);
            int[] order = [.. Enumerable.Range(0, size).OrderByDescending(k => rank(values[k]))];

            // The two of a complex pair rank alike, and stay together.
            List<double[]> Leading(int count) => Orthonormal(order.Take(order.Take(count).Count(k => values[k].Imaginary != 0) % 2 + count).Select(k => vectors[k]));
            List<double[]> first = Leading(1);
            bool isConverged = isInvariant || first.Max(vector => Math.Abs(Row(size, vector))) <= tolerance * values.Max(Complex.Abs);
            if (isConverged || products >= mostProducts)
                return (values[order[0]], first.ConvertAll(Combination), isConverged);
            Restart(Leading(Kept));
        }
    }

    /// <summary>Gram-Schmidt, twice over. It adds the parts that it removes to <paramref name="parts"/>, and returns what is left.</summary>
    private static double Orthogonalize(double[] vector, List<double[]> others, Span<double> parts)
    {
        for (int pass = 0; pass < 2; pass++)
        {
            for (int i = 0; i < others.Count; i++)
            {
                double part = Spans.Dot(vector, others[i]);
                Spans.AddScaled(vector, -part, others[i]);
                parts[i] += part;
            }
        }

        double norm = Spans.Norm(vector);
        Spans.Scale(vector, norm > 0 ? 1 / norm : 0);
        return norm;
    }

    private static List<double[]> Orthonormal(IEnumerable<double[]> vectors)
    {
        List<double[]> found = [];
        foreach (double[] vector in vectors.Select(vector => vector.ToArray()))
        {
            if (1e-8 * Spans.Norm(vector) < Orthogonalize(vector, found, new double[found.Count]))
                found.Add(vector);
        }

        return found;
    }

    /// <returns>True if the operator leads nowhere new.</returns>
    private bool Extend()
    {
        double[] next = new double[basis[0].Length], parts = new double[size + 2];
        map(basis[size], next);
        parts[size + 1] = Orthogonalize(next, basis, parts);
        for (int i = 0; i < parts.Length; i++)
            projection[i, size] = parts[i];
        basis.Add(next);
        return !(parts[++size] > 1e-13 * Spans.Norm(parts));
    }

    private void Restart(List<double[]> kept)
    {
        double[,] next = new double[room + 1, room];
        for (int j = 0; j < kept.Count; j++)
        {
            double[] image = [.. Enumerable.Range(0, size + 1).Select(row => Row(row, kept[j]))];
            for (int i = 0; i <= kept.Count; i++)
                next[i, j] = i < kept.Count ? Spans.Dot(kept[i], image) : image[size];
        }

        (basis, projection, size) = ([.. kept.Select(Combination), basis[size]], next, kept.Count);
    }

    private double Row(int row, double[] vector)
    {
        double sum = 0;
        for (int j = 0; j < size; j++)
            sum += projection[row, j] * vector[j];
        return sum;
    }

    private double[] Combination(double[] weights)
    {
        double[] sum = new double[basis[0].Length];
        for (int j = 0; j < size; j++)
            Spans.AddScaled(sum, weights[j], basis[j]);
        return sum;
    }
}
