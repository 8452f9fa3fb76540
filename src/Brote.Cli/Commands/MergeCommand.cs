using System.CommandLine;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Output;
using Brote.Files.Shards;

namespace Brote.Cli.Commands;

internal sealed class MergeCommand : Subcommand
{
    private readonly Argument<string[]> paths = new("SHARD") { Description = "Every file that --shard wrote, in any order.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> output = Destination.OutFlag();
    private readonly Option<bool> quiet = Flags.Quiet();

    public MergeCommand()
        : base("merge", "Joins the shards of simulate, sweep or trial into the output of the whole command.", "brote merge 1.shard 2.shard --out runs.parquet")
    {
        Arguments.Add(paths);
        Options.Add(output);
        Options.Add(quiet);
    }

    public static void Merge(ShardSet shards, Session session) => session.Compute("merge", writesAsItGoes: true, (options, outlet) =>
    {
        if (shards.First.Kind == RunShards.Name)
            RunShards.Merge(shards, outlet, options);
        else if (shards.First.Kind == SweepShards.Name)
            SweepCommand.Write(SweepShards.Merge(shards), outlet);
        else if (TrialShards.Merge(shards) is var (trial, asJson))
            outlet.Write(trial, asJson, PriorityJson.Of, PriorityText.Of);
    });

    public override void Run(ParseResult parsed, Streams streams)
    {
        (var flags, string[] files) = (new Flags(parsed, new Problems()), parsed.GetRequiredValue(paths));
        (var shards, var destination) = (new ShardSet(files), new Destination(flags.Text(output), streams));
        destination.Check(files, flags.Problems, shards.First.Kind switch { RunShards.Name => Outlet.TableFormats, SweepShards.Name => SweepCommand.Endings, _ => [] });
        flags.Problems.ThrowIfErrors();
        Merge(shards, new Session(streams, destination, Environment.ProcessorCount, flags.Has(quiet)));
    }
}
