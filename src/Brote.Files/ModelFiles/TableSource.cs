using Brote.Errors;
using Brote.Files.Tables;
using Brote.Files.Text;
using Brote.Files.Yaml;

namespace Brote.Files.ModelFiles;

/// <summary>Gets the cells of a table that a model file names by a path or lists row by row.</summary>
/// <param name="folder">Where the model file is, from which paths start.</param>
/// <param name="problems">Takes the mistakes.</param>
internal sealed class TableSource(string folder, Problems problems)
{
    /// <summary>The paths of the files that were opened.</summary>
    public List<string> Paths { get; } = [];

    /// <summary>Where each path stands in the model file.</summary>
    public List<int> Offsets { get; } = [];

    /// <summary>The keys about the file that stand beside a table.</summary>
    public TableOptions Options(Section section) => new()
    {
        Sheet = section.Text("sheet"),
        Encoding = section.Text("encoding"),
        Separator = section.Choice("separator", "comma", "semicolon", "tab", "bar", ",", ";", "|") switch { null => null, "comma" => ',', "semicolon" => ';', "tab" => '\t', "bar" => '|', var sign => sign[0] },
        Decimal = section.Choice("decimal", "point", "comma", ".", ",") switch { null => null, "point" or "." => '.', _ => ',' },
        DayFirst = section.Choice("dates", "day-first", "month-first") is { } order ? order == "day-first" : null,
        SkipTotals = section.Choice("totals", "skip", "keep") is { } totals ? totals == "skip" : null,
        Where = [.. section.Pairs("where", "{ region: North }").Select(pair => (pair.Key.Text, Section.Text(pair, problems) ?? pair.Key.Text))],
    };

    /// <summary>The cells, and the options that apply to them.</summary>
    /// <exception cref="InputException">They cannot be read.</exception>
    public (Grid Grid, TableOptions Options) Read(Node node, TableOptions options, Func<string[], bool> isHeader)
    {
        if (node is Sequence { Items.Count: > 0 } rows)
            return (Inline(rows), options with { Decimal = '.' });
        if (node is not Scalar { IsMissing: false } name)
            throw new InputException(Code.WrongKindOfValue, node.Place, "a table goes here; give the path of a CSV, TSV or xlsx file, or a list of rows");

        return (InputFile.Read(Locate(name), name.Place, TableFile.MostBytes, file => TableFile.Read(file, options, isHeader)), options);
    }

    /// <summary>The path of a file that the model names. One written on Windows works everywhere.</summary>
    public string Locate(Scalar path)
    {
        string name = path.Value;
        Offsets.Add(path.Start);
        Paths.Add(Path.Combine(folder, File.Exists(Path.Combine(folder, name)) ? name : name.Replace('\\', '/')));
        return Paths[^1];
    }

    /// <summary>Rows that are mappings get a header made of their keys. Rows that are lists are taken as a file's would be.</summary>
    private static Grid Inline(Sequence rows)
    {
        const int MostCells = 20_000_000;
        List<Node?[]> cells = [];
        bool keyed = rows.Items[0] is Mapping;
        Dictionary<string, int> columns = [];
        if (keyed)
            cells.Add([.. rows.Items.OfType<Mapping>().SelectMany(row => row.Pairs).Select(pair => pair.Key).Where(key => columns.TryAdd(key.Value, columns.Count))]);
        if ((long)columns.Count * rows.Items.Count > MostCells)
            throw new InputException(Code.LimitExceeded, rows.Place, $"these rows and their different keys make over the limit of {MostCells:#,0} cells; use a table's file");

        List<Node> starts = keyed ? [rows.Items[0], .. rows.Items] : [.. rows.Items];
        foreach (Node row in rows.Items)
        {
            cells.Add(keyed ? new Node?[columns.Count] : [.. (row as Sequence)?.Items ?? []]);
            foreach (Pair pair in keyed && row is Mapping mapping ? mapping.Pairs : [])
                cells[^1][columns[pair.Key.Value]] = pair.Value;
            if (Array.Find(cells[^1], cell => cell is not (null or Scalar)) is { } nested)
                throw new InputException(Code.WrongKindOfValue, nested.Place, "a cell takes a single value; put quotes round text that holds brackets");
        }

        var grid = new Grid(rows.Document.Name, ',')
        {
            Format = "rows in the model file",
            Inline = (row, column) => (column < cells[row].Length ? cells[row][column] ?? starts[row] : starts[row]).Place,
        };
        for (int row = 0; row < cells.Count; row++)
        {
            foreach (Node? cell in cells[row])
                grid.Add((cell as Scalar)?.Value);
            grid.EndRow(starts[row].Place.Line);
            if (grid.Rows <= row)
                throw new InputException(Code.WrongKindOfValue, starts[row].Place, "each row of a table takes keys with values, such as { id: A, population: 1000 }");
        }

        return grid;
    }
}
