namespace Brote.Benchmarks;

/// <summary>Made-up models of any size.</summary>
internal static class Synthetic
{
    public static Model Sir(int people) => new ModelBuilder().Time(250).Compartments("S", "I", "R").Infected("I").Population(people).Initial("I", 10)
        .Flow("infection", "S -> I @ 0.5 * S * I / N").Flow("recovery", "I -> R @ 0.25 * I").Build();

    /// <summary>The daily infections of one run by chance, in each patch if there are any.</summary>
    public static IEnumerable<Observation> Counts(Model model)
    {
        Trajectory run = model.Simulate(new BinomialChain(), 1, seed: 1)[0];
        return model.Patches.DefaultIfEmpty().SelectMany(patch => run["infection", patch].Select((count, day) => new Observation(day, count, patch)).Skip(1));
    }

    /// <summary>The model file that the variable BROTE_MODEL names, or else a made-up country.</summary>
    public static Model CountryOrFile(int patches) => Environment.GetEnvironmentVariable("BROTE_MODEL") is { } path ? ModelFile.Load(path) : Country(patches);

    /// <summary>A year of SEIR in towns that each send commuters to their twenty nearest.</summary>
    public static Model Country(int patches) => Towns(patches).Build();

    /// <summary>SIR from one focus, on an island of 1,000 km² with seven bays and about this many nodes.</summary>
    public static Model Island(int nodes)
    {
        static (double, double) Shore(int k) => 0.1587 * (1 + 0.2 * double.SinPi(7 * k / 100.0)) is var degrees ? (degrees * double.CosPi(k / 100.0), degrees * double.SinPi(k / 100.0)) : default;
        return new ModelBuilder().Time(100).Compartments("S", "I", "R").Infected("I").Region([[Enumerable.Range(0, 200).Select(Shore)]], Math.Sqrt(1000 / (nodes * Math.Sqrt(0.75))))
            .Density("100").Diffusion("I", "1").Initial("I", "near(0, 0, 2)").Flow("infection", "S -> I @ 0.25 * S * I / N").Flow("recovery", "I -> R @ 0.1 * I").Build();
    }

    public static ModelBuilder Towns(int patches)
    {
        var random = new Random(1);
        Stratum Town(int k) => new($"p{k}", Math.Round(1000 * Math.Exp(6 * random.NextDouble())))
        {
            Columns = new Dictionary<string, double> { ["lat"] = 30 + 20.0 * k / patches, ["lon"] = 40 * random.NextDouble() },
        };
        return new ModelBuilder().Time(365).Compartments("S", "E", "I", "R").Infected("E", "I").Parameter("beta", 0.6).Parameter("sigma", "1/3")
            .Patches(Enumerable.Range(0, patches).Select(Town)).Gravity(nearest: 20).Initial("I", "20", "p0").Initial("I", "20", $"p{patches / 2}")
            .Flow("infection", "S -> E @ S * visited(beta * present(I) / present(N))").Flow("onset", "E -> I @ sigma * E").Flow("recovery", "I -> R @ I / 4");
    }
}
