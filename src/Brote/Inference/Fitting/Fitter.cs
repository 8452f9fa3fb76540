using Brote.Analysis;
using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;
using MathNet.Numerics.Distributions;

namespace Brote.Inference.Fitting;

/// <summary>One fit: the search from several starts, the intervals, and what a reader should be warned of.</summary>
internal sealed class Fitter
{
    private const int LooksForStart = 8, MostRestarts = 3;

    /// <summary>The 0.975 quantile of the normal law.</summary>
    private const double Z = 1.959963984540054;

    private readonly Model model;
    private readonly FitOptions options;
    private readonly Misfit misfit;
    private readonly OrderedDictionary<string, string> notes = [];

    /// <exception cref="InputException">The model has nothing to fit, or too few counts.</exception>
    public Fitter(Model model, FitOptions options)
    {
        (this.model, this.options, Predictor) = (model, options, new Predictor(model, new Schedule(model.Draft, options.Until), options.CancellationToken));
        misfit = new Misfit(model.Draft, Predictor);
        int[]? scant = misfit.Counts.Length <= Axes.Length ? [misfit.Counts.Length - 1] : Array.Find(misfit.Pools, pool => pool.Length <= Axes.Length);
        if (scant is [.., int last] && misfit.Counts[last] is var (series, count))
        {
            throw new InputException(Code.InvalidObservation, series.PlaceOf(count.Row), misfit.Counts.Length <= Axes.Length
                ? $"the counts end here with {Wording.Count(misfit.Counts.Length, "observation")}, too few for {Wording.Count(Axes.Length, "parameter")}; add rows, or estimate fewer"
                : $"{Wording.Quote(series.Name.Text)} ends here with {Wording.Count(scant.Length, "observation")}, too few to show the size of its noise; add rows, or give it an 'sd'");
        }
    }

    public Predictor Predictor { get; }

    private Axis[] Axes => Predictor.Axes;

    private int Freedom => misfit.Counts.Length - Axes.Length;

    /// <exception cref="BroteException">The model cannot be followed from any start.</exception>
    public Fit Run()
    {
        (Point best, bool isConverged) = Search();
        for (int restart = 0; ; restart++)
        {
            bool isObserved = !Predictor.Rough.Any() && model.Draft.Observations.Any(series => series.Noise != Noise.Normal);
            var curvature = new Curvature(misfit, best, isObserved && isConverged, options.Threads);
            Limit[] limits = isConverged && options.Intervals ? Limits(best, curvature) : [];

            // A profile can stumble on a better fit than the search found.
            if (limits.MinBy(limit => limit.Lowest.Cost)?.Lowest is not { } lower || lower.Cost > best.Cost - 1e-3 - 10 * best.Blur || restart == MostRestarts)
                return Describe(best, isConverged, curvature, limits);
            (best, isConverged) = new Descent(misfit, options.MostSteps).From(lower);
        }
    }

    private (Point, bool) Search()
    {
        double[] given = Array.ConvertAll(Axes, axis => axis.Position(axis.Unknown.Start));
        double[][] starts = [given, .. OtherStarts(given)];
        List<(Point Point, bool IsConverged)> ends =
            [.. Slices.Map(options.Threads, starts.Length, k => misfit.TryAt(starts[k]) is { } first ? new[] { new Descent(misfit, options.MostSteps).From(first) } : [], options.Progress).SelectMany(end => end)];
        double least = ends.Count > 0 ? ends.Min(end => end.Point.Cost) : misfit.At(given).Cost;

        // Of the ends that are as good as the best, the first that converged is taken. On a ridge that is the one nearest the given values.
        return ends.Where(end => end.Point.Cost <= least + 1e-6 + 10 * end.Point.Blur).OrderBy(end => !end.IsConverged).First();
    }

    /// <summary>The most promising points of a Latin hypercube, half of it over the bounds and half near the given values. It is the same every time.</summary>
    private IEnumerable<double[]> OtherStarts(double[] given)
    {
        int count = LooksForStart * (options.Starts - 1);
        double[][] shares = [.. Axes.Select((_, k) => new Draws(0, k).Strata(count, atMiddles: true))];
        double Reach(int n, Axis axis) => n % 2 == 0 ? 1.5 : double.IsFinite(axis.High - axis.Low) ? 12 : 3;
        double[] Candidate(int n) => [.. Axes.Select((axis, k) => double.Lerp(Math.Max(axis.Low, given[k] - Reach(n, axis)), Math.Min(axis.High, given[k] + Reach(n, axis)), shares[k][n]))];
        return Slices.Map(options.Threads, count, n => misfit.TryAt(Candidate(n), withSlopes: false)).OfType<Point>().OrderBy(point => point.Cost).Take(options.Starts - 1).Select(point => point.Position);
    }

    /// <summary>With the size of the noise taken from the residuals, the threshold is that of the F test.</summary>
    private Limit[] Limits(Point best, Curvature curvature)
    {
        double threshold = misfit.IsLeastSquares ? misfit.Counts.Length / 2.0 * NearZero.Log1p(Math.Pow(StudentT.InvCDF(0, 1, Freedom, 0.975), 2) / Freedom) : Z * Z / 2;
        var profile = new Profile(misfit, best, curvature, threshold);
        return Slices.Map(options.Threads, 2 * Axes.Length, k => profile.Find(k / 2, 2 * (k % 2) - 1), options.Progress);
    }

