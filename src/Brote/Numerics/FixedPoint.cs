using Brote.Errors;

namespace Brote.Numerics;

/// <summary>The largest solution of x = Φ(x), for a rising, concave map of numbers from 0 to 1.</summary>
/// <remarks>
/// Newton's method from above stays above that solution, so it cannot fall to the trivial one, and near a threshold it
/// halves the distance where plain iteration would crawl. GMRES solves each step from products with Φ′.
/// </remarks>
internal static class FixedPoint
{
    private const int MostIterations = 200;

    /// <summary>Writes Φ(x), and returns the product with Φ′(x).</summary>
    public delegate LinearMap Linearization(double[] x, double[] image);

    /// <param name="x">A point above the solution, which it replaces. Entries that are 0 must stay so under Φ.</param>
    /// <param name="linearize">The map.</param>
    /// <param name="stop">Ends the work.</param>
    /// <returns>The iterations that it took.</returns>
    /// <exception cref="NoAnswerException">It did not converge.</exception>
    public static int Descend(double[] x, Linearization linearize, CancellationToken stop)
    {
        var gmres = new Gmres(x.Length, Math.Min(x.Length, 100));
        double[] step = new double[x.Length];
        for (int iteration = 1; iteration <= MostIterations; iteration++)
        {
            stop.ThrowIfCancellationRequested();
            LinearMap slope = linearize(x, step);
            Spans.AddScaled(step, -1, x);
            bool isExact = Spans.Norm(step) <= 4e-16 * Spans.Norm(x);
            bool isSolved = gmres.Solve(
                (v, product) =>
                {
                    slope(v, product);
                    Spans.Scale(product, -1);
                    Spans.AddScaled(product, 1, v);
                },
                step, 1e-7 * Spans.Norm(step), cycles: 10);

            (double floor, double change) = (1e-5 * x.Max(), 0);
            for (int i = 0; i < x.Length; i++)
            {
                change = Math.Max(change, Math.Abs(step[i]) / (x[i] + floor));
                x[i] = Math.Max(x[i] + step[i], 1e-4 * x[i]);
            }

            // At a threshold, rounding in Φ moves the solution by more than the usual tolerance.
            if (floor == 0 || (isSolved && change <= (isExact ? 1e-8 : 1e-11)))
                return iteration;
        }

        throw new NoAnswerException("its equations did not converge, as can happen when R0 is all but 1");
    }
}
