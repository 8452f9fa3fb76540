using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Output;

namespace Brote.Cli.Commands;

/// <summary>Where a command's result goes: to the file that <c>--out</c> names, or else to standard output.</summary>
internal sealed class Destination(SourceText? target, Streams streams)
{
    private static readonly string[] OtherFormats = [".parquet", ".gz", ".xlsx", ".xls", ".html", ".vtu", ".zip"];

    public bool IsFile => target is not null;

    /// <summary>True if the name of the file asks for a table.</summary>
    public bool IsTable => target?.Text.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>Another file, for a second result.</summary>
    public Destination Beside(SourceText other) => target is not null && Path.GetFullPath(target.Text) == Path.GetFullPath(other.Text)
        ? throw new InputException(Code.UnwritableOutput, other.Place, "--out names this file too; give one of them another name")
        : new Destination(other, streams);

    public static Option<string> OutFlag() => Flags.Value("--out", "file", "Writes the result to a file, whole or not at all.");

    public static Option<bool> JsonFlag() => Flags.Switch("--json", "Writes JSON in place of text.");

    /// <summary>Reports a name that promises another format, or is that of an input.</summary>
    public void Check(IEnumerable<string> inputs, Problems problems, string? format = null)
    {
        if (target is null)
            return;

        string extension = Path.GetExtension(target.Text).ToLowerInvariant();
        if (OtherFormats.Contains(extension) && extension != format)
            problems.Add(Code.NotAvailable, target.Place, $"this command does not write {extension} files; give the output another name");
        else if (File.Exists(target.Text) && inputs.Where(File.Exists).Select(OutputFile.Resolve).Contains(OutputFile.Resolve(target.Text)))
            problems.Add(Code.UnwritableOutput, target.Place, $"{Wording.Quote(target.Text)} is the model or one of its tables; give the output another name");
    }

    public void Write(Action<Stream> write)
    {
        if (target is null)
        {
            write(streams.Output);
            return;
        }

        OutputFile.Write(target.Text, target.Place, stream =>
        {
            write(stream);
            streams.Stop.ThrowIfCancellationRequested();
        });
    }

    /// <summary>Writes a result in one of its two forms.</summary>
    public static void Write<T>(Stream stream, T result, bool asJson, Func<T, JsonNode> json, Func<T, string> text)
    {
        if (asJson)
            Json.Write(json(result), stream);
        else
            stream.Write(Encoding.UTF8.GetBytes(text(result)));
    }
}
