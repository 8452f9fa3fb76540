using System.Globalization;
using Brote.Errors;
using Brote.Files.Tables;
using Brote.Files.Text;
using Brote.Spatial;

namespace Brote.Files.Maps;

/// <summary>Reads an ESRI ASCII grid: a header of names with numbers, and then the values, row after row from the north.</summary>
internal sealed class AsciiGrid(string path)
{
    private const int MostCells = 100_000_000;

    private static readonly string[] Names = ["ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"];

    private readonly Dictionary<string, double> header = [];
    private readonly List<double> values = [];
    private int line, blanks;

    /// <exception cref="InputException">It cannot be read, or is not in degrees.</exception>
    public static PeopleGrid Read(string path, Place mention, bool isDensity, List<TableReport> reports) => InputFile.Read(path, mention, TableFile.MostBytes, file =>
    {
        var reader = new AsciiGrid(path);
        using StreamReader text = TextEncoding.Detect(file, TableFile.MostBytes, "2 GB for a grid; crop it to the region").Open(file);
        while (text.ReadLine() is { } next)
            reader.Take(next.AsSpan().Trim("\ufeff\u001a"));

        PeopleGrid grid = reader.Finish(mention, isDensity);
        int rows = grid.Values.Length / grid.Columns;
        string holds = isDensity ? "each holds people per km²" : $"each holds its people, {grid.Values.Sum():#,0} in all";
        reports.Add(new TableReport("people", path, "an ESRI ASCII grid", rows, rows, reader.blanks == 0 ? [] : [$"{Wording.Count(reader.blanks, "cell")} with no data"], [$"{Wording.Count(grid.Values.Length, "cell")} of {Wording.Number(grid.Cell.Width)}°; {holds}"]));
        return grid;
    });

    private InputException Invalid(string message, int field = 0) => new(Code.InvalidGrid, new Place(path, field > 0 ? line : 0, field), message);

    private void Take(ReadOnlySpan<char> text)
    {
        (string? name, int field) = (null, 0);
        line++;
        foreach (Range part in text.SplitAny(" \t"))
        {
            if (text[part] is not [_, ..] word)
                continue;

            if (++field == 1 && values.Count == 0 && char.IsLetter(word[0]) && word.ToString().ToLowerInvariant() is var key and not "nan")
                name = Names.Contains(key) && !header.ContainsKey(key) ? key : throw Invalid($"{Wording.Quote(word)} does not belong here; an ESRI ASCII grid starts with ncols, nrows, xllcorner, yllcorner and cellsize, once each", field);
            else if (!double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) || double.IsInfinity(number))
                throw Invalid($"{Wording.Quote(word)} is not a number; write numbers with a decimal point, and spaces between them", field);
            else if (name is null)
                Add(number, field);
            else if (!header.TryAdd(name, number))
                throw Invalid($"{name} takes one number", field);
        }
    }

    private void Add(double number, int field)
    {
        if (values.Count == 0 && (Size("ncols") * Size("nrows")) is > MostCells and double cells)
            throw new InputException(Code.LimitExceeded, new Place(path), $"the grid has {cells:#,0} cells, over the limit of {MostCells:#,0}; crop it to the region");

        // The mark for no data is often the least single-precision number, written with more digits in the header than in the rows.
        bool isBlank = header.TryGetValue("nodata_value", out double mark) && ((float)mark).Equals((float)number);
        if (!isBlank && !(number >= 0))
            throw Invalid($"this cell has {Wording.Number(number)} people; if that marks no data, say so with NODATA_value in the header", field);
        if (values.Count == MostCells)
            throw Invalid("the grid has more values than its header says; correct ncols and nrows", field);
        values.Add(isBlank ? 0 : number);
        blanks += isBlank ? 1 : 0;
    }

    private double Need(string name) => header.TryGetValue(name, out double value) ? value : throw Invalid($"the header lacks {name}; an ESRI ASCII grid starts with ncols, nrows, xllcorner, yllcorner and cellsize");

    private double Size(string name) => Need(name) is >= 1 and double size && double.IsInteger(size) ? size : throw Invalid($"{name} must be a whole number, 1 or more");

    private PeopleGrid Finish(Place mention, bool isDensity)
    {
        (double columns, double rows) = (Size("ncols"), Size("nrows"));
        (double width, double height) = header.ContainsKey("dx") ? (Need("dx"), Need("dy")) : (Need("cellsize"), Need("cellsize"));
        (double west, double south) = (header.TryGetValue("xllcenter", out double x) ? x - width / 2 : Need("xllcorner"), header.TryGetValue("yllcenter", out double y) ? y - height / 2 : Need("yllcorner"));
        return values.Count != columns * rows ? throw Invalid($"the grid has {values.Count:#,0} values where its header promises {columns * rows:#,0}; it may be cut short, so export it again")
            : !(width > 0 && height > 0 && Projection.IsDegrees(west + width / 2, south + height / 2) && Projection.IsDegrees(west + (columns - 0.5) * width, south + (rows - 0.5) * height))
            ? throw Invalid($"the grid starts at ({Wording.Number(west)}, {Wording.Number(south)}) with cells of {Wording.Number(width)}, which are not degrees of longitude and latitude; export it in EPSG:4326")
            : new PeopleGrid([.. values], (int)columns, west, south, (width, height), isDensity, mention);
    }
}
