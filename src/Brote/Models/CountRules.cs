using Brote.Errors;
using static Brote.Models.ObservedSeries;

namespace Brote.Models;

/// <summary>A row of a table of counts as it was read. Its value is NaN if it has none.</summary>
internal sealed record CountRow(double Time, int Patch, double Value, int Row);

/// <summary>Turns the rows of a series into its observations, as the keys beside it say.</summary>
internal sealed record CountRules
{
    /// <summary>The days that a row counts. Left null, it is the usual spacing of the rows.</summary>
    public double? Period { get; init; }

    /// <summary>Each row counts the days since the one before it.</summary>
    public bool PeriodIsGap { get; init; }

    public bool IsCumulative { get; init; }

    public bool SkipsNegative { get; init; }

    public bool SkipsEarly { get; init; }

    public bool SumsRepeated { get; init; }

    /// <summary>The series with its counts. After a mistake, which goes to <paramref name="problems"/>, they are a stand-in.</summary>
    public ObservedSeries Apply(ObservedSeries series, IEnumerable<CountRow> rows, Problems problems)
    {
        CheckSettings(series, problems);
        List<CountRow>[] patches = [.. rows.GroupBy(row => row.Patch).Select(patch => Merge(series, [.. patch.OrderBy(row => row.Time)], problems))];
        double? ofRows = Usual(patches.SelectMany(Gaps)), ofValues = Usual(patches.SelectMany(patch => Gaps(patch.FindAll(row => !double.IsNaN(row.Value)))));
        double period = !series.CountsFlows ? 0 : Period ?? (IsCumulative ? ofValues : ofRows) ?? 1;
        List<Count> counts = [.. patches.SelectMany(patch => IsCumulative ? Differences(series, patch, period) : Windows(series, patch, period))];
        if (!patches.Any(patch => patch.Exists(row => !double.IsNaN(row.Value))))
            problems.Add(Code.InvalidObservation, series.PlaceOf(patches[0][0].Row), $"the series {Wording.Quote(series.Name.Text)} has no value in this row or any other; fill some in, or take it out of 'series'");
        else if (series.CountsFlows && Period is null && !PeriodIsGap && !IsCumulative)
            WarnIfUneven(series, patches, period, ofRows is null ? null : ofValues ?? period, problems);

        LeaveOutEarly(series, counts, problems);
        LeaveOutNegative(series, counts, problems);
        return series with { Counts = [.. counts.OrderBy(count => count.To).ThenBy(count => count.Patch)], Spacing = ofValues ?? ofRows ?? Period ?? 1, Period = period };
    }

    private static IEnumerable<double> Gaps(List<CountRow> rows) => rows.Zip(rows.Skip(1), (before, after) => Tidy(after.Time - before.Time));

    private static double? Usual(IEnumerable<double> gaps) => gaps.GroupBy(gap => gap).OrderByDescending(equal => equal.Count()).ThenBy(equal => equal.Key).FirstOrDefault()?.Key;

    /// <summary>A missing row makes one long gap. Several alike in a row mean that the counts changed from daily to weekly, or the like. A short one makes periods overlap.</summary>
    private static void WarnIfUneven(ObservedSeries series, List<CountRow>[] patches, double period, double? ofValues, Problems problems)
    {
        CountRow? first = patches.SelectMany(patch => patch.Skip(3).Where((_, k) => Gaps(patch.GetRange(k, 4)).Distinct().ToList() is [var gap] && gap != period)).FirstOrDefault()
            ?? patches.SelectMany(patch => patch.Skip(1).Where((row, k) => Tidy(row.Time - patch[k].Time) < period)).FirstOrDefault();
        if (first is not null || ofValues != period)
        {
            problems.Add(Code.DoubtfulCounts, series.PlaceOf((first ?? patches[0][0]).Row), $"each row of {Wording.Quote(series.Name.Text)} is read as counting {Wording.Count(period, "day")}, but "
                + $"{(ofValues is null ? "no other row shows that" : first is null ? $"its values are {Wording.Count(ofValues.Value, "day")} apart" : "here the rows are spaced otherwise")}; "
                + "state the days with 'period', or write 'period: gap' for those since the row before");
        }
    }

