using Brote.Errors;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Files.Tables;

/// <summary>Reads a table of links, long or square.</summary>
/// <param name="kind">What its numbers are.</param>
/// <param name="strata">The patches or groups that its ids name.</param>
/// <param name="stated">The columns of from, to and value, if the model names them.</param>
/// <param name="skipUnknown">Leaves out the links whose ids are unknown.</param>
internal sealed class LinkTable(LinkKind kind, Strata strata, WantedColumn[]? stated, bool skipUnknown)
{
    public bool IsHeader(string[] cells) => stated is not null ? WantedColumn.AllIn(stated)(cells) : LinkColumns.NamesEnds(cells) || IsSquare(cells);

    /// <param name="grid">The cells.</param>
    /// <param name="options">What the model says about the table.</param>
    /// <param name="away">See <see cref="LinkList.Finish"/>.</param>
    /// <param name="reports">Takes what was understood.</param>
    /// <param name="problems">Takes the mistakes in rows.</param>
    /// <exception cref="InputException">The table's header or rows cannot be found.</exception>
    public SparseMatrix Read(Grid grid, TableOptions options, double away, List<TableReport> reports, Problems problems)
    {
        int header = stated is not null ? Table.WithColumns(grid, options, stated).HeaderRow : Table.FindHeader(grid, IsHeader);
        bool IsNames(string[] cells) => cells.Count(cell => cell.Length > 0) >= 3 && !cells[0].StartsWith('#') && !cells.Any(cell => IsId(cell) || Numeral.Fits(cell));

        // With numbers for ids, a row of data can pass for the header of a square table.
        if (stated is null && Table.FindHeader(grid, IsNames) is >= 0 and int names && (header < 0 ? grid.IsEmpty(names, 0) : names < header && Numeral.Fits(grid.Span(header, 0))))
            header = names;
        else if (Table.FindHeader(grid, IsLink) is var firstLink && stated is null && (header < 0 || (firstLink >= 0 && firstLink < header)))
            header = PlainHeader(grid, firstLink);

        bool square = stated is null && header >= 0 && !LinkColumns.NamesEnds(grid.Cells(header)) && IsSquare(grid.Cells(header));
        var table = new Table(grid, header, options, lacksCorner: square && IsId(grid.Text(header, 0)) && header + 1 < grid.Rows && grid.Width(header + 1) == grid.Width(header) + 1);
        var links = new LinkList(kind, strata, skipUnknown, grid.PlaceOf, problems, square ? 0 : grid.Rows);
        string layout = square ? ReadSquare(table, links, problems) : ReadLong(table, links, problems);
        SparseMatrix matrix = links.Finish(away);
        reports.Add(table.Report(kind.ToString().ToLowerInvariant(), layout, $"{Wording.Count(matrix.Entries, "link")}; the values add up to {Wording.Number(links.Total)}"));
        return matrix;
    }

    /// <summary>The header of a long table with names of its own: the first full row above the links, or −1 if they start at once.</summary>
    private static int PlainHeader(Grid grid, int firstLink)
    {
        bool IsFull(string[] cells) => cells is [[not '#', ..], [_, ..], [_, ..], ..];
        int full = Table.FindHeader(grid, IsFull);
        return full < 0 ? throw new InputException(Code.MissingColumn, grid.PlaceOf(0, 0), "a table of links needs three columns (from, to and a value), or a header of ids for a square table")
            : full == firstLink || Numeral.Fits(grid.Span(full, 2)) ? full - 1
            : full;
    }

    /// <summary>Repeated pairs add up, so rows for men, women and their total would count everyone twice.</summary>
    private static void RefuseSubtotals(Table table, int[] used, Problems problems)
    {
        foreach (int column in Enumerable.Range(0, table.Headers.Length).Except(used))
        {
            bool IsLabel(int row) => Totals.IsLabel(table.Grid.Span(row, column));
            if (table.Rows.FindIndex(IsLabel) is >= 0 and int first && !table.Rows.TrueForAll(IsLabel))
            {
                problems.Add(Code.TotalsRow, table.Grid.PlaceOf(table.Rows[first], column),
                    $"this row looks like the total of others, and would be added to them; keep just such rows with 'where: {{ {table.Headers[column]}: {table.Grid.Text(table.Rows[first], column)} }}', or remove them");
            }
        }
    }

    private bool IsId(string cell) => cell.Length > 0 && (strata.Find(cell) >= 0 || strata.FindMangled(cell) is not null);

    private bool IsLink(string[] cells) => cells is [var from, var to, var value, ..] && IsId(from) && IsId(to) && Numeral.Fits(value) && !(IsId(value) && cells.Length > 3);

