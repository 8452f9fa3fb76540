namespace Brote.Numerics;

/// <summary>Writes A x to <paramref name="y"/>.</summary>
internal delegate void LinearMap(ReadOnlySpan<double> x, Span<double> y);

/// <summary>Restarted GMRES: solves A x = b from products with A alone.</summary>
internal sealed class Gmres(int size, int restart)
{
    private readonly List<double[]> basis = [];
    private readonly double[] rightSide = new double[size];
    private readonly double[,] hessenberg = new double[restart + 1, restart];
    private readonly double[] cosines = new double[restart], sines = new double[restart], residuals = new double[restart + 1];

    /// <summary>The products that the last solve took.</summary>
    public int Products { get; private set; }

    /// <summary>Replaces b by x. False if the residual's norm is not below <paramref name="tolerance"/> within <paramref name="cycles"/> restarts.</summary>
    public bool Solve(LinearMap apply, Span<double> b, double tolerance, int cycles = 1)
    {
        b.CopyTo(rightSide);
        b.Clear();
        Products = 0;
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            double[] first = Vector(0);
            if (cycle == 0)
            {
                rightSide.CopyTo(first, 0);
            }
            else
            {
                apply(b, first);
                Spans.Scale(first, -1);
                Spans.AddScaled(first, 1, rightSide);
            }

            double residual = Reduce(apply, b, tolerance);
            if (!(residual > tolerance))
                return residual <= tolerance;
        }

        return false;
    }

    /// <summary>One cycle from the residual in the first basis vector: improves x and gives the new residual's norm.</summary>
    private double Reduce(LinearMap apply, Span<double> x, double tolerance)
    {
        double norm = residuals[0] = Spans.Norm(basis[0]);
        int steps = 0;
        for (; steps < restart && Math.Abs(residuals[steps]) > tolerance; steps++, Products++)
        {
            double[] next = Vector(steps + 1);
            Spans.Scale(basis[steps], 1 / norm);
            apply(basis[steps], next);
            for (int i = 0; i <= steps; i++)
                Spans.AddScaled(next, -(hessenberg[i, steps] = Spans.Dot(next, basis[i])), basis[i]);
            norm = Spans.Norm(next);
            Rotate(steps, norm);
        }

        double left = Math.Abs(residuals[steps]);
        for (int i = steps - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < steps; j++)
                residuals[i] -= hessenberg[i, j] * residuals[j];
            Spans.AddScaled(x, residuals[i] /= hessenberg[i, i], basis[i]);
        }

        return left;
    }

    /// <summary>Brings the newest column to triangular form by Givens rotations.</summary>
    private void Rotate(int column, double below)
    {
        for (int i = 0; i < column; i++)
        {
            (double upper, double lower) = (hessenberg[i, column], hessenberg[i + 1, column]);
            (hessenberg[i, column], hessenberg[i + 1, column]) = (cosines[i] * upper + sines[i] * lower, cosines[i] * lower - sines[i] * upper);
        }

        double length = double.Hypot(hessenberg[column, column], below);
        (cosines[column], sines[column]) = (hessenberg[column, column] / length, below / length);
        hessenberg[column, column] = length;
        residuals[column + 1] = -sines[column] * residuals[column];
        residuals[column] *= cosines[column];
    }

    private double[] Vector(int index)
    {
        if (index == basis.Count)
            basis.Add(new double[size]);
        return basis[index];
    }
}
