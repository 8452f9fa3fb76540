using Brote.Errors;

namespace Brote.Files.Tables;

/// <summary>Tells the rows of data under a header from the units, comments and footnotes among them.</summary>
/// <remarks>It errs towards data: a row that is kept by mistake ends in an error that names it, but one that is dropped would not.</remarks>
internal static class RowKinds
{
    private const int MostUnitRows = 3;

    private static readonly string[] UnitWords = ["-", "text", "texto", "string", "code", "código", "id", "unit", "units", "unidad", "unidades", "date", "days", "días", "yyyy-mm-dd", "dd/mm/yyyy"];

    /// <summary>Fills the table's list of rows, and notes what is left out.</summary>
    /// <param name="table">A table with its header found.</param>
    /// <param name="key">The column that says what a row is about.</param>
    /// <param name="hasData">Whether a row has something of the kind that the table is read for.</param>
    /// <param name="problems">Takes the warnings, and the rows that do not line up with the header.</param>
    public static void Sort(Table table, int key, Func<int, bool> hasData, Problems problems)
    {
        Grid grid = table.Grid;
        int first = table.HeaderRow + 1, end = grid.Rows;
        if (grid.Inline is not null)
        {
            table.Rows.AddRange(Enumerable.Range(first, end - first));
            return;
        }

        for (int most = Math.Min(end, first + MostUnitRows); first < most && !hasData(first) && IsUnits(grid, first, key); first++)
            table.Skip(first, "of units");
        end = SkipFootnotes(table, first, hasData, problems);

        bool hashesAreIds = first < end && IsComment(grid, first) && IsComment(grid, end - 1) && hasData(first), warnedOfShort = false;
        int named = Array.FindLastIndex(table.Headers, header => header.Length > 0) + 1;
        table.Rows.Capacity = end - first;
        for (int row = first; row < end; row++)
        {
            if (!hashesAreIds && IsComment(grid, row))
            {
                if (hasData(row))
                    problems.Add(Code.RowsSkipped, grid.PlaceOf(row, 0), "this row starts with #, so it is left out as a comment; remove the # if it is data");
                table.Skip(row, "of comment");
            }
            else if (table.HeaderRow >= 0 && grid.Span(row, key).SequenceEqual(table.Headers[key]) && grid.Cells(row).SequenceEqual(grid.Cells(table.HeaderRow)))
            {
                table.Skip(row, "repeating the header");
            }
            else
            {
                if (grid.IsText && grid.Width(row) != table.Headers.Length)
                    CheckWidth(table, row, named, ref warnedOfShort, problems);
                table.Rows.Add(row);
            }
        }
    }

    private static bool IsComment(Grid grid, int row) => grid.Span(row, 0) is ['#', ..] and not ("#N/A" or "#NAME?" or FailedFormulas.Uncomputed or [_, >= 'A' and <= 'Z', .., '!']);

    private static bool IsUnits(Grid grid, int row, int key) =>
        grid.Cells(row) is var cells && !cells.Any(cell => Numeral.Fits(cell))
        && (grid.Text(row, key) is "" or ['(' or '[', .., ')' or ']'] and not ['[' or '(', >= '0' and <= '9', ..] || UnitWords.Contains(grid.Text(row, key).ToLowerInvariant()));

    /// <returns>The row at which the notes under the table start.</returns>
    private static int SkipFootnotes(Table table, int first, Func<int, bool> hasData, Problems problems)
    {
        // "Source: INE, 2024" splits into what could be a patch and its population. It is a note unless the ids look like that too.
        Grid grid = table.Grid;
        bool marksTell = first == grid.Rows || !(IsMarked(grid, first) && hasData(first));
        int start = grid.Rows;
        while (start > first && (!hasData(start - 1) || (marksTell && IsMarked(grid, start - 1) && (grid.Text(start - 1, 0).Contains(':') || IsAfterGap(grid, start - 1) || grid.Width(start - 1) != table.Headers.Length))))
            start--;

        // So does "Census of Brazil, 2022" under an empty line, but that could be a village.
        if (start - 1 > first && IsAfterGap(grid, start - 1) && grid.Cells(start - 1) is var last && IsSentence(last) && last.Skip(1).Where(cell => cell.Length > 0).ToArray() is [['1', '9', _, _] or ['2', '0', _, _]])
        {
            problems.Add(Code.RowsSkipped, grid.PlaceOf(--start, 0), "this row is taken for a note of the source and its year; if it is data, remove the empty line above it");
        }

        // Rows that lack their numbers are still data, up to the first that is plainly a note.
        for (; start < grid.Rows; start++)
        {
            string[] filled = Array.FindAll(grid.Cells(start), cell => cell.Length > 0);
            bool afterGap = IsAfterGap(grid, start), inFirstCell = filled.Length == 1 && !grid.IsEmpty(start, 0);
            if (IsMarked(grid, start) || (afterGap && (inFirstCell || IsSentence(filled))))
                break;
            if (IsSentence(filled) && (inFirstCell || grid.Width(start) != table.Headers.Length))
            {
                problems.Add(Code.RowsSkipped, grid.PlaceOf(start, 0), "the table is taken to end here, with a note; if this row is data, fill in its numbers");
                break;
            }
        }

        for (int row = start; row < grid.Rows; row++)
            table.Skip(row, "of notes below");
        return start;
    }

    private static bool IsAfterGap(Grid grid, int row) => row > 0 && grid.Line(row) > grid.Line(row - 1) + 1;

    private static bool IsSentence(string[] cells) => cells[0].Count(' ') >= 2;

    private static bool IsMarked(Grid grid, int row)
    {
        string text = grid.Text(row, 0);
        return text is ['*' or '†' or '©' or '#' or '¹', ..] or ['`', '`', '`', ..] or ['(', _, ')', ..] or [.., ':']
            || (text.IndexOf(':') is > 3 and < 40 and int colon && char.IsLetter(text[0]) && text.AsSpan(colon).Contains(' '));
    }

    private static void CheckWidth(Table table, int row, int named, ref bool warnedOfShort, Problems problems)
    {
        Grid grid = table.Grid;
        int width = grid.Width(row);
        if (width > table.Headers.Length && Enumerable.Range(named, width - named).Any(column => !grid.IsEmpty(row, column)))
        {
            problems.Add(Code.InvalidRow, grid.PlaceOf(row, named), $"this row has {width} fields, but the header has {named}; "
                + (grid.Separator == ',' ? "put quotes round a name or number that holds a comma" : "put quotes round a field that holds the separator"));
        }
        else if (width < named && !warnedOfShort)
        {
            problems.Add(Code.ShortRow, grid.PlaceOf(row, width), $"this row has {Wording.Count(width, "field")}, but the header has {named}, so its last are taken as empty; check that none is missing before them");
            warnedOfShort = true;
        }
    }
}