    /// <summary>Every header after the first is an id. Half will do, so that a misspelt one is reported as such.</summary>
    private bool IsSquare(string[] cells)
    {
        string[] headers = [.. cells.Skip(1).Where(cell => cell.Length > 0 && !Totals.IsLabel(cell))];
        int ids = headers.Count(IsId);
        return ids > 0 && !IsLink(cells) && (ids == headers.Length || ((!IsId(cells[0]) || headers.Length == ids + 1 && !headers.Any(cell => !IsId(cell) && Numeral.Fits(cell))) && (2 * ids >= headers.Length || (skipUnknown && ids > 1)) && !(headers.Length == 2 && Numeral.Fits(headers[1]))));
    }

    private bool IsTotal(Table table, int row, int column) => Totals.IsLabel(table.Grid.Span(row, column)) && strata.Find(table.Grid.Span(row, column)) < 0;

    private void DropTotals(Table table, params int[] columns) => table.Rows.RemoveAll(row =>
    {
        foreach (int column in columns)
        {
            if (IsTotal(table, row, column))
            {
                table.Skip(row, "of totals");
                return true;
            }
        }

        return false;
    });

    private string ReadSquare(Table table, LinkList links, Problems problems)
    {
        Grid grid = table.Grid;
        int[] sample = table.Sample;
        bool HasNumbers(int column) => sample.Any(row => Numeral.Fits(grid.Span(row, column)));

        // The rows' ids stand first, unless the columns have been reordered. A column of remarks is no patch.
        int key = Enumerable.Range(0, table.Headers.Length).FirstOrDefault(column => !IsId(table.Headers[column]) && sample.Any(row => IsId(grid.Text(row, column))));
        key = sample.Any(row => IsId(grid.Text(row, 0))) && !(IsId(table.Headers[0]) && key > 0) ? 0 : key;
        int[] columns = [.. Enumerable.Range(0, table.Headers.Length).Where(column => column != key && table.Headers[column] is { Length: > 0 } id
            && (IsId(id) || (!Totals.IsLabel(id) && HasNumbers(column))))];
        table.IdColumns = [key];
        table.PickRows(key, row => IsId(grid.Text(row, key)) || columns.Any(column => Numeral.Fits(grid.Span(row, column))), problems);
        DropTotals(table, key);
        int[] targets = Array.ConvertAll(columns, column => links.Find(table.Headers[column], table.HeaderRow, column));
        HashSet<int> sources = [], seen = [];
        foreach (int k in Enumerable.Range(0, columns.Length).Where(k => targets[k] >= 0 && !seen.Add(targets[k])))
            problems.Add(Code.InvalidId, table.HeaderPlace(columns[k]), $"{Wording.Quote(table.Headers[columns[k]])} has two columns in this square table; keep one");

        char? mark = new NumberColumn(table, columns).Mark(kind == LinkKind.Commuters, problems);
        foreach (int row in mark is null ? [] : table.Rows)
        {
            int from = links.Find(grid.Span(row, key), row, key);
            if (from >= 0 && !sources.Add(from))
                problems.Add(Code.InvalidId, grid.PlaceOf(row, key), $"{Wording.Quote(strata.Ids[from])} has two rows in this square table; keep one");
            for (int k = 0; k < columns.Length; k++)
            {
                // A blank or a dash is how a matrix says "no link", but every group has some contacts, or 0, with every other.
                if (grid.Span(row, columns[k]) is not ("" or "-" or "–") || (kind == LinkKind.Contacts && grid.Inline is null) || grid.BlanksMayBeErrors)
                    links.Add(from, targets[k], table.Number(row, columns[k], mark!.Value, problems), row, columns[k]);
            }
        }

        if (kind == LinkKind.Contacts && mark is not null && !problems.HasErrors && Enumerable.Range(0, strata.Count).FirstOrDefault(group => !sources.Contains(group) || !seen.Contains(group), -1) is >= 0 and int absent)
            problems.Add(Code.MissingColumn, table.HeaderPlace(0), $"the group {Wording.Quote(strata.Ids[absent])} lacks a row or a column in this square table; add it, with zeros if it has no contacts");
        return "square, with each row as 'from'";
    }

    private string ReadLong(Table table, LinkList links, Problems problems)
    {
        Grid grid = table.Grid;
        (int from, int to, int value) = stated is null ? LinkColumns.Find(table, IsId, problems) : (table.Require(stated[0]), table.Require(stated[1]), table.Require(stated[2]));
        (table.IdColumns, int errors) = ([from, to], problems.ErrorCount);
        table.PickRows(from, row => Numeral.Fits(grid.Span(row, value)) || (IsId(grid.Text(row, from)) && IsId(grid.Text(row, to))), problems);
        DropTotals(table, from, to);
        RefuseSubtotals(table, [from, to, value], problems);
        if (problems.ErrorCount == errors && table.Survey(value).Mark(kind == LinkKind.Commuters, problems) is { } mark)
        {
            foreach (int row in table.Rows)
                links.Add(links.Find(grid.Span(row, from), row, from), links.Find(grid.Span(row, to), row, to), table.Number(row, value, mark, problems), row, value);
        }

        return $"long: from {Wording.Quote(table.Headers[from])} to {Wording.Quote(table.Headers[to])}, with the value in {Wording.Quote(table.Headers[value])}";
    }
}
