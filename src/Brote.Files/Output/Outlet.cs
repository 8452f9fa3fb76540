using System.Text;
using System.Text.Json.Nodes;
using Brote.Errors;

namespace Brote.Files.Output;

/// <summary>Where a result goes, and in what form.</summary>
/// <param name="Stream">Takes the bytes.</param>
/// <param name="Format">The ending of the file's name, before any <c>.gz</c>; empty for standard output.</param>
/// <param name="Place">Where the file was named.</param>
internal sealed record Outlet(Stream Stream, string Format, Place Place)
{
    /// <summary>The endings, beside those of text, that a table can have, and a single run.</summary>
    public static readonly string[] TableFormats = [".parquet"], RunFormats = [".parquet", ".vtu"];

    /// <summary>The endings that promise something other than text.</summary>
    private static readonly string[] Promising = [".parquet", ".xlsx", ".xls", ".html", ".vtu", ".zip"];

    public static bool IsGzipped(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    public static string FormatOf(string path) => Path.GetExtension(IsGzipped(path) ? path[..^3] : path).ToLowerInvariant();

    /// <summary>Reports a name that promises a format other than these.</summary>
    public static void Check(string path, Place place, string[] formats, Problems problems)
    {
        if (FormatOf(path) is var format && Promising.Contains(format) && !formats.Contains(format))
            problems.Add(Code.NotAvailable, place, $"this result cannot be written as a {format} file; give the output another name");
    }

    /// <summary>Writes a file for a caller of the library, whole or not at all.</summary>
    public static void Save(string path, string[] formats, Action<Outlet> write)
    {
        (var problems, var place) = (new Problems(), new Place(path));
        Check(path, place, formats, problems);
        problems.ThrowIfErrors();
        OutputFile.Write(path, place, stream => write(new Outlet(stream, FormatOf(path), place)));
    }

    public void Write(string text) => Stream.Write(Encoding.UTF8.GetBytes(text));

    /// <summary>Writes a result in one of its two forms.</summary>
    public void Write<T>(T result, bool asJson, Func<T, JsonNode> json, Func<T, string> text)
    {
        if (asJson)
            Json.Write(json(result), Stream);
        else
            Write(text(result));
    }
}
