using System.CommandLine;
using Brote.Errors;
using Brote.Files.Output;
using Brote.Files.Shards;
using Brote.Models;
using Brote.Priority;

namespace Brote.Cli.Commands;

internal sealed class TrialCommand : ModelCommand
{
    private const string Example = $"--network newman-watts --draw population=1e4:1e6 --draw beta=1.5:2.5 {ControlFlags.Example}";

    private readonly ControlFlags control = new();
    private readonly NetworkFlags shape = new();
    private readonly Option<string> kind = Flags.Value("--network", "kind", "newman-watts or barabasi-albert.");
    private readonly Option<string> networks = Flags.Value("--networks", "number", "How many to draw; 100 by default.");
    private readonly Option<string[]> draw = new("--draw") { HelpName = "column=low:high", Description = "Fills a column of the patches, or a parameter, uniformly. Can be repeated." };
    private readonly Option<bool> json = Destination.JsonFlag();
    private readonly ShardFlags split = new();

    public TrialCommand()
        : base("trial", "Compares the strategies of prioritize over random networks.", $"brote trial trial.yaml {Example}") => AddFlags([.. control.All, kind, networks, .. shape.All, draw, json, .. split.All]);

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        flags.Require(Example, control.Apply, kind);
        ((Definition[] changes, TrialOptions options), RandomNetwork network) = (control.Read(flags), shape.Read(flags, flags.Text(kind)));
        (int count, ValueRange[] draws, bool asJson) = ((int)(flags.Whole(networks, 1, 1_000_000) ?? 100), [.. flags.Texts(draw).Select(text => Read(text, flags)).OfType<ValueRange>()], flags.Has(json));
        TrialOptions Seeded(ModelRun run) => options with { Seed = run.Seed(), Networks = count, Draw = draws };
        return split.Read(flags, usesChance: true, run => new TrialShards(run.Model, network, changes, Seeded(run), asJson), run =>
        {
            TrialOptions seeded = Seeded(run);
            run.Compute("trial", writesAsItGoes: false, (shared, outlet) => outlet.Write(new Trial(run.Model, network, changes, shared.Into(seeded)).Run(), asJson, PriorityJson.Of, PriorityText.Of));
        });
    }

    private static ValueRange? Read(SourceText text, Flags flags)
    {
        (int equals, int colon) = (text.Text.IndexOf('='), text.Text.IndexOf(':'));
        if (equals > 0 && colon > equals && flags.Number(text.Slice(equals + 1, colon)) is { } low && flags.Number(text.Slice(colon + 1, text.Text.Length)) is { } high && low <= high)
            return new ValueRange(text.Slice(0, equals).Text, low, high) { Place = text.Place };

        flags.Problems.Add(Code.InvalidUsage, text.Place, $"{Wording.Quote(text.Text)} is not a range; write column=low:high with the lower number first, such as beta=1.5:2.5");
        return null;
    }
}
