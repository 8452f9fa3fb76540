using Brote.Errors;
using Brote.Expressions;
using Brote.Models;

namespace Brote.Files.Tables;

/// <summary>A grid with its header found and its rows of data picked out.</summary>
internal sealed class Table
{
    private const int RowsAboveHeader = 200;

    private readonly Dictionary<int, NumberColumn> surveys = [];
    private readonly Dictionary<string, List<int>> skipped = [];

    /// <param name="grid">The cells.</param>
    /// <param name="headerRow">The row of column names, or −1 if the data start at once.</param>
    /// <param name="options">What the model says about the table.</param>
    /// <param name="lacksCorner">The header starts above the second column, as R writes a matrix.</param>
    public Table(Grid grid, int headerRow, TableOptions options, bool lacksCorner = false)
    {
        (Grid, HeaderRow, Options) = (grid, headerRow, options);
        Headers = headerRow < 0 ? [.. grid.Cells(0).Select((_, k) => $"column {k + 1}")] : Array.ConvertAll(lacksCorner ? ["", .. grid.Cells(headerRow)] : grid.Cells(headerRow), Accents.Compose);
        for (int row = 0; row < headerRow; row++)
            Skip(row, "above the header");
    }

    public Grid Grid { get; }

    public int HeaderRow { get; }

    public string[] Headers { get; }

    public TableOptions Options { get; }

    /// <summary>The grid's rows that hold the data.</summary>
    public List<int> Rows { get; } = [];

    /// <summary>The first rows under the header, whatever they hold.</summary>
    public int[] Sample => [.. Enumerable.Range(HeaderRow + 1, Math.Min(50, Grid.Rows - HeaderRow - 1))];

    /// <summary>The columns that hold ids or dates, whose digits say nothing about how numbers are written.</summary>
    public int[] IdColumns { get; set; } = [];

    /// <summary>The column of populations, if there is one.</summary>
    public int? CountColumn { get; set; }

    /// <summary>The rows of data that the model has asked to pass over.</summary>
    public int Passed { get; set; }

    /// <summary>What was decided about the table, for <c>check</c> to show.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The first row that passes for a header, or −1.</summary>
    public static int FindHeader(Grid grid, Func<string[], bool> isHeader) =>
        Enumerable.Range(0, Math.Min(grid.Rows, RowsAboveHeader)).FirstOrDefault(row => isHeader(grid.Cells(row)), -1);

    /// <summary>Finds the header that has these names.</summary>
    /// <exception cref="InputException">No row has them all.</exception>
    public static Table WithColumns(Grid grid, TableOptions options, params WantedColumn[] wanted)
    {
        if (FindHeader(grid, WantedColumn.AllIn(wanted)) is >= 0 and int found)
            return new Table(grid, found, options);

        // The likeliest header has the most of the names, and then the most cells.
        int likeliest = Enumerable.Range(0, Math.Min(grid.Rows, RowsAboveHeader))
            .MaxBy(row => (wanted.Count(column => WantedColumn.AllIn(column)(grid.Cells(row))), Math.Min(3, grid.Cells(row).Count(cell => cell.Length > 0))));
        var table = new Table(grid, likeliest, options);
        throw new InputException([.. wanted.Where(column => table.Find(column.Name) < 0).Select(table.Missing)]);
    }

    public static bool SameHeader(string header, string name) =>
        header.Equals(name, StringComparison.OrdinalIgnoreCase) || Accents.Compose(header.TrimStart('#', ' ')).Equals(Accents.Compose(name), StringComparison.OrdinalIgnoreCase);

    /// <summary>The column with this header, in this case or else in any, or −1.</summary>
    /// <exception cref="InputException">Several have it.</exception>
    public int Find(string name)
    {
        Predicate<string> matches = Headers.Contains(name) ? name.Equals : header => SameHeader(header, name);
        (int first, int last) = (Array.FindIndex(Headers, matches), Array.FindLastIndex(Headers, matches));
        return first == last ? first : throw new InputException(Code.MissingColumn, HeaderPlace(last), $"two columns are called {Wording.Quote(name)}; rename one");
    }

    /// <exception cref="InputException">The table has no such column, or several.</exception>
    public int Require(WantedColumn column) => Find(column.Name) is >= 0 and int found ? found : throw new InputException([Missing(column)]);

    public Place HeaderPlace(int column) => Grid.PlaceOf(Math.Max(HeaderRow, 0), column);

    /// <summary>Picks out the rows of data; see <see cref="RowKinds.Sort"/>. Of those it keeps the ones that <c>where</c> asks for.</summary>
    /// <exception cref="InputException">None is left.</exception>
    public void PickRows(int key, Func<int, bool> hasData, Problems problems)
    {
        RowKinds.Sort(this, key, hasData, problems);
        if (Rows.Count == 0)
            throw new InputException(Code.UnreadableTable, HeaderPlace(0), "the table has no rows of data under its header; add some");

        foreach ((SourceText name, SourceText value) in Options.Where)
        {
            int column = Require(new WantedColumn(name.Text, "where", name.Place));
            List<string> seen = [.. Rows.Take(10_000).Select(row => Grid.Text(row, column)).Distinct()];
            Passed += Rows.RemoveAll(row => Accents.Compose(Grid.Text(row, column)) != Accents.Compose(value.Text));
            if (Rows.Count == 0)
                throw new InputException(Code.UnreadableTable, value.Place, $"no row of {Grid.Source} has {Wording.Quote(value.Text)} as its {name}; {Wording.Suggest(value.Text, seen, $"there are {Wording.List(seen)}")}");
        }
    }

