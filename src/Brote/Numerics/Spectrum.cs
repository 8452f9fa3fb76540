using System.Numerics;
using Brote.Errors;

namespace Brote.Numerics;

/// <summary>The eigenvalues of a matrix that lie farthest to the right.</summary>
/// <remarks>
/// They are found block by block, as a matrix that is triangular in its blocks has theirs. That makes thousands of separate
/// patches cheap, and keeps the digits that equal eigenvalues of linked blocks would lose. A large block gives only its leading one.
/// </remarks>
internal sealed class Spectrum
{
    private const int LargestDense = 400;

    // What is within this share of a block's size of 0 is 0. The imaginary part's is larger, as rounding splits a double eigenvalue by its root.
    private const double Rounding = 1e-13, ImaginaryRounding = 1e-7;

    private readonly CancellationToken stop;
    private readonly List<(Complex Value, double Error)> found = [];
    private readonly double knownAbove = double.NegativeInfinity;

    public Spectrum(ComposedMatrix matrix, CancellationToken stop)
    {
        this.stop = stop;
        foreach (ComposedMatrix block in new Digraph(matrix).Blocks().Select(matrix.Restrict))
        {
            stop.ThrowIfCancellationRequested();
            bool isSmall = block.Rows <= LargestDense;
            (Complex[] values, double error) = isSmall ? (SmallMatrix.Eigenvalues(SmallMatrix.Of(block.Multiply, block.Rows)), 0) : block.IsMetzler ? ([OfMetzler(block)], 0) : OfAny(block);
            double zero = Rounding * (block.Rows == 1 ? 0 : isSmall ? values.Max(Complex.Abs) : 1000 * Math.Min(1, block.Norm()));
            foreach (Complex value in values)
                found.Add((new Complex(Math.Abs(value.Real) <= zero ? 0 : value.Real, Math.Abs(value.Imaginary) <= ImaginaryRounding * value.Magnitude + zero ? 0 : value.Imaginary), error));
            knownAbove = isSmall ? knownAbove : Math.Max(knownAbove, found[^1].Value.Real + error);
        }

        found.Sort((a, b) => a.Value.Real != b.Value.Real ? b.Value.Real.CompareTo(a.Value.Real) : b.Value.Imaginary.CompareTo(a.Value.Imaginary));
        Values = found.ConvertAll(eigenvalue => eigenvalue.Value);
    }

    /// <summary>All that were found, from the right, whether or not they converged.</summary>
    public List<Complex> Values { get; }

    /// <summary>True if every eigenvalue was found.</summary>
    public bool IsWhole => double.IsNegativeInfinity(knownAbove);

    /// <summary>The first of the values, as far as they have converged and none can be missing among them.</summary>
    public List<Complex> Leading => [.. found.TakeWhile(eigenvalue => eigenvalue.Error == 0 && eigenvalue.Value.Real >= knownAbove).Select(eigenvalue => eigenvalue.Value)];

    /// <summary>Whether any has a positive real part. One that has not converged counts if it is clearly on one side, and else makes this null.</summary>
    public bool? HasGrowth => found.Exists(eigenvalue => eigenvalue.Value.Real > eigenvalue.Error) ? true : found.TrueForAll(eigenvalue => eigenvalue.Value.Real <= -eigenvalue.Error) ? false : null;

    /// <summary>The largest real part.</summary>
    /// <exception cref="NoAnswerException">It did not converge.</exception>
    public double Abscissa => Leading is [var first, ..] ? first.Real : throw new NoAnswerException("the leading eigenvalue did not converge");

    /// <summary>exp(duration × A), by Taylor's series in steps of at most 2 / <paramref name="norm"/>.</summary>
    private static LinearMap Exponential(ComposedMatrix matrix, double norm, int steps)
    {
        double[] term = new double[matrix.Rows];
        return (x, y) =>
        {
            x.CopyTo(y);
            for (int step = 0; step < steps; step++)
            {
                y.CopyTo(term);
                for (int power = 1; power <= 8; power++)
                {
                    matrix.Multiply(term, term);
                    Spans.Scale(term, 2 / (norm * power));
                    Spans.AddScaled(y, 1, term);
                }
            }
        };
    }

    /// <summary>With no negative entry off the diagonal, the leading eigenvalue is real and its eigenvector positive.</summary>
    private double OfMetzler(ComposedMatrix block)
    {
        double[] ones = Spans.Filled(block.Rows, 1);
        if (new Arnoldi(block.MultiplyTransposed, ones, stop).Find(value => value.Real, 1e-13, mostProducts: 2000) is ({ Imaginary: 0 } found, _, true))
            return found.Real;

        // Stiffness slows that down, but not this: with D the direct entries and C the rest, (r − D)⁻¹C has spectral radius 1 at the eigenvalue r.
        (ComposedMatrix direct, ComposedMatrix indirect) = (block.Part(indirect: false), block.Part(indirect: true));
        double pole = block.Intermediates > 0 ? new Spectrum(direct, stop).Abscissa : throw new NoAnswerException("the leading eigenvalue did not converge");
        double LogRadius(double logDistance)
        {
            var resolvent = new Resolvent(direct, pole + Math.Exp(logDistance));
            void Map(ReadOnlySpan<double> x, Span<double> y)
            {
                indirect.MultiplyTransposed(x, y);
                resolvent.Solve(y, transposed: true);
            }

            return Math.Log(Arnoldi.Perron(Map, ones, stop).Value);
        }

        double nearest = Math.Log(1e-12 * (Math.Abs(pole) + 1e-3)), farthest = Math.Log(2 * block.Norm() + Math.Abs(pole));
        return LogRadius(nearest) <= 0 ? pole : pole + Math.Exp(Roots.Between(LogRadius, nearest, farthest, 1e-10));
    }

    /// <summary>The rightmost eigenvalues of A are the largest of exp(tA), where they stand further apart the longer t is.</summary>
    /// <returns>The leading one or pair, with a margin for its error, or 0 if it has converged.</returns>
    private (Complex[] Values, double Error) OfAny(ComposedMatrix block)
    {
        const int Steps = 24, MostProducts = 100;
        double norm = block.Norm();
        List<double[]> space = new Arnoldi(Exponential(block, norm, Steps), Spans.Irregular(block.Rows), stop).Find(Complex.Abs, 1e-11, MostProducts * Math.Max(1, 200_000 / block.Entries)).Space;
        List<double[]> images = space.ConvertAll(vector => block.Times(vector));
        double[,] projected = new double[space.Count, space.Count];
        for (int k = 0; k < projected.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, space.Count);
            Spans.AddScaled(images[j], -(projected[i, j] = Spans.Dot(space[i], images[j])), space[i]);
        }

        // The margin allows for eigenvectors that are far from orthogonal.
        double residual = images.Max(left => Spans.Norm(left));
        return (SmallMatrix.Eigenvalues(projected), residual <= 1e-10 * Math.Min(1, norm) ? 0 : 20 * residual);
    }
}
