using Brote.Errors;
using Brote.Expressions;
using Brote.Models;

namespace Brote.Files.Tables;

/// <summary>Reads a table of patches or of groups.</summary>
/// <param name="noun">"patch", "group" or "place". Places need no ids.</param>
/// <param name="id">The column of ids.</param>
/// <param name="population">The column of people.</param>
internal sealed class StrataTable(string noun, WantedColumn id, WantedColumn population)
{
    public WantedColumn? Name { get; init; }

    public WantedColumn? Latitude { get; init; }

    public WantedColumn? Longitude { get; init; }

    private WantedColumn[] Needed => noun == "place" && id.Stated is null ? [population] : [id, population];

    public bool IsHeader(string[] cells) => WantedColumn.AllIn(Needed)(cells);

    /// <returns>Null after reporting a mistake that leaves no usable ids.</returns>
    /// <exception cref="InputException">The table's header or rows cannot be found.</exception>
    public Strata? Read(Grid grid, TableOptions options, List<TableReport> reports, Problems problems)
    {
        var table = Table.WithColumns(grid, options, Needed);
        bool hasIds = Needed.Length > 1 || table.Find(id.Name) >= 0;
        (int ids, int people, int errors) = (hasIds ? table.Require(id) : Math.Max(0, table.Find(Name?.Name ?? "name")), table.Require(population), problems.ErrorCount);
        (table.IdColumns, table.CountColumn) = ([ids], people);
        table.PickRows(ids, row => Numeral.Fits(grid.Span(row, people)), problems);
        if (problems.ErrorCount > errors)
            return null;

        DropEmptyTotals(table, ids, people);
        double[] sizes = table.Numbers(people, problems) is { } numbers ? Totals.Remove(table, ids, numbers, noun, problems) : [.. table.Rows.Select(_ => 1e15)];
        if (table.Rows.Count == 0)
            throw new InputException(Code.TotalsRow, table.HeaderPlace(0), "the table has nothing but totals; add 'totals: keep' beside it if they are data");

        Dictionary<int, Column> columns = [];
        for (int column = 0; column < table.Headers.Length; column++)
        {
            if ((column != ids || !hasIds) && table.Headers[column].Length > 0)
                columns[column] = column == people ? new Column(Typography.Name(table.Headers[column]), table.HeaderPlace(column), sizes, []) : ReadColumn(table, column);
        }

        int Optional(WantedColumn? stated, params string[] usual) => stated is not null ? table.Require(stated) : usual.Select(table.Find).FirstOrDefault(found => found >= 0, -1);
        int names = Optional(Name, "name");
        var strata = new Strata(noun, [.. table.Rows.Select(row => hasIds ? grid.Text(row, ids) : $"line {grid.Line(row)}")], sizes, [.. columns.Values], (row, inPeople) => grid.PlaceOf(table.Rows[row], inPeople ? people : ids), problems)
        {
            Names = names < 0 ? null : [.. table.Rows.Select(row => Accents.Compose(grid.Text(row, names)))],
            Latitude = columns.GetValueOrDefault(Optional(Latitude, "lat", "latitude", "latitud")),
            Longitude = columns.GetValueOrDefault(Optional(Longitude, "lon", "lng", "long", "longitude", "longitud")),
        };
        reports.Add(table.Report(noun == "patch" ? "patches" : noun + "s", [
            $"{Wording.Count(strata.Count, noun, noun == "patch" ? "patches" : null)} ({Wording.List(strata.Ids, 5)}) with {Wording.Count(sizes.Sum(), "person", "people")}",
            .. columns.Values.Where(column => !column.IsText).Select(Describe)]));
        return strata;
    }

    private static string Describe(Column column) => column.Values is { } values
        ? $"{column.Name}: from {Wording.Number(values.Min())} to {Wording.Number(values.Max())}"
        : $"{column.Name}: not usable as numbers, as line {column.Mistakes[0].Line} shows";

    /// <summary>A totals row whose formulas were saved without their values has nothing to check.</summary>
    private static void DropEmptyTotals(Table table, int ids, int people)
    {
        if (table.Rows is [_, .., int last] && table.Grid.Span(last, people) is "" or FailedFormulas.Uncomputed && table.Grid.Inline is null && (Totals.IsLabel(table.Grid.Span(last, ids)) || Totals.IsLabel(table.Grid.Span(last, 0))))
        {
            table.Skip(last, "of totals");
            table.Rows.RemoveAt(table.Rows.Count - 1);
        }
    }

    private static Column ReadColumn(Table table, int column)
    {
        (string name, Place place, var mistakes) = (Typography.Name(table.Headers[column]), table.HeaderPlace(column), new Problems());
        if (table.Grid.Inline is null && !table.Rows.Exists(row => Numeral.Fits(table.Grid.Span(row, column))))
        {
            table.Number(table.Rows[0], column, '.', mistakes);
            return new Column(name, place, null, mistakes.All, IsText: true);
        }

        double[]? values = table.Numbers(column, mistakes);
        return new Column(name, place, values, mistakes.All, IsText: mistakes.ErrorCount == table.Rows.Count && table.Grid.Inline is not null);
    }
}
