using System.CommandLine;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Output;

namespace Brote.Cli.Commands;

/// <summary>Where a command's result goes: to the file that <c>--out</c> names, or else to standard output.</summary>
internal sealed class Destination(SourceText? target, Streams streams)
{
    public bool IsFile => target is not null;

    /// <summary>True if the name of the file asks for a table.</summary>
    public bool IsTable => Outlet.FormatOf(target?.Text ?? "") is ".csv" or ".parquet";

    public SourceText? Target => target;

    /// <summary>Another file, for a second result.</summary>
    public Destination Beside(SourceText other) => target is not null && Path.GetFullPath(target.Text) == Path.GetFullPath(other.Text)
        ? throw new InputException(Code.UnwritableOutput, other.Place, "--out names this file too; give one of them another name")
        : new Destination(other, streams);

    public static Option<string> OutFlag() => Flags.Value("--out", "file", "Writes the result to a file, whole or not at all. A table can be .csv, .csv.gz or .parquet.");

    public static Option<bool> JsonFlag() => Flags.Switch("--json", "Writes JSON in place of text.");

    /// <summary>Reports a name that promises another format, or is that of an input.</summary>
    public void Check(IEnumerable<string> inputs, Problems problems, params string[] formats)
    {
        if (target is null)
            return;

        Outlet.Check(target.Text, target.Place, formats, problems);
        if (File.Exists(target.Text) && inputs.Where(File.Exists).Select(OutputFile.Resolve).Contains(OutputFile.Resolve(target.Text)))
            problems.Add(Code.UnwritableOutput, target.Place, $"{Wording.Quote(target.Text)} is one of the inputs; give the output another name");
    }

    public void Write(Action<Outlet> write)
    {
        if (target is null)
        {
            write(new Outlet(streams.Output, "", new Place("brote")));
            return;
        }

        OutputFile.Write(target.Text, target.Place, stream =>
        {
            write(new Outlet(stream, Outlet.FormatOf(target.Text), target.Place));
            streams.Stop.ThrowIfCancellationRequested();
        });
    }
}
