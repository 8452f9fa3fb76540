using BenchmarkDotNet.Attributes;

namespace Brote.Benchmarks;

/// <summary>One start of a fit of three parameters, against one simulation of the same days.</summary>
public class FitBenchmarks
{
    private readonly Model model;

    public FitBenchmarks()
    {
        static ModelBuilder Sir(double beta, double gamma, double first) => new ModelBuilder().Time(60).Compartments("S", "I", "R").Population(100_000).Initial("I", "first")
            .Parameter("beta", beta).Parameter("gamma", gamma).Parameter("first", first).Flow("infection", "S -> I @ beta * S * I / N").Flow("recovery", "I -> R @ gamma * I");
        model = Sir(0.8, 0.1, 30).Observe("cases", "new(infection)", Synthetic.Counts(Sir(0.5, 0.2, 10).Build()), Noise.Poisson).Estimate("beta", 0.01, 5).Estimate("gamma", 0.01, 5).Estimate("first", 0.1, 1000).Build();
    }

    [Benchmark(Baseline = true)]
    public Trajectory Simulation() => model.Simulate();

    [Benchmark]
    public Fit OneStart() => model.Fit(new() { Starts = 1, Intervals = false, Threads = 1 });

    [Benchmark]
    public Fit WithIntervals() => model.Fit(new() { Starts = 1, Threads = 1 });
}

/// <summary>A filter of 200 members with daily counts in every patch, against one run of the same days.</summary>
public class FilterBenchmarks
{
    private Model model = null!;

    [Params(62, 620)]
    public int Patches { get; set; }

    [GlobalSetup]
    public void Observe() => model = Synthetic.Towns(Patches).Time(67).Observe("cases", "new(infection)", Synthetic.Counts(Synthetic.Country(Patches).WithEnd(60)), Noise.NegativeBinomial, "20")
        .Estimate("beta", 0, 2, sd: 0.1, drift: 0.01).Build();

    [Benchmark(Baseline = true)]
    public Trajectory Simulation() => model.Simulate();

    [Benchmark]
    public Forecast Filter() => model.Forecast(7, new() { History = false, Threads = 1 });
}
