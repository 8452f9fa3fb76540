using Brote.Errors;

namespace Brote.Files.Tables;

/// <summary>Reads a column of days or dates as days from the model's start. Day first or month first is decided for the whole column.</summary>
internal static class TimeColumn
{
    /// <summary>Whether a cell could be in such a column.</summary>
    public static bool Fits(string text) => Numeral.Fits(text) || CalendarDate.Parse(text, 2000) != default;

    /// <summary>The time of each of the table's rows, or null after reporting why not.</summary>
    public static double[]? Read(Table table, int column, DateOnly? start, Problems problems)
    {
        Grid grid = table.Grid;
        string[] cells = [.. table.Rows.Select(row => grid.Text(row, column))];
        Place PlaceOf(int k) => grid.PlaceOf(table.Rows[k], column);
        CalendarDate[] dates = Array.ConvertAll(cells, cell => CalendarDate.Parse(cell, start?.Year ?? 2000));
        if (Math.Max(1, dates.Count(date => date != default)) <= cells.Where((cell, k) => dates[k] == default && Numeral.Fits(cell)).Count())
            return Days(table, column, start, problems);

        int errors = problems.ErrorCount;
        for (int k = 0; k < dates.Length; k++)
        {
            if (dates[k] == default)
                problems.Add(Code.InvalidDate, PlaceOf(k), $"{(cells[k].Length == 0 ? "an empty cell" : Wording.Quote(cells[k]))} is not a date; write one such as 2026-03-16, or remove the row");
        }

        if (start is null)
            problems.Add(Code.InvalidDate, PlaceOf(0), "this table has dates, so the model needs the date of day 0; add 'start' under 'time'");
        if (problems.ErrorCount > errors)
            return null;

        int notDayFirst = Array.FindIndex(dates, date => date.DayFirst is null), notMonthFirst = Array.FindIndex(dates, date => date.MonthFirst is null);
        if (table.Options.DayFirst is null && notDayFirst < 0 && notMonthFirst < 0 && Array.FindIndex(dates, date => date.DayFirst != date.MonthFirst) is >= 0 and int tie)
        {
            problems.Add(Code.AmbiguousDate, PlaceOf(tie), $"{Wording.Quote(cells[tie])} could have its day or its month first, and no row decides it; add 'dates: day-first' or 'dates: month-first' beside the table");
            return null;
        }

        bool dayFirst = table.Options.DayFirst ?? (notDayFirst < 0 || (notMonthFirst >= 0 && notMonthFirst < notDayFirst));
        if ((dayFirst ? notDayFirst : notMonthFirst) is >= 0 and int misfit)
        {
            string reason = table.Options.DayFirst is null ? $"as line {grid.Line(table.Rows[dayFirst ? notMonthFirst : notDayFirst])} does" : "as 'dates' says";
            problems.Add(Code.InvalidDate, PlaceOf(misfit), $"{Wording.Quote(cells[misfit])} cannot have its {(dayFirst ? "day" : "month")} first, {reason}; write all the dates one way");
            return null;
        }

        if (Array.Exists(dates, date => date.DayFirst != date.MonthFirst))
            table.Notes.Add($"dates with the {(dayFirst ? "day" : "month")} first");
        return [.. dates.Select(date => (dayFirst ? date.DayFirst : date.MonthFirst)!.Value - start!.Value.DayNumber)];
    }

    private static double[]? Days(Table table, int column, DateOnly? start, Problems problems)
    {
        double[]? days = table.Numbers(column, problems);
        double first = days?.Min() ?? 0;
        if (first > (start is null ? 1e8 : 20_000))
        {
            string kind = first > 1e8 ? "a Unix time" : first > 1e5 ? "a date or a week without its dashes" : "a spreadsheet's number for a date";
            problems.Add(Code.InvalidDate, table.Grid.PlaceOf(table.Rows[0], column), $"{Wording.Number(days![0])} looks like {kind}, not days from the start; write dates as 2026-03-16 and weeks as 2026-W12, or format the column as dates");
            return null;
        }

        return days;
    }
}
