using Brote.Errors;
using Brote.Files.Text;

namespace Brote.Files.Tables;

/// <summary>The one way in for every table's file. The kind of file goes by its content, not its name.</summary>
internal static class TableFile
{
    public const long MostBytes = 2_000_000_000;
    public const string Limit = "2 GB unpacked for a table; leave out the rows or columns that the model does not use";

    /// <param name="file">The file.</param>
    /// <param name="options">What the model says about it.</param>
    /// <param name="isHeader">Knows the row of column names by its cells. It tells which separator or sheet is the right one.</param>
    /// <exception cref="InputException">The file holds no table.</exception>
    public static Grid Read(InputFile file, TableOptions options, Func<string[], bool> isHeader)
    {
        Grid grid = file.IsWorkbook ? Workbook.Read(file, options.Sheet, isHeader) : DelimitedText.Read(file, options, isHeader);
        return grid.Rows > 0 ? grid : throw new InputException(Code.UnreadableTable, new Place(grid.Source), "the table is empty; it needs a row of column names and rows of data");
    }
}
