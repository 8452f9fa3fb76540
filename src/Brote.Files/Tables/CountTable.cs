using Brote.Errors;
using Brote.Models;

namespace Brote.Files.Tables;

/// <summary>Reads a column of counts against a column of days or dates.</summary>
/// <param name="time">The column of days or dates.</param>
/// <param name="patch">The column of patches, if the counts are by patch.</param>
/// <param name="patches">The model's patches.</param>
/// <param name="skipUnknown">Leaves out the rows of other places.</param>
/// <param name="start">The date of day 0.</param>
internal sealed class CountTable(WantedColumn time, WantedColumn? patch, Strata? patches, bool skipUnknown, DateOnly? start)
{
    public Func<string[], bool> IsHeader(WantedColumn value) => WantedColumn.AllIn(Wanted(value));

    /// <returns>The series with its counts, or null after reporting mistakes.</returns>
    /// <exception cref="InputException">The table's header or rows cannot be found.</exception>
    public ObservedSeries? Read(Grid grid, TableOptions options, WantedColumn value, ObservedSeries series, CountRules rules, List<TableReport> reports, Problems problems)
    {
        int errors = problems.ErrorCount;
        var table = Table.WithColumns(grid, options, Wanted(value));
        (int times, int values, int places) = (table.Require(time), table.Require(value), patch is null ? -1 : table.Require(patch));
        (table.IdColumns, table.CountColumn) = (places < 0 ? [times] : [times, places], series.Noise == Noise.Normal ? null : values);
        SeriesTable.PickRows(table, times, values, problems);
        if (places >= 0)
            LeaveOutUnknown(table, places, problems);
        if (problems.ErrorCount > errors || TimeColumn.Read(table, times, start, problems) is not { } days)
            return null;

        int[] rows = [.. table.Rows];
        table.Passed += table.Rows.RemoveAll(row => SeriesTable.IsMissing(grid.Span(row, values)));
        if (table.Numbers(values, problems) is not { } numbers)
            return null;

        Dictionary<int, double> known = table.Rows.Zip(numbers).ToDictionary();
        series = rules.Apply(series with { PlaceOf = row => grid.PlaceOf(row, values) },
            rows.Select((row, k) => new CountRow(days[k], places < 0 ? -1 : patches!.Find(grid.Span(row, places)), known.GetValueOrDefault(row, double.NaN), row)), problems);
        reports.Add(table.Report($"observations of {series.Name}", series.Counts.Count == 0 ? [] :
        [
            $"{Wording.Count(series.Counts.Count, "observation")} on days {Wording.Number(series.Counts[0].Time)} to {Wording.Number(series.Counts[^1].Time)}, usually {Wording.Number(series.Spacing)} apart"
                + (series.CountsFlows ? $", each counting {(rules.IsCumulative || rules.PeriodIsGap ? "the days since the one before" : Wording.Count(series.Period, "day"))}" : ""),
            $"from {Wording.Number(series.Counts.Min(count => count.Value))} to {Wording.Number(series.Counts.Max(count => count.Value))}, and {Wording.Number(series.Counts.Sum(count => count.Value))} in all",
        ]));
        return series;
    }

    private WantedColumn[] Wanted(WantedColumn value) => patch is null ? [time, value] : [time, patch, value];

    private void LeaveOutUnknown(Table table, int places, Problems problems)
    {
        bool IsUnknown(int row) => patches!.Find(table.Grid.Span(row, places)) < 0;
        List<int> strays = table.Rows.FindAll(IsUnknown), firsts = [.. strays.DistinctBy(row => table.Grid.Text(row, places))];
        if (strays.Count > 0 && skipUnknown && strays.Count < table.Rows.Count)
        {
            problems.Add(Code.RowsSkipped, table.Grid.PlaceOf(strays[0], places), $"left out {Wording.Count(strays.Count, "row")} of places that are no patch: {Wording.List(firsts.Select(row => table.Grid.Text(row, places)), 6)}");
            table.Passed += table.Rows.RemoveAll(IsUnknown);
            return;
        }

        foreach (int row in firsts.Take(100))
            problems.Add(Code.UnknownId, table.Grid.PlaceOf(row, places), patches!.ExplainUnknown(table.Grid.Text(row, places), "add it to the patches, or leave such rows out with 'unknown: skip'"));
    }
}
