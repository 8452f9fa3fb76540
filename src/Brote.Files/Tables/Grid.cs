using System.Globalization;
using System.Text;
using Brote.Errors;

namespace Brote.Files.Tables;

/// <summary>The cells of a text file, a sheet or a list of rows, before anything is made of them. Empty rows are left out.</summary>
/// <remarks>Cells are kept as UTF-8 in blocks of rows, so millions of links take little more memory than their file.</remarks>
internal sealed class Grid(string source, char separator)
{
    private const int BlockRows = 4096;

    // No UTF-8 text holds this byte. It marks a cell that was stored as a number, and so has no decimal mark to be in doubt about.
    private const byte NumberMark = 0xFF;

    private readonly List<Block> blocks = [];
    private Block filling = new();
    private char[] buffer = new char[64];
    private bool hasContent;

    /// <summary>The file, with the sheet if there is one.</summary>
    public string Source { get; } = source;

    /// <summary>What stood between the fields.</summary>
    public char Separator { get; } = separator;

    /// <summary>The encoding and separator, or the sheet, in words.</summary>
    public required string Format { get; init; }

    /// <summary>True for a text file, in which a row with too many or too few fields is a sign of a stray or missing separator.</summary>
    public bool IsText { get; init; }

    /// <summary>True where a formula's error cannot be told from an empty cell, so that a blank must not pass for 0.</summary>
    public bool BlanksMayBeErrors { get; init; }

    /// <summary>The places of the cells of rows written in the model file.</summary>
    public Func<int, int, Place>? Inline { get; init; }

    public int Rows { get; private set; }

    public int EmptyRows { get; private set; }

    /// <summary>Without the space, byte-order marks and padding that exports leave around a value.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) =>
        text is [> ' ' and < '\u007f', ..] and [.., > ' ' and < '\u007f'] ? text : text.Trim().Trim("\0\u001a\u200b\ufeff").Trim();

    public void Add(ReadOnlySpan<char> text)
    {
        text = Trim(text);
        hasContent |= text.Length > 0;
        filling.EndCell(Encoding.UTF8.GetBytes(text, filling.Room(3 * text.Length)));
    }

    public void Add(double number)
    {
        Span<byte> room = filling.Room(32);
        (room[0], hasContent) = (NumberMark, true);
        number.TryFormat(room[1..], out int written, default, CultureInfo.InvariantCulture);
        filling.EndCell(1 + written);
    }

    public void EndRow(int line)
    {
        if (hasContent)
        {
            filling.EndRow(line);
            if (Rows++ % BlockRows == 0)
                blocks.Add(filling);
            if (Rows % BlockRows == 0)
                filling = filling.Seal();
        }
        else
        {
            filling.DropRow();
            EmptyRows++;
        }

        hasContent = false;
    }

    public int Width(int row) => blocks[row / BlockRows].Width(row % BlockRows);

    public int Line(int row) => blocks[row / BlockRows].Lines[row % BlockRows];

    public bool IsEmpty(int row, int column) => Bytes(row, column).IsEmpty;

    public bool IsNumber(int row, int column) => Bytes(row, column) is [NumberMark, ..];

    /// <summary>A cell's text, which lasts until the next call. A cell past the row's end is empty.</summary>
    public ReadOnlySpan<char> Span(int row, int column)
    {
        ReadOnlySpan<byte> bytes = Bytes(row, column);
        if (buffer.Length < bytes.Length)
            buffer = new char[2 * bytes.Length];
        return buffer.AsSpan(0, Encoding.UTF8.GetChars(bytes is [NumberMark, ..] ? bytes[1..] : bytes, buffer));
    }

    public string Text(int row, int column) => Span(row, column).ToString();

    public string[] Cells(int row) => [.. Enumerable.Range(0, Width(row)).Select(column => Text(row, column))];

    public Place PlaceOf(int row, int column)
    {
        if (Inline is not null)
            return Inline(row, column);

        string[] cells = Cells(row);
        return new Place(Source, Line(row), column + 1, string.Join(Separator, cells), cells.Take(column).Sum(cell => cell.Length + 1));
    }

    private ReadOnlySpan<byte> Bytes(int row, int column) => blocks[row / BlockRows].Cell(row % BlockRows, column);

    private sealed class Block
    {
        private byte[] bytes = new byte[256];
        private readonly List<int> cellEnds = [0], rowEnds = [0];

        public List<int> Lines { get; } = [];

        public Span<byte> Room(int length)
        {
            if (bytes.Length - cellEnds[^1] < length)
                Array.Resize(ref bytes, (int)Math.Min(Array.MaxLength, 2L * (cellEnds[^1] + length)));
            return bytes.AsSpan(cellEnds[^1]);
        }

        public void EndCell(int length) => cellEnds.Add(cellEnds[^1] + length);

        public void EndRow(int line)
        {
            rowEnds.Add(cellEnds.Count - 1);
            Lines.Add(line);
        }

        public void DropRow() => cellEnds.RemoveRange(rowEnds[^1] + 1, cellEnds.Count - rowEnds[^1] - 1);

        /// <summary>Gives up the room to spare, and returns a new block with about as much as this one needed.</summary>
        public Block Seal()
        {
            var next = new Block { bytes = bytes };
            next.cellEnds.Capacity = cellEnds.Count;
            (next.rowEnds.Capacity, next.Lines.Capacity) = (rowEnds.Count, Lines.Count);
            bytes = bytes[..cellEnds[^1]];
            return next;
        }

        public int Width(int row) => rowEnds[row + 1] - rowEnds[row];

        public ReadOnlySpan<byte> Cell(int row, int column) =>
            rowEnds[row] + column is var cell && cell < rowEnds[row + 1] ? bytes.AsSpan(cellEnds[cell], cellEnds[cell + 1] - cellEnds[cell]) : [];
    }
}
