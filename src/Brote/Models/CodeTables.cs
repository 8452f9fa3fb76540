using Brote.Errors;
using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Models;

/// <summary>Tables that a program gives as lists of rows. A row's place is its number in the list.</summary>
internal static class CodeTables
{
    public static Strata? Strata(string noun, Stratum[] rows, Problems problems)
    {
        string label = $"{noun} table";
        if (rows.Length == 0)
        {
            problems.Add(Code.UnreadableTable, new Place(label), $"the table has no rows; give at least one {noun}");
            return null;
        }

        List<Column> columns = [.. rows.SelectMany(row => row.Columns?.Keys ?? []).Distinct().Select(name => Column(name, rows, label))];
        return new Strata(noun, [.. rows.Select(row => row.Id)], [.. rows.Select(row => row.Population)], columns, (row, _) => new Place(label, row + 1), problems)
        {
            Latitude = columns.Find(column => column.Name == "lat"),
            Longitude = columns.Find(column => column.Name == "lon"),
        };
    }

    public static SparseMatrix? Links(LinkKind kind, Strata? strata, IEnumerable<Link> links, Problems problems) => problems.Attempt(() =>
    {
        var list = new LinkList(kind, Require(strata), skipUnknown: false, (row, _) => new Place(kind.ToString().ToLowerInvariant(), row + 1), problems);
        foreach ((int row, Link link) in links.Index())
            list.Add(list.Find(link.From, row, 0), list.Find(link.To, row, 0), link.Value, row, 0);
        return list.Finish();
    });

    public static Strata Require(Strata? strata) =>
        strata ?? throw new InputException(Code.MissingKey, new Place("links"), "links need the patches or groups that they join; give those first");

    private static Column Column(string name, Stratum[] rows, string label)
    {
        double[] values = [.. rows.Select(row => row.Columns?.GetValueOrDefault(name, double.NaN) ?? double.NaN)];
        return Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and int gap
            ? new Column(Typography.Name(name), new Place(label), null, [new Diagnostic(Code.NotANumber, new Place(label, gap + 1), $"{Wording.Quote(rows[gap].Id)} has no finite {Wording.Quote(name)}; give every row one")])
            : new Column(Typography.Name(name), new Place(label), values, []);
    }

    /// <returns>Null after reporting a row that cannot be used.</returns>
    public static CountRow[]? Counts(ObservedSeries series, Observation[] rows, Strata? patches, Problems problems)
    {
        int errors = problems.ErrorCount;
        if (rows.Length == 0)
            problems.Add(Code.InvalidObservation, series.Name.Place, "the series has no rows; give it some");
        foreach ((int k, Observation row) in rows.Index())
        {
            if (!double.IsFinite(row.Day) || !double.IsFinite(row.Value ?? 0) || row.Patch is null != rows[0].Patch is null)
                problems.Add(Code.InvalidObservation, series.PlaceOf(k), "a row needs a finite day, a finite value or null, and a patch just if the first row has one");
            else if (row.Patch is not null && !(patches?.Find(row.Patch) >= 0))
                problems.Add(Code.UnknownId, series.PlaceOf(k), patches?.ExplainUnknown(row.Patch, $"there are {Wording.List(patches.Ids, 6)}") ?? "give the patches before their counts");
        }

        return problems.ErrorCount > errors ? null : [.. rows.Select((row, k) => new CountRow(row.Day, row.Patch is null ? -1 : patches!.Find(row.Patch), row.Value ?? double.NaN, k))];
    }
}
