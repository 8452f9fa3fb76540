using Brote.Errors;

namespace Brote.Files.Shards;

/// <summary>All the shards of one piece of work, in order.</summary>
internal sealed class ShardSet
{
    /// <param name="paths">The files, in any order.</param>
    /// <param name="kind">What they must be of, if that matters.</param>
    /// <exception cref="InputException">One is missing, repeated, damaged or foreign; all such are named.</exception>
    public ShardSet(IEnumerable<string> paths, string? kind = null)
    {
        var problems = new Problems();
        ShardFile[] read = [.. paths.Select(path => problems.Attempt(() => ShardFile.Open(path))).OfType<ShardFile>()];
        problems.ThrowIfErrors();

        // The odd ones out are those that differ from the most.
        List<List<ShardFile>> families = [];
        foreach (ShardFile file in read)
        {
            if (families.Find(family => file.Differs(family[0]) is null) is { } own)
                own.Add(file);
            else
                families.Add([file]);
        }

        First = families.MaxBy(family => family.Count)?[0] ?? throw new InputException(Code.InvalidShard, new Place("merge"), "there are no shards; name the files that --shard wrote");
        var files = new ShardFile?[First.Shard.Count];
        foreach (ShardFile file in read)
        {
            if (file.Differs(First) is { } what)
                problems.Add(Code.InvalidShard, new Place(file.Path), $"this shard is from another {what} than {Wording.Quote(First.Path)}; make it again as the others were made, or leave it out");
            else if ((files[file.Shard.Number - 1] ??= file) is var earlier && earlier != file)
                problems.Add(Code.InvalidShard, new Place(file.Path), $"this is shard {file.Shard.Number}/{files.Length}, as {Wording.Quote(earlier.Path)} is; give each once");
        }

        if (Enumerable.Range(1, files.Length).Where(number => files[number - 1] is null).Select(number => $"{number}/{files.Length}").ToList() is [var one, ..] missing)
            problems.Add(Code.InvalidShard, new Place("merge"), $"{(missing.Count == 1 ? $"shard {one} is" : $"{missing.Count:#,0} shards ({Wording.List(missing)}) are")} missing; make {(missing.Count == 1 ? "it" : "them")} with --shard, and name all the files");
        if (kind is not null && First.Kind != kind)
            problems.Add(Code.InvalidShard, new Place(First.Path), $"these shards are of {Wording.Quote(First.Kind)}, not {Wording.Quote(kind)}; merge them as that");
        problems.ThrowIfErrors();
        Files = [.. files.OfType<ShardFile>()];
    }

    public ShardFile First { get; }

    public ShardFile[] Files { get; }

    /// <summary>Each run, point or network, in order.</summary>
    public IEnumerable<T> Read<T>(Func<BinaryReader, T> one)
    {
        foreach (ShardFile file in Files)
        {
            using BinaryReader reader = file.Read();
            for (int k = file.Shard.First(file.Count); k < file.Shard.Last(file.Count); k++)
                yield return one(reader);
        }
    }
}
