using CsCheck;

namespace Brote.Tests.Analysis;

/// <summary>Models with one to three stages, a side branch, and random one-way links between patches, which are often not all connected.</summary>
internal static class RandomModels
{
    public static readonly Gen<int> Seeds = Gen.Int[0, 1_000_000];

    /// <param name="seed">Fixes the model.</param>
    /// <param name="vectors">Passes the infection on through vectors.</param>
    /// <param name="open">Adds births, deaths, waning and migration.</param>
    /// <param name="shuffle">Lists the same patches and flows in another order.</param>
    public static Model Make(int seed, bool vectors = false, bool open = false, bool shuffle = false)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        IEnumerable<T> Ordered<T>(List<T> items) => shuffle ? Enumerable.Reverse(items) : items;
        (int count, int stages) = (1 + random.Next(6), 1 + random.Next(3));
        List<Stratum> patches = [.. Enumerable.Range(0, count).Select(k => new Stratum($"p{k}", Between(100, 1e5)) { Columns = new Dictionary<string, double> { ["risk"] = Between(0.5, 1.5) } })];
        List<Link> Links(double most) => [.. Enumerable.Range(0, count * count).Where(k => k / count != k % count && random.Next(3) == 0).Select(k => new Link($"p{k / count}", $"p{k % count}", Between(0, most)))];

        string[] infected = [.. Enumerable.Range(1, stages).Select(k => $"I{k}"), "A"];
        string force = vectors ? "visited(beta * risk * W / present(N))" : $"visited(beta * risk * present(I{stages} + weak * A) / present(N))";
        List<string> flows = [$"S -> I1 @ (1 - silent) * S * {force}", $"S -> A @ silent * S * {force}", "A -> R @ gamma * A / 2"];
        flows.AddRange(Enumerable.Range(1, stages).Select(k => $"I{k} -> {(k == stages ? "R" : $"I{k + 1}")} @ gamma * {k} * I{k}"));
        flows.AddRange(vectors ? [$"V -> W @ 0.3 * V * present(I{stages} + weak * A) / present(N)", "W -> V @ 0.2 * W"] : []);
        flows.AddRange(open ? ["-> S @ mu * population", "R -> S @ R / 200", "S -> R @ nu * S", .. infected.Concat(["S", "R"]).Select(name => $"{name} -> @ mu * {name}")] : []);

        ModelBuilder builder = new ModelBuilder().Time(20_000, 20_000).Compartments(["S", .. infected, "R"]).Infected(infected).Patches(Ordered(patches)).Shares(Links(0.15), away: "away")
            .Parameter("gamma", Between(0.1, 0.5)).Parameter("ratio", Between(0.3, 3)).Parameter("beta", "ratio * gamma").Parameter("weak", Between(0, 1)).Parameter("silent", Between(0, 1))
            .Parameter("away", 0.9).Parameter("immune", Between(0, 0.3)).Parameter("mu", Between(1e-3, 1e-2)).Parameter("nu", Between(0, 2e-3))
            .Initial("I1", "3", "p0").Initial("R", "immune * population");
        if (vectors)
            builder.Compartments("V", "W").Vectors("V", "W").Infected("W").Initial("V", "2 * population");
        if (open)
            builder.Migration(Links(0.02));
        foreach ((int k, string flow) in Ordered([.. flows.Index()]))
            builder.Flow($"f{k}", flow);
        return builder.Build();
    }
}
