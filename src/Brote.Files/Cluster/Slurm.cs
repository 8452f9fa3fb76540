using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Brote.Errors;
using Brote.Files.Text;

namespace Brote.Files.Cluster;

/// <summary>Slurm's commands, for this user's jobs of one name. No shell comes between, so no option is expanded.</summary>
internal sealed class Slurm(string name)
{
    private static readonly Place Place = new("--cluster");

    /// <summary>The options by which the jobs are found and followed.</summary>
    private static readonly string[] Own = ["--array", "-a", "--job-name", "-J", "--output", "-o", "--error", "-e", "--chdir", "-D", "--wait", "-W", "--wrap", "--test-only", "--clusters", "-M"];

    public static string[] SiteOptions(SourceText text, Problems problems)
    {
        string[]? words = Shell.Split(text.Text);
        if (words is not ([] or [['-', ..], ..]) || text.Text.Any(Wording.IsControl))
            problems.Add(Code.InvalidUsage, text.Place, "these are not options of sbatch on one line, with every quote closed; write, for example, --sbatch \"--time=1:00:00 --partition=short\"");
        foreach (string word in (words ?? []).Where(word => Own.Contains(word.StartsWith("--", StringComparison.Ordinal) ? word.Split('=')[0] : word[..Math.Min(2, word.Length)])))
            problems.Add(Code.InvalidUsage, text.Place, $"{Wording.Quote(word)} would keep Brote from following its jobs; remove it");
        return words ?? [];
    }

    /// <exception cref="InputException">There is no sbatch.</exception>
    public static void CheckInstalled()
    {
        if (!(Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, "sbatch"))))
            throw Missing("sbatch");
    }

    /// <summary>As 1-3,7.</summary>
    public static string Ranges(IEnumerable<int> tasks) =>
        string.Join(',', tasks.Select((task, k) => (Task: task, Run: task - k)).GroupBy(each => each.Run, each => each.Task).Select(run => run.Count() > 1 ? $"{run.First()}-{run.Last()}" : $"{run.First()}"));

    /// <returns>The id of the job.</returns>
    /// <exception cref="ComputationException">Slurm refused it.</exception>
    public string Submit(string script, IEnumerable<int> tasks, string[] site, string folder)
    {
        (int status, string output, string errors) = Run("sbatch", [.. site, "--parsable", $"--job-name={name}", $"--array={Ranges(tasks)}", $"--chdir={folder}", $"--output={Logs(folder)}", script]);
        return status == 0 ? output.Trim().Split(';')[0]
            : throw new ComputationException(Code.ClusterFailed, Place, $"Slurm refused the job: {errors}; "
                + (errors.Contains("job array", StringComparison.OrdinalIgnoreCase) ? "use fewer --shards, under the MaxArraySize of 'scontrol show config'" : "give what the site asks for with --sbatch, such as \"--account=NAME --time=1:00:00\""));
    }

    /// <summary>The tasks that are waiting or running, each with its state. Null if Slurm did not answer, with the reason.</summary>
    public Dictionary<int, string>? Active(out string reason)
    {
        (int status, string output, reason) = Run("squeue", ["--noheader", "--array", "--all", $"--user={Environment.UserName}", $"--name={name}", "--format=%K %T"]);
        Dictionary<int, string> tasks = [];
        foreach (string line in output.Split('\n'))
        {
            if (line.Trim().Split(' ') is [var index, var state] && int.TryParse(index, CultureInfo.InvariantCulture, out int task))
                tasks[task] = state;
        }

        return status == 0 ? tasks : null;
    }

    /// <returns>Why it could not, or null.</returns>
    public string? Cancel() => Run("scancel", [$"--user={Environment.UserName}", $"--name={name}"]) is (not 0, _, var errors) ? $"{errors}; cancel them with: scancel --name={name}" : null;

    /// <summary>Slurm expands a % anywhere in the path of a log, and after a backslash it expands nothing, not even the task's number.</summary>
    private static string Logs(string folder) => folder.Contains('\\') ? "/dev/null" : Path.Combine(folder.Replace("%", "%%"), "%a.log");

    private static (int Status, string Output, string Errors) Run(string program, string[] arguments)
    {
        // These variables give squeue and scancel defaults, which could hide a task or ask a question.
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true, RedirectStandardInput = true };
        foreach (string variable in start.Environment.Keys.Where(key => key.StartsWith("SQUEUE_", StringComparison.Ordinal) || key.StartsWith("SCANCEL_", StringComparison.Ordinal) || key == "SBATCH_WAIT").ToList())
            start.Environment.Remove(variable);
        try
        {
            using Process process = Process.Start(start)!;
            process.StandardInput.Close();
            (Task<string> errors, string output) = (process.StandardError.ReadToEndAsync(), process.StandardOutput.ReadToEnd());
            process.WaitForExit();
            return (process.ExitCode, output, errors.GetAwaiter().GetResult().Trim().TrimEnd('.'));
        }
        catch (Win32Exception)
        {
            throw Missing(program);
        }
    }

    private static InputException Missing(string program) =>
        new(Code.ClusterFailed, Place, $"there is no '{program}' on the path; run this on a login node of the cluster, after 'module load slurm' if it needs that, or leave out --cluster");
}
