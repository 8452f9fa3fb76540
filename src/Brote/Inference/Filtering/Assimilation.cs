using Brote.Analysis;
using Brote.Errors;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>One run of the filter: from count to count, with a forecast from the last and, in a backtest, from each.</summary>
internal sealed class Assimilation
{
    public const int MostMembers = 100_000;

    private const int MostTargets = 10_000;

    private readonly Model model;
    private readonly double horizon;
    private readonly ForecastOptions options;
    private readonly Schedule schedule;
    private readonly Sample[] future;
    private readonly Corrector corrector;
    private readonly Dictionary<(int Series, int Patch), Track> tracks = [];
    private readonly OrderedDictionary<string, string> notes = [];
    private readonly SortedSet<double> rescues = [], wideDays = [];

    /// <exception cref="InputException">The model has nothing to learn, or a setting is out of range.</exception>
    public Assimilation(Model model, double horizon, ForecastOptions options)
    {
        (this.model, this.horizon, this.options, schedule) = (model, horizon, options, new Schedule(model.Draft, options.Until));
        (var problems, double spacing) = (new Problems(), Series.Min(series => series.Spacing));
        if (!(horizon >= spacing && horizon <= MostTargets * spacing))
            problems.Add(Code.ValueOutOfRange, new Place("--horizon"), $"the horizon is {Wording.Count(horizon, "day")}; it must be from {Wording.Number(spacing)}, the days between counts, to {MostTargets:#,0} times that");
        problems.CheckRange(options.Inflation ?? 1, 1, 10, new Place("--inflation"), "the inflation");
        problems.CheckRange(options.Members, 2, MostMembers, new Place("--members"), "the number of members");
        if (options.Backtest && schedule.Samples.DistinctBy(sample => sample.To).Count() is < 4 and int times)
            problems.Add(Code.InvalidObservation, Series[schedule.Samples[^1].Series].PlaceOf(schedule.Samples[^1].Counts[0].Row), $"the counts end here after {Wording.Count(times, "time")}, and a backtest needs four; add rows, or forecast without it");
        problems.ThrowIfErrors();

        Unknown[] unknowns = Unknowns.Of(model, schedule);
        future = [.. schedule.Samples.GroupBy(sample => sample.Series).SelectMany(Continue).OrderBy(sample => sample.To).ThenBy(sample => sample.Series)];
        schedule.Extend(future, daily: unknowns.Any(unknown => unknown.Drift > 0));
        Members = new Members(schedule.Bind(model.Draft, Array.ConvertAll(unknowns, unknown => unknown.Start)), unknowns, schedule, options);
        corrector = new Corrector(Members, schedule, options);
    }

    public Members Members { get; }

    private IReadOnlyList<ObservedSeries> Series => model.Draft.Observations;

    /// <exception cref="ComputationException">A member's equations cannot be followed.</exception>
    public Forecast Run()
    {
        Sample[][] days = [.. schedule.Samples.GroupBy(sample => sample.To).Select(same => same.ToArray())];
        (var history, var scorer, List<Prediction> filtered, List<Prediction> past) = (new History(Members, days.Length, options, notes), new Scorer(), [], []);
        foreach ((int k, Sample[] samples) in days.Index())
        {
            Members.AdvanceTo(samples[0].To);
            Learn(samples);
            if (options.History)
            {
                history.Record();
                filtered.AddRange(samples.SelectMany(sample => sample.Counts.Zip(Members.Read(sample), (count, read) => Label(Beliefs.Of(count.Time, read.Means), sample, count))));
            }

            if (options.Backtest && k >= 2)
                past.AddRange(Score([.. days.Skip(k + 1).TakeWhile(later => later[0].To <= Members.Time + horizon + 1e-9).SelectMany(later => later)], scorer));
            options.Progress?.Report((k + 1.0) / days.Length);
        }

        Explain(scorer);
        return new Forecast(model, schedule.Last, notes.Frozen())
        {
            Parameters = new OrderedDictionary<string, Belief>(Members.Unknowns.Zip(Members.Parameters, (unknown, values) => KeyValuePair.Create(unknown.Name, Beliefs.Of(Members.Time, values)))).Frozen(),
            ParametersOverTime = history.Parameters,
            ReproductionNumber = options.History ? history.Reproduction?.AsReadOnly() : null,
            Filtered = filtered.AsReadOnly(),
            Ahead = [.. Predict(future).Select(each => each.Prediction)],
            Scores = scorer.Scores,
            Past = past,
        };
    }

