using System.CommandLine;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Output;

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
        destination.Check([], flags.Problems, Outlet.TableFormats);
        flags.Problems.ThrowIfErrors();

        destination.Write(outlet => SmallTables.Write(network.Draw(given ?? ModelRun.NewSeed(streams)), outlet));
    }
}
