using Brote.Files.Output;
using Brote.Files.Shards;
using Brote.Files.Sweeps;
using Brote.Simulation.Stochastic;

namespace Brote;

/// <summary>One of several parts of some work, to be done on its own and merged with the rest. The result is that of the whole, to the last bit.</summary>
/// <remarks>
/// Each method that saves takes the arguments of the question that it is a part of. Each that merges throws an
/// <see cref="InputException"/> which names any shard that is missing, repeated, damaged or of other work.
/// </remarks>
public sealed record Shard
{
    internal const int Most = 4_000_000;

    /// <summary>Names a part.</summary>
    /// <param name="number">Which, from 1.</param>
    /// <param name="count">Of how many.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is no such part.</exception>
    public Shard(int number, int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(number, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(number, count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Most);
        (Number, Count) = (number, count);
    }

    /// <summary>Which part it is, from 1.</summary>
    public int Number { get; }

    /// <summary>How many parts there are.</summary>
    public int Count { get; }

    /// <summary>Writes the table of the runs, or of their summary, as <c>SaveTable</c> would.</summary>
    public static void MergeRuns(IEnumerable<string> shards, string path, WorkOptions? options = null) =>
        Outlet.Save(path, Outlet.TableFormats, outlet => RunShards.Merge(new ShardSet(shards, RunShards.Name), outlet, options ?? new()));

    /// <summary>Gives the whole sweep.</summary>
    public static SweepResult MergeSweep(IEnumerable<string> shards) => SweepShards.Merge(new ShardSet(shards, SweepShards.Name));

    /// <summary>Gives the whole trial.</summary>
    public static TrialResult MergeTrial(IEnumerable<string> shards) => TrialShards.Merge(new ShardSet(shards, TrialShards.Name)).Result;

    /// <summary>Saves this part of some stochastic runs.</summary>
    public void SaveRuns(string path, Model model, StochasticMethod method, int runs, ulong seed, SimulationOptions? options = null) =>
        Save(path, new RunShards(model, method, runs, seed, options?.Total ?? false, null), options);

    /// <summary>Saves this part of a summary. With no quantiles, the file does not grow with the runs.</summary>
    public void SaveSummary(string path, Model model, StochasticMethod method, int runs, ulong seed, IEnumerable<double>? quantiles = null, SimulationOptions? options = null) =>
        Save(path, new RunShards(model, method, runs, seed, options?.Total ?? false, quantiles is null ? Summarizer.UsualLevels : [.. quantiles]), options);

    /// <summary>Saves this part of a sweep.</summary>
    public void SaveSweep(string path, Model model, IEnumerable<Variation> vary, IEnumerable<string> measure, SweepOptions? options = null) =>
        Save(path, new SweepShards(new SweepJob(model, vary, SweepJob.Texts(measure), options ?? new())), options);

    /// <summary>Saves this part of a trial.</summary>
    public void SaveTrial(string path, Model model, IReadOnlyList<string> control, RandomNetwork network, TrialOptions? options = null) =>
        Save(path, new TrialShards(model, network, Prioritizer.Parse(control), options ?? new(), asJson: false), options);

    internal int First(int parts) => (int)((long)parts * (Number - 1) / Count);

    internal int Last(int parts) => (int)((long)parts * Number / Count);

    private void Save(string path, Divisible work, WorkOptions? options) => Outlet.Save(path, [], outlet => ShardFile.Write(work, this, options ?? new(), outlet.Stream));
}
