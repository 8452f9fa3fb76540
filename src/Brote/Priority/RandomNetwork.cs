using Brote.Errors;
using Brote.Numerics;

namespace Brote;

/// <summary>A kind of random network of patches, with the shares of their days that residents spend in each.</summary>
public abstract class RandomNetwork
{
    private const int MostPatches = 100_000;

    private protected RandomNetwork()
    {
    }

    /// <summary>How many patches, from 2 to 100,000. They are named p1, p2 and so on.</summary>
    public int Patches { get; init; } = 15;

    /// <summary>Makes all shares random weights. Otherwise from 70 % to all of the day is spent at home.</summary>
    public bool IsHighMobility { get; init; }

    internal string[] Ids => [.. Enumerable.Range(1, Patches).Select(number => $"p{number}")];

    /// <summary>Each patch's shares, its own among them, which add up to 1. <see cref="ModelBuilder.Shares"/> takes them.</summary>
    /// <exception cref="InputException">A setting is out of range.</exception>
    public IReadOnlyList<Link> Draw(ulong seed)
    {
        var problems = new Problems();
        Check(problems);
        problems.ThrowIfErrors();
        string[] ids = Ids;
        return [.. Draw(new Draws(seed, 0)).Select(link => new Link(ids[link.From], ids[link.To], link.Share))];
    }

    internal virtual void Check(Problems problems) => problems.CheckRange(Patches, 2, MostPatches, new Place("--patches"), "the number of patches");

    internal IEnumerable<(int From, int To, double Share)> Draw(Draws random)
    {
        SortedSet<int>[] links = [.. Enumerable.Range(0, Patches).Select(_ => new SortedSet<int>())];
        Join(random, links, (a, b) => links[a].Add(b) && links[b].Add(a));
        for (int from = 0; from < Patches; from++)
        {
            double[] weights = [.. links[from].Select(_ => random.Uniform())];
            double own = random.Uniform(), sum = weights.Sum(), home = IsHighMobility ? own / (own + sum) : 0.7 + 0.3 * own;
            foreach ((int to, double share) in links[from].Zip(weights, (to, weight) => (to, (1 - home) * weight / sum)).Append((from, home)).Order())
                yield return (from, to, share);
        }
    }

    /// <param name="random">The numbers.</param>
    /// <param name="links">Each patch's neighbours so far.</param>
    /// <param name="join">Links two patches, and says whether that is new.</param>
    private protected abstract void Join(Draws random, SortedSet<int>[] links, Func<int, int, bool> join);

    private protected void CheckLinks(int count, int multiple, string flag, Problems problems)
    {
        const int MostLinks = 200;
        if (count < 1 || count >= Patches || count > MostLinks || count % multiple != 0)
            problems.Add(Code.InvalidUsage, new Place(flag), $"{flag} is {count}; it must be {(multiple > 1 ? "even, " : "")}from {multiple} to {MostLinks}, and less than the {Patches} patches");
    }
}

/// <summary>A ring in which each patch has its nearest neighbours, and each of those links adds, by chance, a shortcut from the patch to any other.</summary>
public sealed class NewmanWatts : RandomNetwork
{
    /// <summary>Each patch's neighbours on the ring: an even number.</summary>
    public int Neighbours { get; init; } = 4;

    /// <summary>The chance of a shortcut for each link of the ring.</summary>
    public double Shortcuts { get; init; } = 0.3;

    internal override void Check(Problems problems)
    {
        base.Check(problems);
        CheckLinks(Neighbours, 2, "--neighbours", problems);
        problems.CheckRange(Shortcuts, 0, 1, new Place("--shortcuts"), "the chance of a shortcut");
    }

    private protected override void Join(Draws random, SortedSet<int>[] links, Func<int, int, bool> join)
    {
        for (int link = 0; link < Patches * (Neighbours / 2); link++)
            join(link % Patches, (link % Patches + 1 + link / Patches) % Patches);
        for (int link = 0; link < Patches * (Neighbours / 2); link++)
        {
            int patch = link % Patches;
            for (bool isWanted = random.Uniform() < Shortcuts; isWanted && links[patch].Count < Patches - 1;)
                isWanted = random.Below(Patches) is var other && (other == patch || !join(patch, other));
        }
    }
}

/// <summary>From a star, each new patch links to some older ones, chosen in proportion to their links.</summary>
public sealed class BarabasiAlbert : RandomNetwork
{
    /// <summary>The links that each new patch makes.</summary>
    public int Links { get; init; } = 2;

    internal override void Check(Problems problems)
    {
        base.Check(problems);
        CheckLinks(Links, 1, "--links", problems);
    }

    private protected override void Join(Draws random, SortedSet<int>[] links, Func<int, int, bool> join)
    {
        List<int> ends = [];
        for (int patch = 1; patch < Patches; patch++)
        {
            while (links[patch].Count < (patch <= Links ? 1 : Links))
                join(patch, patch <= Links ? 0 : ends[random.Below(ends.Count)]);
            ends.AddRange([.. links[patch], .. Enumerable.Repeat(patch, links[patch].Count)]);
        }
    }
}
