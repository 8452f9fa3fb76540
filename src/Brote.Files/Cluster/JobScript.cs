using Brote.Files.Text;

namespace Brote.Files.Cluster;

/// <summary>The script that each task of a job array runs. Every word of the user's is quoted, so it stays text.</summary>
internal static class JobScript
{
    public static string Of(IEnumerable<string> command, ShardFolder folder, string[] site, bool setsThreads) => $$"""
        #!/bin/sh
        #SBATCH --array=1-{{folder.Count}}
        # Submit with: {{string.Join(' ', site.Select(Shell.Word).Prepend("sbatch"))}} THIS-FILE
        cd {{Shell.Word(Environment.CurrentDirectory)}} || exit 1
        mkdir -p {{Shell.Word(folder.Path)}} || exit 1
        exec {{string.Join(' ', command.Select(Shell.Word))}}{{(setsThreads ? " --threads \"${SLURM_CPUS_ON_NODE:-1}\"" : "")}} \
          --shard "$SLURM_ARRAY_TASK_ID/{{folder.Count}}" --out {{Shell.Word(folder.Path)}}/"$SLURM_ARRAY_TASK_ID.shard"

        """;
}