    private void Explain(Scorer scorer)
    {
        if (scorer.Scores?.RelativeWis is null)
            notes[scorer.Scores is null ? "scores" : "scores.relative_wis"] = !options.Backtest ? "there was no backtest" : scorer.Scores is null ? "no count lies within the horizon of an earlier one" : "the baseline made no error";
        if (Series.Where(series => series.IsPlain).Select(series => Wording.Quote(series.Name.Text)).ToList() is [_, ..] plain)
            notes["filtered"] = $"with no 'sd' given, the noise of {Wording.List(plain)} is judged from how the counts up to each day scatter";
        if (rescues.Count > 0)
            notes["parameters"] = $"counts were far above all that the members expected on {(rescues.Count == 1 ? "day" : "days")} {Wording.List(rescues.Select(Wording.Number))}, so their infected were raised there";
        if (Members.Unknowns.All(unknown => unknown.Drift == 0))
            notes["forecast"] = "no parameter has a 'drift', so the forecast takes it that nothing will change";

        // A parameter that drifts can recover from such an update, and a fixed one cannot.
        if (wideDays.Count > 0 && Members.Unknowns.All(unknown => unknown.Drift == 0))
        {
            notes["parameters"] = $"on day {Wording.Number(wideDays.Min)} a few members expected many times what most did, which a linear update handles badly, so the parameters may be wrong and too sure; "
                + "give each a smaller 'sd', such as a few of the standard errors of 'brote fit', or a 'drift'" + (notes.TryGetValue("parameters", out string? more) ? $". Also, {more}" : "");
            options.Warn?.Invoke(new Diagnostic(Code.DoubtfulEstimate, Members.Unknowns[0].Place, notes["parameters"]));
        }

        foreach (Unknown unknown in Members.Unknowns.Where(unknown => unknown.Sd is null))
            notes[$"parameters.{unknown.Name}"] = $"with no 'sd' given, its first spread is {Wording.Number(Members.FirstSpread(unknown))}";
    }

    /// <summary>The rows that a series would have after the last observation, in each patch that it has had.</summary>
    private IEnumerable<Sample> Continue(IGrouping<int, Sample> seen)
    {
        (ObservedSeries series, double last, int[] patches) = (Series[seen.Key], seen.Last().To, [.. seen.SelectMany(sample => sample.Counts).Select(count => count.Patch).Distinct().Order()]);
        for (double step = Math.Floor((schedule.Last - last) / series.Spacing + 1e-9) + 1; last + step * series.Spacing <= schedule.Last + horizon + 1e-9; step++)
        {
            double to = ObservedSeries.Tidy(last + step * series.Spacing), from = Math.Max(0, ObservedSeries.Tidy(to - series.Period));
            yield return new Sample(seen.Key, from, to, Array.ConvertAll(patches, patch => new Count(from, to, series.MarksStart ? from : to, patch, double.NaN, 0)));
        }
    }

