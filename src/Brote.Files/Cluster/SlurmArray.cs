using Brote.Errors;
using Brote.Files.Cluster;

namespace Brote;

/// <summary>A job array on Slurm, each task of which runs a program that saves one <see cref="Shard"/>.</summary>
public sealed class SlurmArray
{
    private readonly ShardFolder folder;
    private readonly string[] site;

    /// <summary>Describes the job, and submits nothing.</summary>
    /// <param name="command">The program and its arguments. Each task adds <c>--shard K/N --out FILE</c>, and starts in the present folder.</param>
    /// <param name="shards">How many tasks there are.</param>
    /// <param name="output">The path of the result. The shards and their logs are kept in a folder of that name with <c>.shards</c> added.</param>
    /// <param name="sbatch">The site's options, as in <c>--time=1:00:00 --partition=short</c>.</param>
    /// <exception cref="InputException">There is no program, the shards are too few or too many, or an option cannot be used.</exception>
    public SlurmArray(IReadOnlyList<string> command, int shards, string output, string sbatch = "")
    {
        var problems = new Problems();
        if (command.Count == 0)
            problems.Add(Code.InvalidUsage, new Place(nameof(command)), "the tasks have nothing to run; name a program");
        problems.CheckRange(shards, 1, Shard.Most, new Place(nameof(shards)), "the number of shards");
        (folder, site) = (new ShardFolder(output, shards), Slurm.SiteOptions(SourceText.From(nameof(sbatch), sbatch), problems));
        problems.ThrowIfErrors();
        Script = JobScript.Of(command, folder, site, setsThreads: false);
    }

    /// <summary>What each task runs.</summary>
    public string Script { get; }

    /// <summary>Submits the shards that an earlier try did not finish, submits each that fails up to three times in all, and waits for them.</summary>
    /// <param name="merge">Takes the files of the shards, which are removed once it has returned.</param>
    /// <param name="options">Progress is the share of the shards that are done. To cancel is to cancel these jobs, and no others.</param>
    /// <exception cref="BroteException">There is no Slurm, it refused the job, or a shard failed every time.</exception>
    public void Run(Action<IReadOnlyList<string>> merge, WorkOptions? options = null)
    {
        JobArray Jobs() => new(null, folder, site, options ?? new());
        JobArray jobs = Jobs();
        string[] files = jobs.Complete(Script, null);

        // The program may have changed since an earlier try. One new shard among the old lets the merge see that.
        if (!jobs.HasSubmitted)
        {
            File.Delete(files[^1]);
            Jobs().Complete(Script, null);
        }

        merge(files);
        folder.Remove();
    }
}
