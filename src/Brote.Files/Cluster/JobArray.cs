using System.Text.Json.Nodes;
using Brote.Errors;
using Brote.Files.Shards;

namespace Brote.Files.Cluster;

/// <summary>Sees every shard of some work done on Slurm.</summary>
/// <remarks>
/// A shard is done when its file is whole, and has failed when its task has left the queue without one, whatever state
/// Slurm gave it. The jobs' name comes from the folder and the work, so a later try finds those that an earlier one left running.
/// With no work given, only the merge can tell whether the shards are all of the same.
/// </remarks>
internal sealed class JobArray(Divisible? work, ShardFolder folder, string[] site, WorkOptions options)
{
    private const int MostTries = 3, MostSilences = 20;

    /// <summary>In seconds. The wait between looks grows, as each is a call on Slurm's controller.</summary>
    private const double FirstWait = 0.5, LongestWait = 30;

    private readonly JsonObject fingerprints = work?.Fingerprints() ?? [];
    private readonly SortedSet<int> left = [.. Enumerable.Range(1, folder.Count)];
    private readonly int[] tries = new int[folder.Count + 1];
    private string told = "";

    /// <summary>Takes the news of the jobs.</summary>
    public Action<string> Tell { get; init; } = _ => { };

    /// <summary>Takes what became of the jobs when the work was stopped.</summary>
    public Action<string>? OnStop { get; init; }

    public bool HasSubmitted => tries.Any(count => count > 0);

    private CancellationToken Stop => options.CancellationToken;

    /// <returns>The files of the shards.</returns>
    /// <exception cref="BroteException">Slurm refused the job, a shard failed every time, or the folder holds other work.</exception>
    public string[] Complete(string script, ulong? seed)
    {
        Collect();
        if (left.Count < folder.Count)
            Tell($"keeping {Wording.Count(folder.Count - left.Count, "finished shard")}");
        if (left.Count > 0)
        {
            Slurm.CheckInstalled();
            (var slurm, string file) = (new Slurm("brote-" + Fingerprint.Of(folder.Path, folder.Count, fingerprints.ToJsonString())[..12]), folder.Prepare(script, seed));
            Follow(slurm, file);
        }

        return [.. Enumerable.Range(1, folder.Count).Select(folder.Shard)];
    }

    private void Follow(Slurm slurm, string script)
    {
        try
        {
            // A file can show on a shared disk a while after its task has ended, so a task must be gone at two looks.
            HashSet<int> gone = [.. left];
            for ((double wait, int silences) = (FirstWait, 0); left.Count > 0; wait = Math.Min(LongestWait, 1.2 * wait))
            {
                Dictionary<int, string>? active = slurm.Active(out string reason);
                Stop.ThrowIfCancellationRequested();
                Collect();
                if ((silences = active is null ? silences + 1 : 0) > (told.Length == 0 ? 0 : MostSilences))
                    throw new ComputationException(Code.ClusterFailed, new Place("--cluster"), $"Slurm does not answer: {reason}; run the command again when it does, and it goes on from the finished shards");
                if (active is not null)
                {
                    int[] failed = [.. left.Where(task => gone.Contains(task) && !active.ContainsKey(task))];
                    Submit(slurm, script, failed);
                    gone = [.. left.Except(active.Keys).Except(failed)];
                    Report(active.Count(task => task.Value == "RUNNING" && left.Contains(task.Key)));
                }

                if (left.Count > 0 && Stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(wait)))
                    throw new OperationCanceledException();
            }
        }
        catch (Exception) when (Stop.IsCancellationRequested)
        {
            string outcome = slurm.Cancel() is { } reason ? $"the jobs could not be cancelled: {Wording.Printable(reason)}" : "cancelled the jobs; run the command again to go on from the finished shards";
            OnStop?.Invoke(outcome);
            throw new OperationCanceledException(outcome, Stop);
        }
    }

    private void Submit(Slurm slurm, string script, int[] tasks)
    {
        if (Array.Find(tasks, task => tries[task] == MostTries) is > 0 and int hopeless)
        {
            slurm.Cancel();
            throw new ComputationException(Code.ClusterFailed, new Place(folder.Path),
                $"shard {hopeless}/{folder.Count} failed {MostTries} times, last with: {folder.LastWords(hopeless)}; mend that, or ask for more time or memory with --sbatch, and run the command again to go on from the finished shards");
        }

        foreach (int task in tasks.Where(task => tries[task]++ > 0).ToList().Take(5))
            Tell($"shard {task} failed, and is submitted again: {Wording.Printable(folder.LastWords(task))}");
        if (tasks.Length > 0 && slurm.Submit(script, tasks, site, folder.Path) is var id)
            Tell($"submitted {Wording.Count(tasks.Length, "shard")} as job {Wording.Printable(id)}");
    }

    private void Report(int running)
    {
        options.Progress?.Report(1 - (double)left.Count / folder.Count);
        if ($"{folder.Count - left.Count:#,0} of {Wording.Count(folder.Count, "shard")} done, {running:#,0} running" is var news && news != told)
            Tell(told = news);
    }

    private void Collect()
    {
        foreach (int task in left.Where(task => File.Exists(folder.Shard(task))).ToList())
        {
            Stop.ThrowIfCancellationRequested();

            // One that is damaged is made again.
            if (new Problems().Attempt(() => ShardFile.Open(folder.Shard(task))) is not { } file)
                continue;
            if ((file.Differs(work?.Kind ?? file.Kind, folder.Count, fingerprints) ?? (file.Shard.Number == task ? null : "task")) is { } what)
                throw new InputException(Code.InvalidShard, new Place(file.Path), $"this shard is from another {what}; go on with that as it was, or remove its folder to start anew");
            left.Remove(task);
        }
    }
}
