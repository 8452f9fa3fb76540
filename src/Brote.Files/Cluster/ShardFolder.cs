using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Brote.Errors;
using Brote.Files.Output;

namespace Brote.Files.Cluster;

/// <summary>The folder beside a result that holds its shards, their logs, the script and the seed until they are merged.</summary>
internal sealed partial class ShardFolder(string output, int count)
{
    public string Path { get; } = System.IO.Path.GetFullPath(output) + ".shards";

    public int Count => count;

    /// <summary>That of an earlier try.</summary>
    public ulong? Seed => File.Exists(this["seed"]) && ulong.TryParse(File.ReadAllText(this["seed"]), CultureInfo.InvariantCulture, out ulong seed) ? seed : null;

    private string this[string name] => System.IO.Path.Combine(Path, name);

    public string Shard(int task) => this[$"{task}.shard"];

    /// <summary>The end of what a task printed.</summary>
    public string LastWords(int task) => (File.Exists(this[$"{task}.log"]) ? File.ReadAllLines(this[$"{task}.log"]) : []).LastOrDefault(line => line is [not ' ', ..]) ?? "it printed nothing";

    /// <returns>The path of the script.</returns>
    public string Prepare(string script, ulong? seed)
    {
        if (Directory.Exists(Path[..^".shards".Length]) || !Directory.Exists(System.IO.Path.GetDirectoryName(Path)))
            throw new InputException(Code.UnwritableOutput, new Place("--out"), $"cannot write {Wording.Quote(output)}; name a file in a folder that exists");

        Directory.CreateDirectory(Path);
        OutputFile.Write(this["seed"], new Place(Path), stream => stream.Write(Encoding.UTF8.GetBytes($"{seed}\n")));
        OutputFile.Write(this["job.sh"], new Place(Path), stream => stream.Write(Encoding.UTF8.GetBytes(script)));
        return this["job.sh"];
    }

    /// <summary>Whatever else has been put in it stays.</summary>
    public void Remove()
    {
        foreach (string file in Directory.GetFiles(Path).Where(file => Own().IsMatch(System.IO.Path.GetFileName(file))))
            File.Delete(file);
        if (Directory.GetFileSystemEntries(Path).Length == 0)
            Directory.Delete(Path);
    }

    [GeneratedRegex(@"^(\d+\.(shard|log)|seed|job\.sh|\.brote-.*\.partial)$")]
    private static partial Regex Own();
}
