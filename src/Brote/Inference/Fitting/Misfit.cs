using Brote.Errors;
using Brote.Models;

namespace Brote.Inference.Fitting;

/// <summary>The misfit at one place.</summary>
/// <param name="Position">The place, on the axes.</param>
/// <param name="Cost">Minus the log-likelihood.</param>
/// <param name="Gradient">Its derivatives.</param>
/// <param name="Information">Fisher's matrix, which for least squares is that of Gauss and Newton.</param>
/// <param name="Blur">How far the solver's error could move the cost.</param>
/// <param name="Predicted">The mean and the spread of each count in turn.</param>
internal sealed record Point(double[] Position, double Cost, double[] Gradient, double[,] Information, double Blur, double[] Predicted);

/// <summary>How unlikely the counts are, as a function of the parameters.</summary>
/// <remarks>
/// Series by plain least squares are normal with the standard deviation that suits their residuals best: one for all if
/// every series is such, which makes the least cost that of the least sum of squares, and else one each.
/// </remarks>
internal sealed class Misfit
{
    private readonly Predictor predictor;

    public Misfit(Draft draft, Predictor predictor)
    {
        (this.predictor, IsLeastSquares) = (predictor, draft.Observations.All(series => series.IsPlain));
        Counts = [.. predictor.Schedule.Samples.SelectMany(sample => sample.Counts.Select(count => (draft.Observations[sample.Series], count)))];
        Pools = [.. Enumerable.Range(0, Counts.Length).Where(k => Counts[k].Series.IsPlain).GroupBy(k => IsLeastSquares ? "" : Counts[k].Series.Name.Text).Select(pool => pool.ToArray())];
    }

    public bool IsLeastSquares { get; }

    public Axis[] Axes => predictor.Axes;

    public (ObservedSeries Series, Count Count)[] Counts { get; }

    /// <summary>The counts that share each standard deviation which is left to the data.</summary>
    public int[][] Pools { get; }

    public double Squares(double[] predicted, IEnumerable<int> counts) => counts.Sum(k => Math.Pow(predicted[2 * k] - Counts[k].Count.Value, 2));

    /// <summary>Null where the model is invalid, or cannot be followed.</summary>
    public Point? TryAt(double[] u, bool withSlopes = true)
    {
        try
        {
            return At(u, withSlopes);
        }
        catch (BroteException)
        {
            return null;
        }
    }

    /// <exception cref="BroteException">The model is invalid there, or cannot be followed.</exception>
    public Point At(double[] u, bool withSlopes = true)
    {
        double[][] rows = predictor.At(u, withSlopes);
        foreach (int[] pool in Pools)
        {
            // Counts that the model itself made leave only the solver's error, which must not count as news.
            double sd = Math.Sqrt((Squares(rows[0], pool) + 100 * Math.Pow(predictor.Tolerance, 2) * pool.Sum(k => Math.Pow(Counts[k].Count.Value, 2))) / pool.Length + 1e-200);
            Array.ForEach(pool, k => rows[0][2 * k + 1] = sd);
        }

        (double cost, double blur, double[] gradient, double[,] information) = (0, 0, new double[rows.Length - 1], new double[rows.Length - 1, rows.Length - 1]);
        for (int k = 0, at = 0; k < Counts.Length; k++, at += 2)
        {
            var part = Likelihood.Of(Counts[k].Series.Noise, Counts[k].Count.Value, rows[0][at], rows[0][at + 1]);
            (cost, blur) = (cost + part.Cost, blur + Math.Abs(part.ByMean * rows[0][at]));
            for (int i = 0; i < gradient.Length; i++)
            {
                gradient[i] += part.ByMean * rows[i + 1][at] + part.BySpread * rows[i + 1][at + 1];
                for (int j = 0; j < gradient.Length; j++)
                    information[i, j] += part.OnMean * rows[i + 1][at] * rows[j + 1][at] + part.OnSpread * rows[i + 1][at + 1] * rows[j + 1][at + 1];
            }

            if (!double.IsFinite(cost + gradient.Sum()) || (Counts[k].Series.Noise != Noise.Normal && rows[0][at] < -1e-6))
                throw Unusable(k, rows[0][at], rows[0][at + 1]);
        }

        return new Point(u, cost, gradient, information, predictor.Tolerance * blur + 1e-15 * Math.Abs(cost), rows[0]);
    }

    private ComputationException Unusable(int k, double mean, double spread)
    {
        (ObservedSeries series, string day) = (Counts[k].Series, $"on day {Wording.Number(Counts[k].Count.Time)}");
        return series.Spread is not null && !(spread > 0 && double.IsFinite(spread))
            ? new ComputationException(Code.InvalidObservation, series.Spread.Place, $"the {(series.Noise == Noise.Normal ? "sd" : "size")} of the noise is {Wording.Number(spread)} {day}; it must be more than 0")
            : new ComputationException(Code.InvalidObservation, series.Expect.Place, $"the expected count is {Wording.Number(mean)} {day}{(mean >= 0 && double.IsFinite(mean) ? ", and has no finite derivative" : "")}; "
                + "look for a wrong sign, a division by 0, or a root or logarithm of 0");
    }
}
