using BenchmarkDotNet.Attributes;

namespace Brote.Benchmarks;

[MemoryDiagnoser]
public class EnsembleBenchmarks
{
    private readonly Model sir = Synthetic.Sir(10_000);

    [Params(1, 2)]
    public int Threads { get; set; }

    [Benchmark]
    public Summary Binomial() => sir.Summarize(new BinomialChain(), 4000, seed: 1, [], new SimulationOptions { Threads = Threads });

    [Benchmark]
    public Summary Exact() => sir.Summarize(new Gillespie(), 4000, seed: 1, [], new SimulationOptions { Threads = Threads });
}
