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
    private readonly double knownAbove = double.NegativeInfinity;

    public Spectrum(ComposedMatrix matrix, CancellationToken stop)
    {
        this.stop = stop;
        foreach (ComposedMatrix block in new Digraph(matrix).Blocks().Select(matrix.Restrict))
        {
            stop.ThrowIfCancellationRequested();
            bool isSmall = block.Rows <= LargestDense;
            Complex[] found = isSmall ? SmallMatrix.Eigenvalues(SmallMatrix.Of(block.Multiply, block.Rows)) : block.IsMetzler ? [OfMetzler(block)] : OfAny(block);
            double zero = (isSmall ? Rounding : 1000 * Rounding) * (block.Rows == 1 ? 0 : isSmall ? found.Max(Complex.Abs) : Math.Min(1, block.Norm()));
            Values.AddRange(found.Select(value => new Complex(Math.Abs(value.Real) <= zero ? 0 : value.Real, Math.Abs(value.Imaginary) <= ImaginaryRounding * value.Magnitude + zero ? 0 : value.Imaginary)));
            IsConverged &= found.Length > 0;
            knownAbove = isSmall || found.Length == 0 ? knownAbove : Math.Max(knownAbove, Values[^1].Real);
        }

        Values.Sort((a, b) => a.Real != b.Real ? b.Real.CompareTo(a.Real) : b.Imaginary.CompareTo(a.Imaginary));
    }

    /// <summary>All that were found, from the right.</summary>
    public List<Complex> Values { get; } = [];

    /// <summary>False if some block's are missing.</summary>
    public bool IsConverged { get; } = true;

    /// <summary>True if every eigenvalue was found.</summary>
    public bool IsWhole => IsConverged && double.IsNegativeInfinity(knownAbove);

    /// <summary>The first of the values, as far as none can be missing among them.</summary>
    public IEnumerable<Complex> Leading => IsConverged ? Values.TakeWhile(value => value.Real >= knownAbove) : throw new NoAnswerException("the leading eigenvalues did not converge");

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
        if (new Arnoldi(block.MultiplyTransposed, ones, stop).Find(value => value.Real, 1e-13, mostProducts: 2000) is ({ Imaginary: 0 } found, _))
            return found.Real;

        // Stiffness slows that down, but not this: with D the direct entries and C the rest, (r − D)⁻¹C has spectral radius 1 at the eigenvalue r.
        (ComposedMatrix direct, ComposedMatrix indirect) = (block.Part(indirect: false), block.Part(indirect: true));
        double pole = block.Intermediates > 0 ? new Spectrum(direct, stop).Leading.First().Real : throw new NoAnswerException("the leading eigenvalue did not converge");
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
    private Complex[] OfAny(ComposedMatrix block)
    {
        const int Products = 50_000;
        double norm = block.Norm();
        double[] start = Spans.Irregular(block.Rows);
        foreach (int steps in (ReadOnlySpan<int>)[4, 32])
        {
            if (new Arnoldi(Exponential(block, norm, steps), start, stop).Find(Complex.Abs, 1e-10, Products / 8 / 32) is not (_, var space))
                continue;

            List<double[]> images = space.ConvertAll(vector => block.Times(vector));
            double[,] projected = new double[space.Count, space.Count];
            for (int k = 0; k < projected.Length; k++)
            {
                (int i, int j) = Math.DivRem(k, space.Count);
                Spans.AddScaled(images[j], -(projected[i, j] = Spans.Dot(space[i], images[j])), space[i]);
            }

            if (images.TrueForAll(left => Spans.Norm(left) <= 1e-8 * norm))
                return SmallMatrix.Eigenvalues(projected);
        }

        return [];
    }
}
