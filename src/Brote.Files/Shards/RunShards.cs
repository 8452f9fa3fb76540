using System.Text.Json.Nodes;
using Brote.Errors;
using Brote.Files.Output;
using Brote.Models;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Files.Shards;

/// <summary>Stochastic runs in shards. A shard holds every value of its runs or, for a summary with no quantiles, just their exact sums.</summary>
/// <param name="model">The model.</param>
/// <param name="method">How to run it.</param>
/// <param name="runs">In all shards together.</param>
/// <param name="seed">Fixes them.</param>
/// <param name="total">Only totals are kept.</param>
/// <param name="levels">The quantiles of a summary, or null for the runs themselves.</param>
internal sealed class RunShards(Model model, StochasticMethod method, int runs, ulong seed, bool total, double[]? levels) : Divisible(Name, model, seed)
{
    public const string Name = "runs";

    private readonly (Model Model, ulong Seed) own = (model, seed);

    public override int Count => EnsembleJob.Checked(runs);

    protected override object?[] Settings => [method, total, levels];

    public static void Merge(ShardSet shards, Outlet outlet, WorkOptions options)
    {
        JsonObject about = shards.First.About;
        var times = new OutputTimes((double)about["end"]!, (double)about["step"]!, about["start"] is { } start ? DateOnly.FromDayNumber((int)start) : null);
        var layout = new Layout(new Place("merge"), times, List<string>(about["variables"]), List<string>(about["patches"]), List<string>(about["groups"]));
        (bool areWhole, double[]? levels, int runs) = ((bool)about["whole"]!, about["quantiles"] is { } listed ? List<double>(listed) : null, shards.First.Count);
        if (levels is [])
        {
            SimulationTable.WriteSummary(layout, Summarizer.OfSums(Summarizer.Total(shards.Files.Select(ReadSums)), areWhole, runs), outlet, options.CancellationToken);
            return;
        }

        // Quantiles of more than fits in memory go through the runs several times.
        (double[] values, IEnumerator<double[]>? open) = (new double[layout.RunLength], null);
        double[] Next(int run)
        {
            if (run == 0)
            {
                open?.Dispose();
                open = shards.Read(reader => ReadRun(reader, areWhole, values)).GetEnumerator();
            }

            return open!.MoveNext() ? open.Current : throw new EndOfStreamException();
        }

        try
        {
            Write(new EnsembleJob(layout, new Replay(Next) { CountsWholePeople = areWhole }, runs, options with { Threads = 1, Warn = null }), levels, outlet);
        }
        finally
        {
            open?.Dispose();
        }
    }

    /// <summary>Does the work in one piece.</summary>
    public void Write(Outlet outlet, WorkOptions options) => Write(Job(options), levels, outlet);

    public override (JsonObject, Action<BinaryWriter>) Prepare(int first, int last, WorkOptions options)
    {
        (EnsembleJob job, var problems) = (Job(options), new Problems());
        Summarizer.CheckLevels(levels ?? [], new Place("quantiles"), problems);
        problems.ThrowIfErrors();
        (Layout layout, job.Passes) = (job.Layout, Math.Max(1.0, last - first) / runs);
        var about = new JsonObject
        {
            ["end"] = layout.Times.End,
            ["step"] = layout.Times.Step,
            ["start"] = layout.Times.StartDate?.DayNumber,
            ["variables"] = List(layout.Variables, name => name),
            ["patches"] = List(layout.Patches, id => id),
            ["groups"] = List(layout.Groups, id => id),
            ["whole"] = job.CountsWholePeople,
            ["quantiles"] = levels is null ? null : List(levels, level => level),
        };
        return (about, levels is [] ? writer => WriteSums(Summarizer.Sums(job, first, last), writer) : writer => WriteRuns(job, first, last, writer));
    }

    private static void Write(EnsembleJob job, double[]? levels, Outlet outlet)
    {
        if (levels is null)
            SimulationTable.WriteRuns(job, outlet);
        else
            SimulationTable.WriteSummary(job.Layout, Summarizer.Run(job, levels), outlet, job.Options.CancellationToken);
    }

    private static void WriteRuns(EnsembleJob job, int first, int last, BinaryWriter writer) => job.RunInOrder(first, last, () => new double[job.Layout.RunLength], (held, _, values) => values.CopyTo(held), held =>
    {
        foreach (double value in held)
        {
            if (job.CountsWholePeople)
                writer.Write7BitEncodedInt64((long)value);
            else
                writer.Write(value);
        }
    });

    private static double[] ReadRun(BinaryReader reader, bool areWhole, double[] values)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = areWhole ? reader.Read7BitEncodedInt64() : reader.ReadDouble();
        return values;
    }

    private static void WriteSums(Int128[] sums, BinaryWriter writer)
    {
        writer.Write(sums.Length);
        foreach (Int128 sum in sums)
        {
            writer.Write7BitEncodedInt64((long)(sum >> 64));
            writer.Write7BitEncodedInt64((long)sum);
        }
    }

    private static Int128[] ReadSums(ShardFile file)
    {
        using BinaryReader reader = file.Read();
        return [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => new Int128((ulong)reader.Read7BitEncodedInt64(), (ulong)reader.Read7BitEncodedInt64()))];
    }

    private EnsembleJob Job(WorkOptions options) => new(own.Model, method, runs, own.Seed, options.Into(new SimulationOptions { Total = total }));
}
