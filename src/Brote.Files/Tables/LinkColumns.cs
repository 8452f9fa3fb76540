using Brote.Errors;

namespace Brote.Files.Tables;

/// <summary>Tells which columns of a long table of links are from, to and the value, where the model does not name them.</summary>
internal static class LinkColumns
{
    // Read by position, "destination, origin, people" would send everyone the wrong way.
    private static readonly string[][] Ends =
    [
        ["from", "to"], ["origin", "destination"], ["origen", "destino"], ["origem", "destino"], ["origin", "dest"], ["orig", "dest"], ["source", "target"],
        ["home", "work"], ["residence", "work"], ["residence", "workplace"], ["residencia", "trabajo"], ["desde", "hasta"],
    ];

    private static readonly string[] ValueNames = ["value", "share", "rate", "people", "count", "commuters", "flow", "contacts", "n", "trips", "viajes", "personas", "pessoas"];

    public static bool NamesEnds(string[] cells) => Array.Exists(Ends, ends => Array.TrueForAll(ends, end => Array.Exists(cells, cell => Table.SameHeader(cell, end))));

    /// <exception cref="InputException">They cannot be told.</exception>
    public static (int From, int To, int Value) Find(Table table, Func<string, bool> isId, Problems problems)
    {
        (Grid grid, int[] sample) = (table.Grid, table.Sample);
        bool HasIds(int column) => sample.Any(row => isId(grid.Text(row, column)));

        // A column with no header holds the row numbers that R and pandas write.
        List<int> others = [.. Enumerable.Range(0, table.Headers.Length).Where(column => table.Headers[column].Length > 0)], first = [.. others.Take(3)];
        int[]? named = Named(table, HasIds);
        if ((named ?? [.. first]) is not [int from, int to, ..] || others.Count < 3)
            throw new InputException(Code.MissingColumn, table.HeaderPlace(0), "a table of links needs three columns with headers: from, to and a value");

        others.RemoveAll(column => column == from || column == to || table.Options.Where.Any(filter => Table.SameHeader(table.Headers[column], filter.Column.Text)));
        if (others.Count > 1 && others.FindAll(column => sample.Any(row => Numeral.Fits(grid.Span(row, column)))) is [_, ..] numeric)
            others = numeric;

        // Among several columns of numbers, the value is the one that is called so, or else the third.
        int? known = others is [int only] ? only : others.FindAll(column => ValueNames.Contains(table.Headers[column].ToLowerInvariant())) is [int called] ? called : null;
        bool misplaced = named is null && sample.Length > 0 && !(HasIds(from) && HasIds(to)) && others.Exists(column => sample.All(row => isId(grid.Text(row, column))));
        if (misplaced || (known is null && !(Math.Max(from, to) == first[1] && others.Contains(first[2]))))
        {
            throw new InputException(Code.MissingColumn, table.HeaderPlace(0), $"cannot tell which of {Wording.List(table.Headers.Where(header => header.Length > 0))} are from, to and the value; "
                + "name them in that order with 'columns: [a, b, c]' beside the table");
        }

        if (known is null)
        {
            problems.Add(Code.ValueColumnByPosition, table.HeaderPlace(first[2]), $"the links' values are taken from the third column, {Wording.Quote(table.Headers[first[2]])}, "
                + $"and not from {Wording.List(others.Skip(1).Select(column => Wording.Quote(table.Headers[column])))}; name the three with 'columns: [a, b, c]' to be sure");
        }

        return (from, to, known ?? first[2]);
    }

    /// <summary>The columns that are called from and to or, failing that, have such words in their headers, as "origin_id" has.</summary>
    private static int[]? Named(Table table, Func<int, bool> hasIds)
    {
        int WithWord(string word) => Enumerable.Range(0, table.Headers.Length)
            .Where(column => string.Concat(table.Headers[column].Select(c => char.IsLetter(c) ? c : ' ')).Split(' ').Contains(word, StringComparer.OrdinalIgnoreCase))
            .OrderByDescending(hasIds).FirstOrDefault(-1);
        return Ends.Select(ends => Array.ConvertAll(ends, table.Find)).Concat(Ends.Select(ends => Array.ConvertAll(ends, WithWord))).FirstOrDefault(found => found.Min() >= 0 && found[0] != found[1]);
    }
}