    private void Learn(Sample[] samples)
    {
        (List<Innovation> innovations, double[] costs) = ([], new double[Members.Count]);
        var readings = Array.ConvertAll(samples, Members.Read);
        for (int k = 0; options.Inflation is null && k < samples.Length; k++)
        {
            if (new Rescue(Members, options.Seed).Apply(samples[k], readings[k]))
            {
                readings = Array.ConvertAll(samples, Members.Read);
                rescues.Add(Members.Time);
            }
        }

        foreach ((Sample sample, (double[], double[])[] read) in samples.Zip(readings))
        {
            ObservedSeries series = Series[sample.Series];
            foreach ((Count count, (double[] means, double[] spreads)) in sample.Counts.Zip(read))
            {
                Track track = tracks[(sample.Series, count.Patch)] = tracks.GetValueOrDefault((sample.Series, count.Patch)) ?? new Track(series, inPeople: Members.Model.Initial.Sum(cells => cells.Sum()) >= 2);
                track.Add(count);

                // A count far above the mean shows that the mean, and with it the variance, is too low.
                double mean = Spans.Sum(means) / means.Length, level = series.Noise == Noise.Normal ? mean : Math.Max(mean, count.Value / 4);
                double[] variances = series.IsPlain ? [track.Sd * track.Sd] : spreads;
                double precision = 0;
                foreach (ref double variance in variances.AsSpan())
                    precision += 1 / (variance = series.IsPlain ? variance : Likelihood.Variance(series.Noise, level, variance));
                Spans.Affine(means, 1, means, -mean);
                innovations.Add(new Innovation(count.Patch, count.Value - mean, means, variances.Length / precision));
                if (innovations[^1] is var seen && seen.Spread > Math.Max(mean * mean, 10 * seen.Variance) && !series.AllowsNegative)
                    wideDays.Add(Members.Time);
                if (series.Spread is not null && corrector.IsNoise.Contains(true))
                    NoiseParameter.Weigh(innovations[^1], variances, costs);
            }
        }

        try
        {
            corrector.Apply([.. innovations]);
        }
        catch (NoAnswerException failure)
        {
            throw new ComputationException(Code.SolverFailed, model.Draft.Origin, $"the filter fails on day {Wording.Number(Members.Time)}, as {failure.Message}; narrow 'min', 'max' and 'drift' under 'estimate'");
        }

        foreach (int k in Enumerable.Range(0, Members.Unknowns.Length).Where(k => corrector.IsNoise[k]))
            NoiseParameter.Update(Members.Parameters[k], Members.Unknowns[k], costs);
    }

    private Prediction Label(Belief belief, Sample sample, Count count) => new(belief, Series[sample.Series].Name.Text, count.Patch < 0 ? null : model.Cells.Patches!.Ids[count.Patch]);

    /// <summary>Runs the members on to some later samples, and leaves them there.</summary>
    private List<(int Series, Count Count, Prediction Prediction)> Predict(IEnumerable<Sample> samples)
    {
        (double origin, List<(int, Count, Prediction)> found) = (Members.Time, []);
        foreach (Sample sample in samples)
        {
            Members.AdvanceTo(sample.To);
            (ObservedSeries series, (double[] Means, double[] Spreads)[] read) = (Series[sample.Series], Members.Read(sample));
            double lastDay = series.MarksStart ? Math.Min(1, series.Period) : 0;
            int[] known = [.. Enumerable.Range(0, read.Length).Where(k => tracks.ContainsKey((sample.Series, sample.Counts[k].Patch)))];
            found.AddRange(Slices.Map(options.Threads, known.Length, n =>
            {
                (Count count, (double[] means, double[] spreads)) = (sample.Counts[known[n]], read[known[n]]);
                ulong key = CounterRandom.Branch(CounterRandom.Branch(~options.Seed, BitConverter.DoubleToInt64Bits(sample.To)), (long)count.Patch * Series.Count + sample.Series);
                Belief belief = Beliefs.WithNoise(count.Time, series, means, series.IsPlain ? Spans.Filled(means.Length, tracks[(sample.Series, count.Patch)].Sd) : spreads, key);
                return (sample.Series, count, Label(belief, sample, count) with { Span = (origin - lastDay, sample.To - lastDay, (int)Math.Ceiling((sample.To - origin) / series.Spacing - 1e-9)) });
            }));
        }

        return found;
    }

    private IEnumerable<Prediction> Score(Sample[] later, Scorer scorer)
    {
        Action restore = Members.Remember();
        List<(int Series, Count Count, Prediction Prediction)> made = Predict(later);
        restore();
        var byTrack = made.GroupBy(each => (each.Series, each.Count.Patch)).ToList();
        foreach ((var own, double[][] rivals) in byTrack.Zip(Slices.Map(options.Threads, byTrack.Count, k => tracks[byTrack[k].Key].Baseline(byTrack[k].Select(each => each.Count.To)).ToArray())))
        {
            foreach (((_, Count count, Prediction prediction), double[] rival) in own.Zip(rivals))
                scorer.Add(prediction.Quantiles, rival, count.Value);
        }

        return made.Select(each => each.Prediction);
    }
}
