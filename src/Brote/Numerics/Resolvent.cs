using Brote.Errors;

namespace Brote.Numerics;

/// <summary>Solves (shift − A) x = b.</summary>
/// <remarks>
/// A small matrix is factored with its intermediates as further unknowns. In a large network those factors would fill in,
/// so GMRES is tried first, preconditioned by the factors of the direct entries alone.
/// </remarks>
internal sealed class Resolvent
{
    private const int SmallNetwork = 1500, MostNodesFactored = 50_000, Restart = 80, Cycles = 12;

    private readonly ComposedMatrix matrix;
    private readonly double shift, tolerance;
    private readonly SparseFactors? direct;
    private SparseFactors? whole;
    private Gmres? gmres;
    private double[] extended = [];

    /// <param name="matrix">A, which is square.</param>
    /// <param name="shift">What to add to the diagonal of −A.</param>
    /// <param name="tolerance">The relative residual at which an iteration stops.</param>
    /// <exception cref="NoAnswerException">The equations are singular.</exception>
    public Resolvent(ComposedMatrix matrix, double shift, double tolerance = 1e-13)
    {
        (this.matrix, this.shift, this.tolerance) = (matrix, shift, tolerance);
        direct = matrix.Intermediates > 0 && matrix.Columns + matrix.Intermediates > SmallNetwork ? Factor(matrix.Part(indirect: false)) : null;
        if (direct is null)
            FactorWhole();
    }

    /// <summary>Replaces b by x.</summary>
    /// <exception cref="NoAnswerException">It could not be done.</exception>
    public void Solve(Span<double> b, bool transposed = false)
    {
        if (whole is null && Iterate(b, transposed))
            return;
        if (whole is null)
            FactorWhole();

        b.CopyTo(extended);
        extended.AsSpan(b.Length).Clear();
        whole!.Solve(extended, transposed);
        extended.AsSpan(0, b.Length).CopyTo(b);
    }

    private bool Iterate(Span<double> b, bool transposed)
    {
        void Preconditioned(ReadOnlySpan<double> x, Span<double> y)
        {
            (transposed ? (LinearMap)matrix.MultiplyTransposed : matrix.Multiply)(x, y);
            Spans.AddScaled(y, -shift, x);
            Spans.Scale(y, -1);
            direct!.Solve(y, transposed);
        }

        double[] x = b.ToArray();
        direct!.Solve(x, transposed);
        bool converged = (gmres ??= new Gmres(x.Length, Restart)).Solve(Preconditioned, x, tolerance * Spans.Norm(x), Cycles);
        if (converged)
            x.CopyTo(b);
        return converged;
    }

    private void FactorWhole()
    {
        extended = new double[matrix.Columns + matrix.Intermediates];
        if (matrix.Intermediates > 0 && extended.Length > MostNodesFactored)
            throw new NoAnswerException("its linear equations did not converge, and are too large to factor");
        whole = Factor(matrix) ?? throw new NoAnswerException("its linear equations are singular");
    }

    private SparseFactors? Factor(ComposedMatrix part)
    {
        int size = part.Columns + part.Intermediates;
        return SparseFactors.Lu(size, part.Links.Select(link => (link.To, link.From, -link.Weight)).Concat(Enumerable.Range(0, size).Select(node => (node, node, node < part.Columns ? shift : 1))));
    }
}
