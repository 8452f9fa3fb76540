using Brote.Errors;
using Brote.Files.Tables;
using Brote.Files.Text;

namespace Brote;

/// <summary>Reads tables of household sizes.</summary>
public static class HouseholdFile
{
    /// <summary>Reads a table with a column <c>size</c> and after it the number, or share, of households. Without that header, they are the first two columns.</summary>
    /// <exception cref="InputException">The file cannot be read, or has mistakes; all are listed.</exception>
    public static IReadOnlyDictionary<int, double> Load(string path)
    {
        var problems = new Problems();
        Dictionary<int, double> sizes = Read(path, new Place(path), new TableOptions(), problems);
        problems.ThrowIfErrors();
        return sizes;
    }

    internal static Dictionary<int, double> Read(string path, Place mention, TableOptions options, Problems problems)
    {
        Func<string[], bool> isHeader = WantedColumn.AllIn(new WantedColumn("size", "size", null));
        Grid grid = InputFile.Read(path, mention, TableFile.MostBytes, file => TableFile.Read(file, options, isHeader));
        int header = Table.FindHeader(grid, isHeader) is >= 0 and int named ? named : Math.Max(0, Table.FindHeader(grid, cells => cells is [var first, _, ..] && Numeral.Fits(first))) - 1;
        var table = new Table(grid, header, options);
        int key = Math.Max(0, table.Find("size"));
        int[] others = [.. Enumerable.Range(0, table.Headers.Length).Where(column => column != key && Enumerable.Range(header + 1, grid.Rows - header - 1).Any(row => Numeral.Fits(grid.Span(row, column))))];
        int value = others is [int only] ? only : others.FirstOrDefault(column => column > key, -1);
        if (value < 0)
            throw new InputException(Code.MissingColumn, table.HeaderPlace(key), "the table needs a column 'size' and, after it, one with the number or share of households of each size");

        table.IdColumns = [key];
        table.PickRows(key, row => Numeral.Fits(grid.Span(row, key)) || Numeral.Fits(grid.Span(row, value)), problems);
        table.Rows.RemoveAll(row => Totals.IsLabel(grid.Span(row, key)));
        Dictionary<int, double> sizes = [];
        foreach ((int row, double households) in table.Rows.Zip(table.Numbers(value, problems) ?? []))
        {
            problems.CheckRange(households, 0, 1e18, grid.PlaceOf(row, value), "the number of households");
            if (!(Numeral.TryRead(grid.Span(row, key), '.', out double size) || Numeral.TryRead(grid.Span(row, key), ',', out size)) || !double.IsInteger(size) || size is < 1 or > Households.LargestSize)
                problems.Add(Code.ValueOutOfRange, grid.PlaceOf(row, key), $"{Wording.Quote(grid.Span(row, key))} is not a household's size; give a whole number from 1 to {Households.LargestSize}, and for a class such as 7+ choose one");
            else if (!sizes.TryAdd((int)size, households))
                problems.Add(Code.InvalidId, grid.PlaceOf(row, key), $"the size {size} is listed twice; give each size one row");
        }

        return sizes;
    }
}