    private void CheckSettings(ObservedSeries series, Problems problems)
    {
        Place place = series.Name.Place;
        if (Period is not (null or (>= 1e-6 and < 1e9)))
            problems.Add(Code.ValueOutOfRange, place, $"the period is {Wording.Number(Period.Value)}; it is the days that a row counts, and must be more than 0");
        if (IsCumulative && !series.CountsFlows)
            problems.Add(Code.InvalidObservation, series.Expect.Place, "a running total is read as the counts between its rows, so 'expect' needs new(flow); to compare the totals themselves with a compartment, remove 'cumulative'");
        else if (IsCumulative && (Period is not null || PeriodIsGap))
            problems.Add(Code.ConflictingKeys, place, "a running total counts the days since its last value; remove 'period'");
        if (series.Noise == Noise.NegativeBinomial ? series.Spread is null : series is { Noise: Noise.Poisson, Spread: not null })
            problems.Add(Code.InvalidObservation, place, series.Spread is null ? "negative-binomial noise needs its size; add one such as size: 10, or a parameter to estimate" : "Poisson noise has no sd or size; remove it");
        if (series.AllowsNegative && series.Noise != Noise.Normal)
            problems.Add(Code.ConflictingKeys, place, "only normal noise can give a negative value; write 'negative: skip' in place of 'keep'");
    }

    private List<CountRow> Merge(ObservedSeries series, List<CountRow> rows, Problems problems)
    {
        List<CountRow> merged = [];
        foreach (CountRow row in rows)
        {
            if (merged is not [.., var last] || last.Time != row.Time)
            {
                merged.Add(row);
            }
            else if (SumsRepeated)
            {
                merged[^1] = last with { Value = last.Value + row.Value };
            }
            else
            {
                problems.Add(Code.InvalidObservation, series.PlaceOf(row.Row), $"this row has the same time as {(series.PlaceOf(last.Row).Line is > 0 and int line ? $"line {line}" : "an earlier one")}; "
                    + "remove one, pick rows with 'where: { column: value }', name a 'patch' column, or add them up with 'repeated: sum'");
            }
        }

        return merged;
    }

    private IEnumerable<Count> Windows(ObservedSeries series, List<CountRow> rows, double period)
    {
        for (int k = 0, side = series.MarksStart ? 1 : -1; k < rows.Count; k++)
        {
            CountRow row = rows[k];
            double days = PeriodIsGap && period > 0 && k + side >= 0 && k + side < rows.Count ? Math.Abs(rows[k + side].Time - row.Time) : period;
            if (!double.IsNaN(row.Value))
                yield return new Count(Tidy(series.MarksStart ? row.Time : row.Time - days), Tidy(series.MarksStart ? row.Time + days : row.Time), row.Time, row.Patch, row.Value, row.Row);
        }
    }

    /// <summary>The first total counts from the model's start, unless it is taken there or before.</summary>
    private static IEnumerable<Count> Differences(ObservedSeries series, List<CountRow> rows, double period)
    {
        (double from, double total) = (0, 0);
        foreach (CountRow row in rows.Where(row => !double.IsNaN(row.Value)))
        {
            double to = Tidy(row.Time + (series.MarksStart ? period : 0));
            if (to != 0)
                yield return new Count(Math.Min(from, to), to, row.Time, row.Patch, row.Value - total, row.Row);
            (from, total) = (to, row.Value);
        }
    }

    private void LeaveOutEarly(ObservedSeries series, List<Count> counts, Problems problems)
    {
        List<Count> early = counts.FindAll(count => count.Time < 0), straddling = counts.FindAll(count => count.Time >= 0 && count.From < 0);
        if (early.Count > 0 && !SkipsEarly)
        {
            problems.Add(Code.InvalidObservation, series.PlaceOf(early[0].Row), $"this row is on day {Wording.Number(early[0].Time)}, before the model starts"
                + $"{(early.Count > 1 ? $", like {Wording.Count(early.Count - 1, "other")}" : "")}; start the model sooner, or leave such rows out with 'early: skip'");
        }
        else if (straddling.Count > 0 && !SkipsEarly)
        {
            problems.Add(Code.DoubtfulCounts, series.PlaceOf(straddling[0].Row), $"this row counts days from before the model starts, so it is left out"
                + $"{(straddling.Count > 1 ? $", like {Wording.Count(straddling.Count - 1, "other")}" : "")}; start the model {Wording.Count(-straddling.Min(count => count.From), "day")} sooner, or add 'early: skip'");
        }

        counts.RemoveAll(count => count.From < 0);
    }

    private void LeaveOutNegative(ObservedSeries series, List<Count> counts, Problems problems)
    {
        foreach (Count count in series.AllowsNegative || SkipsNegative ? [] : counts.FindAll(count => count.Value < 0))
        {
            problems.Add(Code.InvalidObservation, series.PlaceOf(count.Row), (IsCumulative ? $"the running total falls by {Wording.Number(-count.Value)} here" : $"the count {Wording.Number(count.Value)} is negative")
                + $"; correct it, or leave it out with 'negative: skip'{(series.Noise == Noise.Normal ? ", or take it as it is with 'negative: keep'" : "")}");
        }

        counts.RemoveAll(count => count.Value < 0 && !series.AllowsNegative);
    }
}
