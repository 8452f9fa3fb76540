using System.CommandLine;
using Brote.Errors;
using Brote.Files.Output;
using Brote.Files.Shards;
using Brote.Files.Sweeps;
using Brote.Reports;

namespace Brote.Cli.Commands;

internal sealed class SweepCommand : ModelCommand
{
    public static readonly string[] Endings = [".parquet", ".html"];

    private const string Example = "--vary R0=1:4:13 --measure r0,final_size.total";

    private readonly Option<string[]> vary = new("--vary") { HelpName = "name=from:to:count", Description = "A parameter and its values. Add :log for even ratios, or list them, as in name=1,2,5. Can be repeated." };
    private readonly Option<string[]> measure = new("--measure") { HelpName = "r0,peak.time", Description = "Fields of analyze as dotted paths, or of exact after 'exact.'. Can be repeated." };
    private readonly Option<string> samples = Flags.Value("--samples", "number", "Draws a Latin hypercube of this many points in place of the grid. Ranges are then name=from:to.");
    private readonly Option<bool> summary = Flags.Switch("--summary", "Gives the partial rank correlations in place of the points.");
    private readonly ChainFlags chain = new();
    private readonly ShardFlags split = new();

    public SweepCommand()
        : base("sweep", "Measures a model over a grid or a sample of its parameters. With --out FILE.html it draws them.", $"brote sweep sir.yaml {Example}") =>
        AddFlags([vary, measure, samples, summary, .. chain.All, .. split.All]);

    public static void Write(SweepResult sweep, Outlet outlet)
    {
        if (outlet.Format == ".html")
            new SweepPage(sweep).Write(outlet.Stream);
        else if (sweep.Plan.IsSummary)
            SweepTable.WriteCorrelations(sweep, outlet);
        else
            SweepTable.WritePoints(sweep, outlet);
    }

    protected override string[] Formats(Flags flags) => split.Formats(flags, flags.Has(summary) ? Outlet.TableFormats : Endings);

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        flags.Require(Example, vary, measure);
        (Variation[] axes, SourceText[] fields) = ([.. flags.Texts(vary).Select(text => Read(text, flags)).OfType<Variation>()], [.. flags.Texts(measure).SelectMany(Flags.Items)]);
        if (!fields.Any(field => field.Text.StartsWith("exact.", StringComparison.Ordinal)))
            flags.Forbid("is for the measures that start with 'exact.'; remove it", chain.All);

        (var options, bool isSummary) = (new SweepOptions { Samples = (int?)flags.Whole(samples, 1, int.MaxValue), Exact = chain.Read(flags) }, flags.Has(summary));
        SweepJob Job(ModelRun run) => new(run.Model, axes, fields, options with { Seed = options.Samples is null ? 0 : run.Seed() }, isSummary);
        return split.Read(flags, options.Samples is not null, run => new SweepShards(Job(run)), run =>
        {
            SweepJob job = Job(run);
            run.Compute("sweep", writesAsItGoes: false, (shared, outlet) => Write(job.Run(shared), outlet));
        });
    }

    private static Variation? Read(SourceText text, Flags flags)
    {
        int equals = text.Text.IndexOf('='), errors = flags.Problems.ErrorCount;
        (string name, List<SourceText> parts) = (text.Text[..Math.Max(0, equals)].Trim(), Flags.Items(text.Slice(equals + 1, text.Text.Length), ':'));
        bool isLog = parts is [_, _, .., { Text: "log" }];
        Variation? found = name.Length == 0 ? null
            : parts.Count == 1 ? (flags.Numbers(parts[0]) is { } values ? Variation.Listed(name, values) : null)
            : parts[..^(isLog ? 1 : 0)].ConvertAll(flags.Number) switch
            {
                [{ } from, { } to] => Variation.Between(name, from, to, null, isLog),
                [{ } from, { } to, { } count] when double.IsInteger(count) => Variation.Between(name, from, to, (int)count, isLog),
                _ => null,
            };
        if (found is null && flags.Problems.ErrorCount == errors)
            flags.Problems.Add(Code.InvalidUsage, text.Place, $"{Wording.Quote(text.Text)} gives no values; write name=from:to:count with the number of values last, name=from:to:count:log or name=1,2,5");
        return found is null ? null : found with { Place = text.Place };
    }
}
