using System.Diagnostics;
using System.Globalization;

namespace Brote.Tests.Cli;

/// <summary>A test on the private Slurm of one node that <c>.ci/slurm</c> starts. It never submits to any other.</summary>
internal sealed class SlurmFactAttribute : FactAttribute
{
    public SlurmFactAttribute() => Skip = Programs is null ? "There is no Slurm for tests: install slurm-wlm and munge, run '.ci/slurm start FOLDER' and set BROTE_SLURM=FOLDER." : null;

    public static string? Programs => Environment.GetEnvironmentVariable("BROTE_SLURM") is { } folder ? Path.Combine(folder, "bin") : null;
}

public sealed class SlurmTests : IDisposable
{
    private const string Output = "it's $HOME `id` 5%j \"x\".csv";

    private static readonly string[] Work = ["simulate", Repository.Example("sir"), "--set", "R0 = 0.5 * (R0 + 2)", "--method", "ssa", "--runs", "30000", "--summary", "--quantiles", "none", "--seed", "3"];
    private static readonly string[] OnCluster = [.. Work, "--cluster", "slurm", "--shards", "3", "--out", Output];

    private readonly Scratch scratch = new();

    private string Shards => scratch[Output + ".shards"];

    public void Dispose() => scratch.Dispose();

    [SlurmFact]
    public void A_task_that_is_killed_midway_runs_again_and_the_result_is_the_local_one()
    {
        using Tool tool = Start([.. OnCluster, "--sbatch", "--time=5 --comment='a b'"]);
        int? victim = null;
        Tool.Await(() => (victim = WritingTask()) is not null || tool.Process.HasExited);
        Tool.Signal("KILL", Assert.NotNull(victim));

        (int status, string errors) = tool.Finish();
        Assert.True(status == 0 && errors.Contains("is submitted again"), errors);
        Assert.Equal(Command.Run(Work).Output, File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(scratch.Folder))));
    }

    [SlurmFact]
    public void An_interruption_cancels_only_its_own_jobs_and_the_next_try_keeps_the_finished_shards()
    {
        string other = Slurm("sbatch", "--parsable", "--hold", "--output=/dev/null", "--wrap=true");
        Directory.CreateDirectory(Shards);
        Assert.Equal(0, Command.Run([.. Work, "--shard", "2/3", "--out", Path.Combine(Shards, "2.shard")]).Status);
        using (Tool first = Start([.. OnCluster, "--sbatch", "--hold"]))
        {
            Tool.Await(() => Slurm("squeue", "--noheader", "--format=%j").Contains("brote-") || first.Process.HasExited);
            Tool.Signal("TERM", first.Process.Id);
            Assert.Equal(130, first.Finish().Status);
        }

        Assert.Equal(other, Slurm("squeue", "--noheader", "--states=PENDING,RUNNING", "--format=%i"));
        Slurm("scancel", other);

        using Tool second = Start(OnCluster);
        (int status, string errors) = second.Finish();
        Assert.True(status == 0 && errors.Contains("keeping 1 finished shard") && errors.Contains("submitted 2 shards"), errors);
        Assert.Equal(Command.Run(Work).Output, File.ReadAllText(scratch[Output]));
    }

    [SlurmFact]
    public void A_job_that_is_refused_gives_the_message_of_Slurm()
    {
        using Tool tool = Start([.. OnCluster, "--sbatch", "--partition=nowhere"]);
        (int status, string errors) = tool.Finish();
        Assert.True(status == 1 && errors.Contains("Invalid partition name") && errors.Contains("--sbatch"), errors);
    }

    [SlurmFact]
    public void A_shard_that_always_fails_is_given_up_with_its_own_error()
    {
        using Tool tool = Start(["simulate", Repository.Example("sir"), "--set", "gamma=0.1-t/100", "--method", "binomial", "--runs", "2", "--cluster", "slurm", "--shards", "1", "--out", Output]);
        (int status, string errors) = tool.Finish();
        Assert.True(status == 1 && errors.Contains("failed 3 times") && errors.Contains("the rate of the flow"), errors);
        Assert.False(File.Exists(scratch[Output]));
    }

    [SlurmFact]
    public void The_library_runs_an_array_and_takes_no_finished_shards_of_other_work_for_its_own()
    {
        string[] work = ["simulate", Repository.Example("sir"), "--method", "ssa", "--runs", "6", "--seed"];
        (string output, string? path) = (scratch[Output], Environment.GetEnvironmentVariable("PATH"));
        void Run(string seed) => new SlurmArray([Tool.Host, typeof(Brote.Cli.App).Assembly.Location, .. work, seed], 2, output, "--time=5").Run(shards => Shard.MergeRuns(shards, output));
        Directory.CreateDirectory(Shards);
        Assert.All([1, 2], task => Assert.Equal(0, Command.Run([.. work, "3", "--shard", $"{task}/2", "--out", Path.Combine(Shards, $"{task}.shard")]).Status));

        Environment.SetEnvironmentVariable("PATH", $"{SlurmFactAttribute.Programs}:{path}");
        try
        {
            Assert.Contains("from another seed", Assert.Throws<InputException>(() => Run("4")).Message);
            Assert.False(File.Exists(output));
            Directory.Delete(Shards, recursive: true);
            Run("4");
        }
        finally
        {
            Environment.SetEnvironmentVariable("PATH", path);
        }

        Assert.Equal(Command.Run([.. work, "4"]).Output, File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(scratch.Folder))));
    }

    [Fact]
    public void The_library_names_all_that_is_wrong_with_an_array() =>
        Assert.Equal(3, Assert.Throws<InputException>(() => new SlurmArray([], 0, "runs.csv", "--array=1-2")).Diagnostics.Count);

    [LinuxFact]
    public void Without_sbatch_it_says_what_to_do()
    {
        using var tool = new Tool(scratch.Folder, OnCluster, before: "PATH=/nowhere");
        (int status, string errors) = tool.Finish();
        Assert.True(status == 2 && errors.Contains("no 'sbatch' on the path"), errors);
    }

    [LinuxFact]
    public void The_script_of_a_dry_run_keeps_every_word_as_text()
    {
        string model = scratch.Write("a'; touch x; $(touch y)\n.yaml", File.ReadAllText(Repository.Example("sir")));
        string[] sweep = ["sweep", model, "--vary", "R0=1:2:3", "--set", "gamma = 2 * gamma", "--measure", "growth_rate"];
        using var dry = new Tool(scratch.Folder, [.. sweep, "--cluster", "slurm", "--shards", "1", "--dry-run", "--out", Output]);
        string script = scratch.Write("job.sh", dry.Process.StandardOutput.ReadToEnd());
        Assert.Equal((0, ""), dry.Finish());

        using Process task = Process.Start(new ProcessStartInfo("/bin/sh", [script]) { Environment = { ["SLURM_ARRAY_TASK_ID"] = "1" } })!;
        task.WaitForExit();
        Assert.Equal(Command.Run(sweep).Output, Command.Run("merge", Path.Combine(Shards, "1.shard")).Output);
        Assert.Equal(3, Directory.GetFileSystemEntries(scratch.Folder).Length);
    }

    private static string Slurm(string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(Path.Combine(SlurmFactAttribute.Programs!, program), arguments) { RedirectStandardOutput = true })!;
        return process.StandardOutput.ReadToEnd().Trim();
    }

    private Tool Start(string[] arguments) => new(scratch.Folder, arguments, SlurmFactAttribute.Programs);

    /// <summary>A task of this test that has begun its file and not finished it.</summary>
    private int? WritingTask() => Directory.GetDirectories("/proc").Select(Path.GetFileName).Where(id => id!.All(char.IsDigit)).Select(id => (int?)int.Parse(id!, CultureInfo.InvariantCulture)).FirstOrDefault(id =>
    {
        try
        {
            return File.ReadAllText($"/proc/{id}/cmdline").Contains(Shards)
                && Directory.GetFiles($"/proc/{id}/fd").Any(file => new FileInfo(file).LinkTarget?.EndsWith(".partial", StringComparison.Ordinal) == true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    });
}
