using Brote.Cli.Terminal;

namespace Brote.Cli.Cluster;

/// <summary>The script that each task of a job array runs. Every word of the user's is quoted, so it stays text.</summary>
internal static class JobScript
{
    public static string Of(string[] words, ulong? seed, ShardFolder folder, string[] site)
    {
        string host = Environment.ProcessPath!;
        string[] program = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, typeof(JobScript).Assembly.Location] : [host];
        string command = string.Join(' ', ((string[])[.. program, .. words, "--quiet", .. seed is null ? [] : new[] { "--seed", $"{seed}" }]).Select(Shell.Word));
        return $$"""
            #!/bin/sh
            #SBATCH --array=1-{{folder.Count}}
            # Submit with: {{string.Join(' ', site.Select(Shell.Word).Prepend("sbatch"))}} THIS-FILE
            cd {{Shell.Word(Environment.CurrentDirectory)}} || exit 1
            mkdir -p {{Shell.Word(folder.Path)}} || exit 1
            exec {{command}}{{(words.Contains("--threads") ? "" : " --threads \"${SLURM_CPUS_ON_NODE:-1}\"")}} \
              --shard "$SLURM_ARRAY_TASK_ID/{{folder.Count}}" --out {{Shell.Word(folder.Path)}}/"$SLURM_ARRAY_TASK_ID.shard"

            """;
    }
}
