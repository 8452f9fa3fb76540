using Brote.Numerics;

namespace Brote.Priority;

/// <summary>A kind of random network of patches, with the shares of their days that residents spend in each.</summary>
/// <param name="Patches">How many.</param>
/// <param name="IsHighMobility">All shares are random weights. Otherwise from 70 % to all of the day is spent at home.</param>
internal abstract record RandomNetwork(int Patches, bool IsHighMobility)
{
    public string[] Ids => [.. Enumerable.Range(1, Patches).Select(number => $"p{number}")];

    /// <summary>Each patch's shares, its own among them, which add up to 1.</summary>
    public IEnumerable<(int From, int To, double Share)> Draw(Draws random)
    {
        SortedSet<int>[] links = [.. Enumerable.Range(0, Patches).Select(_ => new SortedSet<int>())];
        Link(random, links, (a, b) => links[a].Add(b) && links[b].Add(a));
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
    protected abstract void Link(Draws random, SortedSet<int>[] links, Func<int, int, bool> join);
}

/// <summary>A ring in which each patch has its nearest neighbours, and each of those links adds, by chance, a shortcut from the patch to any other.</summary>
internal sealed record NewmanWatts(int Patches, bool IsHighMobility, int Neighbours, double Shortcuts) : RandomNetwork(Patches, IsHighMobility)
{
    protected override void Link(Draws random, SortedSet<int>[] links, Func<int, int, bool> join)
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
internal sealed record BarabasiAlbert(int Patches, bool IsHighMobility, int Links) : RandomNetwork(Patches, IsHighMobility)
{
    protected override void Link(Draws random, SortedSet<int>[] links, Func<int, int, bool> join)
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
