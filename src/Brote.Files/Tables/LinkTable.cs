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
    // Read by position, "destination, origin, people" would send everyone the wrong way.
    private static readonly string[][] Ends =
        [["from", "to"], ["origin", "destination"], ["origen", "destino"], ["origem", "destino"], ["source", "target"], ["home", "work"], ["desde", "hasta"]];

    private static readonly string[] ValueNames = ["value", "share", "rate", "people", "count", "commuters", "flow", "contacts"];

    public bool IsHeader(string[] cells) => stated is not null ? WantedColumn.AllIn(stated)(cells) : NamedEnds(cells) is not null || IsSquare(cells);

    /// <param name="grid">The cells.</param>
    /// <param name="options">What the model says about the table.</param>
    /// <param name="away">See <see cref="LinkList.Finish"/>.</param>
    /// <param name="reports">Takes what was understood.</param>
    /// <param name="problems">Takes the mistakes in rows.</param>
    /// <exception cref="InputException">The table's header or rows cannot be found.</exception>
    public SparseMatrix Read(Grid grid, TableOptions options, double away, List<TableReport> reports, Problems problems)
    {
        int header = stated is not null ? Table.WithColumns(grid, options, stated).HeaderRow : Table.FindHeader(grid, IsHeader);
        if (Table.FindHeader(grid, IsLink) is var firstLink && stated is null && (header < 0 || (firstLink >= 0 && firstLink < header)))
            header = PlainHeader(grid, firstLink);

        bool square = stated is null && header >= 0 && NamedEnds(grid.Cells(header)) is null && IsSquare(grid.Cells(header));
        var table = new Table(grid, header, options, lacksCorner: square && IsId(grid.Text(header, 0)) && header + 1 < grid.Rows && grid.Width(header + 1) == grid.Width(header) + 1);
        var links = new LinkList(kind, strata, skipUnknown, grid.PlaceOf, problems, square ? 0 : grid.Rows);
        string layout = square ? ReadSquare(table, links, problems) : ReadLong(table, links, problems);
        SparseMatrix matrix = links.Finish(away);
        reports.Add(table.Report(kind.ToString().ToLowerInvariant(), layout, $"{Wording.Count(matrix.Entries, "link")}; the values add up to {Wording.Number(links.Total)}"));
        return matrix;
    }

    private static string[]? NamedEnds(string[] cells) => Array.Find(Ends, ends => Array.TrueForAll(ends, end => Array.Exists(cells, cell => Table.SameHeader(cell, end))));

    /// <summary>The header of a long table with names of its own: the first full row above the links, or −1 if they start at once.</summary>
    private static int PlainHeader(Grid grid, int firstLink)
    {
        bool IsFull(string[] cells) => cells is [[not '#', ..], [_, ..], [_, ..], ..];
        int full = Table.FindHeader(grid, IsFull);
        return full < 0 ? throw new InputException(Code.MissingColumn, grid.PlaceOf(0, 0), "a table of links needs three columns (from, to and a value), or a header of ids for a square table")
            : full == firstLink || Numeral.Fits(grid.Span(full, 2)) ? full - 1
            : full;
    }

    private static int[] Sample(Table table) => [.. Enumerable.Range(table.HeaderRow + 1, Math.Min(50, table.Grid.Rows - table.HeaderRow - 1))];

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
        int[] sample = Sample(table);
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
        (int from, int to, int value) = Columns(table);
        (table.IdColumns, int errors) = ([from, to], problems.ErrorCount);
        table.PickRows(from, row => Numeral.Fits(grid.Span(row, value)) || (IsId(grid.Text(row, from)) && IsId(grid.Text(row, to))), problems);
        DropTotals(table, from, to);
        if (problems.ErrorCount == errors && table.Survey(value).Mark(kind == LinkKind.Commuters, problems) is { } mark)
        {
            foreach (int row in table.Rows)
                links.Add(links.Find(grid.Span(row, from), row, from), links.Find(grid.Span(row, to), row, to), table.Number(row, value, mark, problems), row, value);
        }

        return $"long: from {Wording.Quote(table.Headers[from])} to {Wording.Quote(table.Headers[to])}, with the value in {Wording.Quote(table.Headers[value])}";
    }

    private (int From, int To, int Value) Columns(Table table)
    {
        if (stated is not null)
            return (table.Require(stated[0]), table.Require(stated[1]), table.Require(stated[2]));

        Grid grid = table.Grid;
        int[] sample = Sample(table);
        (int from, int to) = NamedEnds(table.Headers) is { } ends ? (table.Find(ends[0]), table.Find(ends[1])) : (0, 1);
        List<int> others = [.. Enumerable.Range(0, table.Headers.Length).Where(column => column != from && column != to && table.Headers[column].Length > 0)];
        others.RemoveAll(column => table.Options.Where.Any(filter => Table.SameHeader(table.Headers[column], filter.Column.Text)));
        if (others.Count > 1 && others.FindAll(column => sample.Any(row => Numeral.Fits(grid.Span(row, column)))) is [_, ..] numeric)
            others = numeric;

        if (others.Count == 0)
            throw new InputException(Code.MissingColumn, table.HeaderPlace(0), "this table of links has no column of values beside from and to; add one");

        // Among several columns of numbers, the value is the one that is called so, or else the third.
        List<int> called = others.FindAll(column => ValueNames.Contains(table.Headers[column].ToLowerInvariant()));
        int value = others.Count == 1 ? others[0] : called.Count == 1 ? called[0] : (from, to) == (0, 1) && others.Contains(2) ? 2 : -1;
        bool misplaced = NamedEnds(table.Headers) is null && sample.Length > 0 && !(sample.Any(row => IsId(grid.Text(row, 0))) && sample.Any(row => IsId(grid.Text(row, 1))))
            && others.Exists(column => sample.All(row => IsId(grid.Text(row, column))));
        return value >= 0 && !misplaced ? (from, to, value)
            : throw new InputException(Code.MissingColumn, table.HeaderPlace(0), $"cannot tell which of {Wording.List(table.Headers.Where(header => header.Length > 0))} are from, to and the value; "
                + "name them in that order with 'columns: [a, b, c]' beside the table");
    }
}