    private Fit Describe(Point best, bool isConverged, Curvature curvature, Limit[] limits)
    {
        double widening = misfit.IsLeastSquares ? Math.Sqrt((double)misfit.Counts.Length / Freedom) : 1;
        double? End(int k, int side) => limits.ElementAtOrDefault(2 * k + side)?.Position is { } position ? Axes[k].Value(position) : null;
        var estimates = new OrderedDictionary<string, Estimate>(Axes.Select((axis, k) => KeyValuePair.Create(axis.Unknown.Name,
            new Estimate(axis.Value(best.Position[k]), isConverged ? curvature.Error(k) * widening * axis.Unit(best.Position[k]) : null, End(k, 0), End(k, 1)))));
        if (isConverged)
            Caution(curvature, limits);
        else
            notes["converged"] = $"the search stopped after {Wording.Count(options.MostSteps, "step")} while the fit was still improving, so the values are only the best so far, and have no errors or intervals";

        if (Predictor.Rough.Any())
            notes["estimates"] = $"the rates jump at times that move with {Wording.List(Predictor.Rough)}, so derivatives by those are differences";
        if (misfit.Counts.Where((each, k) => each.Series.Noise != Noise.Normal && each.Count.Value > 0 && best.Predicted[2 * k] <= Likelihood.LeastMean).ToList() is [var (series, count), ..] unexplained)
            Remark("objective", series.PlaceOf(count.Row), $"the model expects nothing of {Wording.Count(unexplained.Count, "count")} above 0, first on day {Wording.Number(count.Time)}, so the true likelihood is 0; let infection be there sooner, or add a small number to 'expect'");

        FittedCount[] fitted = [.. misfit.Counts.Select((each, k) => new FittedCount(each.Count.Time, each.Series.Name.Text, each.Count.Patch < 0 ? null : model.Cells.Patches!.Ids[each.Count.Patch], each.Count.Value, best.Predicted[2 * k])
        {
            Deviation = Math.Sqrt(Likelihood.Variance(each.Series.Noise, Math.Max(best.Predicted[2 * k], Likelihood.LeastMean), best.Predicted[2 * k + 1])),
        })];
        foreach (ObservedSeries noisy in model.Draft.Observations.Where(each => isConverged && !each.IsPlain))
            CheckScatter(noisy, Array.FindAll(fitted, each => each.Series == noisy.Name.Text && (noisy.Noise == Noise.Normal || each.Expected >= 1)));

        Definition[] values = [.. estimates.Select(each => new Definition(SourceText.From("the fit", each.Key), Formula.Of(each.Value.Value, "the fit")))];
        return new Fit(model, new Model(model.Draft.Changed(values), new Problems()), estimates.Frozen(), notes.Frozen())
        {
            IsConverged = isConverged,
            IsLeastSquares = misfit.IsLeastSquares,
            Objective = misfit.IsLeastSquares ? misfit.Squares(best.Predicted, misfit.Pools[0]) : best.Cost,
            Aic = 2 * (best.Cost + Axes.Length + misfit.Pools.Length),
            Fitted = [.. fitted],
        };
    }

    /// <summary>Pearson's test. Intervals that assume too little noise are too narrow.</summary>
    private void CheckScatter(ObservedSeries series, FittedCount[] counts)
    {
        (double squares, int freedom) = (counts.Sum(count => Math.Pow((count.Observed - count.Expected) / count.Deviation, 2)), counts.Length - Axes.Length);
        if (freedom > 0 && squares > Math.Max(2 * freedom, ChiSquared.InvCDF(freedom, 0.9999)))
        {
            Remark($"fitted.{series.Name.Text}", series.Name.Place, $"{Wording.Quote(series.Name.Text)} scatters {Math.Sqrt(squares / freedom):0.0} times as far as its noise allows, so the errors and intervals are too narrow; "
                + $"mend the model, or estimate {(series.Noise == Noise.Normal ? "its 'sd'" : "the 'size' of negative-binomial noise")}");
        }
    }

    private void Caution(Curvature curvature, Limit[] limits)
    {
        foreach (int[] set in curvature.Confounded())
        {
            string names = string.Join(", ", set[..^1].Select(k => Wording.Quote(Axes[k].Unknown.Name))) + " and " + Wording.Quote(Axes[set[^1]].Unknown.Name);
            foreach (int k in set)
                Remark($"estimates.{Axes[k].Unknown.Name}", k == set[0] ? Axes[k].Unknown.Place : null, $"the data cannot tell {names} apart, as a change in one is made up for by {(set.Length > 2 ? "the others" : "the other")}; fix one from other evidence, or observe another series");
        }

        foreach ((int k, Unknown unknown) in Axes.Select(axis => axis.Unknown).Index())
        {
            string[] open = [.. ((string[])["below", "above"]).Where((_, side) => limits.ElementAtOrDefault(2 * k + side)?.IsOpen == true)];
            string field = $"estimates.{unknown.Name}", name = Wording.Quote(unknown.Name);
            if (curvature.IsIdle[k])
                Remark(field, unknown.Place, $"{name} makes no difference to what is expected of these counts; take it out of 'estimate', or observe a series that it acts on");
            else if (curvature.IsOnBound[k])
                Remark(field, unknown.Place, $"{name} sits on a bound, so it has no standard error, and those of the others take it as known; widen the bound if it is not a true one");
            else if (open.Length > 0 && !notes.ContainsKey(field))
                Remark(field, unknown.Place, $"the data do not limit {name} from {string.Join(" or ", open)}, so its interval is as wide there as its bounds allow");
        }
    }

    /// <summary>A note, and with a place a warning too.</summary>
    private void Remark(string field, Place? place, string message)
    {
        notes[field] = message;
        if (place is not null)
            options.Warn?.Invoke(new Diagnostic(Code.DoubtfulEstimate, place, message));
    }
}