    /// <summary>Notes that a row is not data.</summary>
    /// <param name="row">The grid's row.</param>
    /// <param name="kind">Follows "3 rows", as in "of units".</param>
    public void Skip(int row, string kind) => (skipped.TryGetValue(kind, out List<int>? lines) ? lines : skipped[kind] = []).Add(Grid.Line(row));

    public NumberColumn Survey(int column) => surveys.TryGetValue(column, out NumberColumn? survey) ? survey : surveys[column] = new NumberColumn(this, column);

    /// <summary>A column's numbers, or null after reporting each cell that is not one.</summary>
    public double[]? Numbers(int column, Problems problems)
    {
        if (Survey(column).Mark(counts: column == CountColumn, problems) is not { } mark)
            return null;

        int errors = problems.ErrorCount;
        double[] numbers = new double[Rows.Count];
        for (int k = 0; k < numbers.Length; k++)
            numbers[k] = Number(Rows[k], column, mark, problems);
        return problems.ErrorCount == errors ? numbers : null;
    }

    /// <summary>A cell's number, or 0 after reporting that it has none.</summary>
    public double Number(int row, int column, char mark, Problems problems)
    {
        ReadOnlySpan<char> text = Grid.Span(row, column);
        if (Numeral.TryRead(text, Grid.IsNumber(row, column) ? '.' : mark, out double value))
        {
            if (mark == ',' && !Notes.Contains("decimal commas"))
                Notes.Add("decimal commas");
            return value;
        }

        // In the model file a number may be written as arithmetic, as it may everywhere else there.
        string cell = text.ToString(), header = column < Headers.Length ? Wording.Quote(Headers[column]) : $"{column + 1}";
        if (Grid.Inline is not null && cell.Length > 0 && new Problems() is var aside
            && Binder.Number(Formula.Parse(SourceText.From("", cell), aside), aside) is { } computed && !aside.HasErrors)
        {
            return computed;
        }

        problems.Add(Code.NotANumber, Grid.PlaceOf(row, column), cell.Length == 0 ? $"this row has nothing in the column {header}; give it a number, or remove the row"
            : cell == FailedFormulas.Uncomputed ? $"this cell of the column {header} is a formula that was saved without its value; open the workbook in a spreadsheet and save it again"
            : Numeral.Fits(cell) ? $"{Wording.Quote(cell)} in the column {header} is not a number with a decimal {(mark == '.' ? "point" : "comma")}; correct it, or the 'decimal' key"
            : $"{Wording.Quote(cell)} in the column {header} is not a number; correct it, or remove the row");
        return 0;
    }

    /// <summary>What was read and what was left out, with <paramref name="contents"/> saying what it came to.</summary>
    public TableReport Report(string role, params string[] contents)
    {
        List<string> leftOut = [.. skipped.Select(kind => $"{Wording.Count(kind.Value.Count, "row")} {kind.Key} ({(kind.Value.Count == 1 ? "line" : "lines")} {Wording.List(kind.Value.Select(line => $"{line}"), 10)})")];
        if (Grid.EmptyRows > 0)
            leftOut.Add(Wording.Count(Grid.EmptyRows, "empty row"));
        return new TableReport(role, Grid.Source, string.Join(", ", [Grid.Format, .. Notes]), Rows.Count + Passed, Rows.Count, leftOut, contents);
    }

    private Diagnostic Missing(WantedColumn column)
    {
        IEnumerable<string> names = Headers.Where(header => header.Length > 0);
        string hint = Wording.Suggest(column.Name, names, $"it has {Wording.List(names, 20)}.");
        return column.Stated is null
            ? new Diagnostic(Code.MissingColumn, HeaderPlace(0), $"the table has no column {Wording.Quote(column.Name)}; {hint} Name the one to use with '{column.Key}' beside the table")
            : new Diagnostic(Code.MissingColumn, column.Stated, $"{Grid.Source} has no column {Wording.Quote(column.Name)}; {hint.TrimEnd('.')}");
    }
}

/// <summary>A column that a table must have.</summary>
/// <param name="Name">Its header.</param>
/// <param name="Key">The key of the model file that names it.</param>
/// <param name="Stated">Where the model does so; null if the name is the default.</param>
internal sealed record WantedColumn(string Name, string Key, Place? Stated)
{
    public static Func<string[], bool> AllIn(params WantedColumn[] wanted) =>
        cells => Array.TrueForAll(wanted, column => Array.Exists(cells, cell => Table.SameHeader(cell, column.Name)));
}

/// <summary>What was understood of a table, for a person to check.</summary>
/// <param name="Role">What the model uses it for.</param>
/// <param name="Source">Its file.</param>
/// <param name="Format">The encoding, separator and the like.</param>
/// <param name="RowsRead">Its rows of data.</param>
/// <param name="RowsUsed">Those of them that the model asked for.</param>
/// <param name="Skipped">The other rows, by kind.</param>
/// <param name="Contents">Its columns and totals.</param>
internal sealed record TableReport(string Role, string Source, string Format, int RowsRead, int RowsUsed, IReadOnlyList<string> Skipped, IReadOnlyList<string> Contents);
