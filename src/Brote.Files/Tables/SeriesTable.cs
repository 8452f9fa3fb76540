using Brote.Errors;

namespace Brote.Files.Tables;

/// <summary>Reads a column of values against a column of days or dates.</summary>
/// <param name="time">The column of days or dates.</param>
/// <param name="value">The column of values.</param>
/// <param name="skipMissing">Leaves out the rows that have no value.</param>
internal sealed class SeriesTable(WantedColumn time, WantedColumn value, bool skipMissing)
{
    public static bool IsMissing(ReadOnlySpan<char> cell) => cell is "" or "NA" or "N/A" or "#N/A" or "n/a" or "na" or "NaN" or "nan";

    /// <summary>Picks out the rows that have a time or a value, less one of totals at the end.</summary>
    public static void PickRows(Table table, int times, int values, Problems problems)
    {
        Grid grid = table.Grid;
        table.PickRows(times, row => TimeColumn.Fits(grid.Text(row, times)) || Numeral.Fits(grid.Span(row, values)), problems);
        if (table.Rows is [_, .., int last] && (Totals.IsLabel(grid.Span(last, times)) || (grid.IsEmpty(last, times) && Totals.IsLabel(grid.Span(last, 0)))))
        {
            table.Skip(last, "of totals");
            table.Rows.RemoveAt(table.Rows.Count - 1);
        }
    }

    public bool IsHeader(string[] cells) => WantedColumn.AllIn(time, value)(cells);

    /// <returns>The days from the start, rising, with their values; or null after reporting mistakes.</returns>
    /// <exception cref="InputException">The table's header or rows cannot be found.</exception>
    public double[][]? Read(string role, Grid grid, TableOptions options, DateOnly? start, List<TableReport> reports, Problems problems)
    {
        var table = Table.WithColumns(grid, options, time, value);
        (int times, int values, int errors) = (table.Require(time), table.Require(value), problems.ErrorCount);
        table.IdColumns = [times];
        PickRows(table, times, values, problems);
        DropMissing(table, values, problems);
        if (problems.ErrorCount > errors || (TimeColumn.Read(table, times, start, problems), table.Numbers(values, problems)) is not ({ } days, { } numbers))
            return null;

        int[] order = [.. Enumerable.Range(0, days.Length).OrderBy(k => days[k])];
        if (Enumerable.Range(1, order.Length - 1).FirstOrDefault(k => days[order[k]] == days[order[k - 1]]) is > 0 and int repeat)
        {
            int row = table.Rows[order[repeat]];
            problems.Add(Code.InvalidSeries, grid.PlaceOf(row, times), $"{Wording.Quote(grid.Text(row, times))} is also the time of line {grid.Line(table.Rows[order[repeat - 1]])}; "
                + "keep one row for each time or, if the table holds several series, pick one with 'where: { column: value }'");
            return null;
        }

        reports.Add(table.Report(role, $"days {Wording.Number(days.Min())} to {Wording.Number(days.Max())}", $"{table.Headers[values]}: from {Wording.Number(numbers.Min())} to {Wording.Number(numbers.Max())}"));
        return [Array.ConvertAll(order, k => days[k]), Array.ConvertAll(order, k => numbers[k])];
    }

    private void DropMissing(Table table, int column, Problems problems)
    {
        bool IsGap(int row) => IsMissing(table.Grid.Span(row, column));
        List<int> missing = table.Rows.FindAll(IsGap);
        if (missing.Count == table.Rows.Count || (missing.Count > 0 && !skipMissing))
        {
            string remedy = missing.Count == table.Rows.Count ? "fill them in, or name another 'column'" : "fill in the gaps, or add 'missing: skip' beside the table to leave those rows out";
            problems.Add(Code.NotANumber, table.Grid.PlaceOf(missing[0], column), $"the column {Wording.Quote(table.Headers[column])} has no value in {Wording.Count(missing.Count, "row")}, first here; {remedy}");
            return;
        }

        missing.ForEach(row => table.Skip(row, "with no value"));
        table.Rows.RemoveAll(IsGap);
        table.Passed += missing.Count;
    }
}
