using System.CommandLine;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Output;
using Brote.Numerics;
using Brote.Priority;

namespace Brote.Cli.Commands;

internal sealed class NetworkCommand : Subcommand
{
    private readonly Argument<string> kind = new("KIND") { Description = "newman-watts or barabasi-albert." };
    private readonly NetworkFlags shape = new();
    private readonly Option<string> seed = Flags.Seed(), output = Destination.OutFlag();

    public NetworkCommand()
        : base("network", "Writes a random table of residence shares.", "brote network newman-watts --patches 15 --mobility high --seed 1")
    {
        Arguments.Add(kind);
        foreach (Option option in (Option[])[.. shape.All, seed, output])
            Options.Add(option);
    }

    public override void Run(ParseResult parsed, Streams streams)
    {
        var flags = new Flags(parsed, new Problems());
        (RandomNetwork network, ulong? given, var destination) = (shape.Read(flags, SourceText.From("KIND", parsed.GetRequiredValue(kind))), flags.Whole(seed, 0, ulong.MaxValue), new Destination(flags.Text(output), streams));
        destination.Check([], flags.Problems);
        flags.Problems.ThrowIfErrors();

        (var table, string[] ids) = (new CsvBuffer(), network.Ids);
        table.Add(CsvBuffer.Fields("from", "to", "share"));
        table.EndLine();
        foreach ((int from, int to, double share) in network.Draw(new Draws(given ?? ModelRun.NewSeed(streams), 0)))
        {
            table.Add(CsvBuffer.Fields(ids[from], ids[to]));
            table.Add(share);
            table.EndLine();
        }

        destination.Write(table.MoveTo);
    }
}
