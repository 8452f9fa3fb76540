using System.Globalization;
using System.Text;

namespace Brote.Files.Output;

/// <summary>What a column holds, which Parquet has to be told.</summary>
internal enum Holds
{
    Number,

    /// <summary>A number, or nothing.</summary>
    Optional,
    Whole,
    Text,
    Date,
    Truth,
}

/// <summary>Writes a table as CSV or as Parquet, a little at a time. Nothing is written before there are rows to write.</summary>
internal sealed class TableWriter
{
    private const int BytesHeld = 1 << 16;

    private readonly Stream stream;
    private readonly ParquetColumns? parquet;

    public TableWriter(Outlet outlet, IReadOnlyList<(string Name, Holds Holds)> columns)
    {
        (stream, parquet) = (outlet.Stream, outlet.Format == ".parquet" ? new ParquetColumns(outlet.Stream, columns) : null);
        Rows = NewBuffer();
        foreach ((string name, _) in parquet is null ? columns : [])
            Add(Rows, name);
        Rows.EndRow();
    }

    /// <summary>Takes the next row's fields.</summary>
    public RowBuffer Rows { get; }

    /// <summary>For another thread to fill, and then to be given to <see cref="Append"/>.</summary>
    public RowBuffer NewBuffer() => new(isText: parquet is null);

    /// <summary>Fields that many rows share, ready to add to each. They are numbers, texts, dates, truths or null.</summary>
    public byte[] Fields(params ReadOnlySpan<object?> values)
    {
        RowBuffer fields = NewBuffer();
        foreach (object? value in values)
            Add(fields, value);
        return fields.Written.ToArray();
    }

    public void AddRow(params ReadOnlySpan<object?> values)
    {
        foreach (object? value in values)
            Add(Rows, value);
        EndRow();
    }

    public void EndRow()
    {
        Rows.EndRow();
        if (Rows.Length >= BytesHeld)
            Flush();
    }

    public void Append(RowBuffer rows)
    {
        Rows.Add(rows.Written);
        rows.Clear();
        if (Rows.Length >= BytesHeld)
            Flush();
    }

    public void Finish()
    {
        Flush();
        parquet?.Finish();
    }

    /// <summary>The user's text, quoted so as to stay one field and never be run by a spreadsheet as a formula.</summary>
    private static string Quoted(string text)
    {
        bool isFormula = text is ['=' or '+' or '-' or '@' or '＝' or '\t' or '\r', ..] && !text.Skip(1).All(c => c is '.' or (>= '0' and <= '9'));
        string safe = isFormula ? "'" + text : text;
        return safe.AsSpan().ContainsAny(",;\"") || safe.AsSpan().ContainsAny("\t\r\n") ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
    }

    private void Add(RowBuffer fields, object? value)
    {
        if (value is null or double)
            fields.Add((double?)value ?? double.NaN);
        else if (parquet is not null)
            fields.Add(value switch { DateOnly date => date.DayNumber, bool truth => truth ? 1 : 0, _ => parquet.Code((string)value) });
        else
            fields.Add(Encoding.UTF8.GetBytes(value switch { DateOnly date => date.ToString("O", CultureInfo.InvariantCulture), bool truth => truth ? "true" : "false", _ => Quoted((string)value) } + ","));
    }

    private void Flush()
    {
        if (parquet is null)
            stream.Write(Rows.Written);
        parquet?.Add(Rows.Written);
        Rows.Clear();
    }
}
