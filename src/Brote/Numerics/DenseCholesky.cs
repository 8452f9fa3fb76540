namespace Brote.Numerics;

/// <summary>The factor of a small symmetric matrix that is positive definite.</summary>
/// <remarks>A filter makes thousands of these with a few rows each, where MathNet's spends its time setting up threads and throws on failure.</remarks>
internal sealed class DenseCholesky
{
    private readonly double[][] lower;

    private DenseCholesky(double[][] lower) => this.lower = lower;

    /// <summary>Null if the matrix is not positive definite. Only entries on and below the diagonal are asked for.</summary>
    public static DenseCholesky? Factor(int size, Func<int, int, double> entry)
    {
        double[][] lower = new double[size][];
        for (int i = 0; i < size; i++)
        {
            double[] row = lower[i] = new double[i + 1];
            for (int j = 0; j <= i; j++)
            {
                double rest = entry(i, j) - Spans.Dot(row.AsSpan(0, j), lower[j]);
                row[j] = j < i ? rest / lower[j][j] : Math.Sqrt(rest);
            }

            if (!(row[i] > 0 && double.IsFinite(row[i])))
                return null;
        }

        return new DenseCholesky(lower);
    }

    /// <summary>Replaces b by the solution, and returns it.</summary>
    public double[] Solve(double[] b)
    {
        for (int i = 0; i < b.Length; i++)
            b[i] = (b[i] - Spans.Dot(b.AsSpan(0, i), lower[i])) / lower[i][i];
        for (int i = b.Length - 1; i >= 0; i--)
            Spans.AddScaled(b.AsSpan(0, i), -(b[i] /= lower[i][i]), lower[i]);
        return b;
    }

    public double[][] Inverse() => [.. lower.Select((_, i) => Solve([.. lower.Select((_, j) => i == j ? 1.0 : 0)]))];
}
