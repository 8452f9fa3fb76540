using System.CommandLine;
using System.Globalization;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Cluster;
using Brote.Files.Output;
using Brote.Files.Shards;

namespace Brote.Cli.Commands;

/// <summary>The flags that split a command's work: into one shard of it, or into a job array of all.</summary>
internal sealed class ShardFlags
{
    private readonly Option<string> shard = Flags.Value("--shard", "K/N", "Does the Kth of N parts of the work, and writes it to --out for 'brote merge'.");
    private readonly Option<string> cluster = Flags.Value("--cluster", "slurm", "Does the work as a job array, and merges it into --out.");
    private readonly Option<string> shards = Flags.Value("--shards", "number", "With --cluster, the tasks of the array.");
    private readonly Option<string> sbatch = Flags.Value("--sbatch", "options", "With --cluster, the site's options, as in \"--time=1:00:00 --cpus-per-task=8\".");
    private readonly Option<bool> dryRun = Flags.Switch("--dry-run", "With --cluster, prints the job's script and submits nothing.");

    public Option[] All => [shard, cluster, shards, sbatch, dryRun];

    /// <summary>A shard has a format of its own.</summary>
    public string[] Formats(Flags flags, string[] ofWhole) => flags.Has(shard) ? [] : ofWhole;

    /// <param name="flags">The command line.</param>
    /// <param name="usesChance">The work needs a seed.</param>
    /// <param name="divide">Describes the work.</param>
    /// <param name="whole">Does it in one piece.</param>
    public Action<ModelRun> Read(Flags flags, bool usesChance, Func<ModelRun, Divisible> divide, Action<ModelRun> whole)
    {
        if (!flags.Has(cluster))
            flags.Forbid("goes with --cluster slurm; add that, or remove it", shards, sbatch, dryRun);
        else
            return OnCluster(flags, divide);
        if (flags.Text(shard) is not { } text)
            return whole;

        Shard? part = text.Text.Split('/') is [var top, var bottom] && int.TryParse(top, CultureInfo.InvariantCulture, out int number) && int.TryParse(bottom, CultureInfo.InvariantCulture, out int count)
            && number >= 1 && number <= count && count <= Shard.Most ? new Shard(number, count) : null;
        if (part is null)
            flags.Problems.Add(Code.InvalidUsage, text.Place, $"{Wording.Quote(text.Text)} is not a shard; write K/N with K from 1 to N, such as 3/10");
        return run =>
        {
            if (!run.Destination.IsFile || (usesChance && run.KnownSeed is null))
                throw new InputException(Code.InvalidUsage, new Place(shard.Name), run.Destination.IsFile ? "all shards must have the same seed; add --seed" : "a shard is a file for 'brote merge'; add --out FILE");
            run.Compute("shard", writesAsItGoes: false, (options, outlet) => ShardFile.Write(divide(run), part!, options, outlet.Stream));
        };
    }

    /// <summary>The words that start this tool.</summary>
    private static string[] Program()
    {
        string host = Environment.ProcessPath!;
        return Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, typeof(ShardFlags).Assembly.Location] : [host];
    }

    private Action<ModelRun> OnCluster(Flags flags, Func<ModelRun, Divisible> divide)
    {
        flags.Choice(flags.Text(cluster), "cluster", ["slurm"]);
        flags.Require("--cluster slurm --shards 100", shards);
        flags.Forbid("does not go with --cluster, which makes all the shards; remove one of them", shard);
        (int count, bool isDry, string[] site) = ((int)(flags.Whole(shards, 1, Shard.Most) ?? 1), flags.Has(dryRun), flags.Text(sbatch) is { } text ? Slurm.SiteOptions(text, flags.Problems) : []);
        string[] words = flags.WordsWithout([.. All.Select(option => option.Name), "--out", "--seed", "--quiet"]);
        return run =>
        {
            string output = run.Destination.Target?.Text ?? throw new InputException(Code.InvalidUsage, new Place(cluster.Name), "the shards are kept beside the result, on a disk that the nodes share; add --out FILE");
            var folder = new ShardFolder(output, count);
            run.KnownSeed ??= folder.Seed;
            Divisible work = divide(run);
            work.Prepare(0, 0, new WorkOptions { Warn = run.Warn, CancellationToken = run.Streams.Stop });
            string script = JobScript.Of([.. Program(), .. words, "--quiet", .. run.KnownSeed is { } seed ? new[] { "--seed", $"{seed}" } : []], folder, site, setsThreads: !words.Contains("--threads"));
            if (isDry)
            {
                new Outlet(run.Streams.Output, "", new Place("brote")).Write(script);
                return;
            }

            string[] files;
            using (Interruption.Defer())
                files = new JobArray(work, folder, site, new() { CancellationToken = run.Streams.Stop }) { Tell = run.Warn, OnStop = run.Streams.Say }.Complete(script, run.KnownSeed);
            MergeCommand.Merge(new ShardSet(files), run);
            folder.Remove();
        };
    }
}
