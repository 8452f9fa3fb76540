using BenchmarkDotNet.Attributes;

namespace Brote.Benchmarks;

[MemoryDiagnoser]
public class MasterEquationBenchmarks
{
    private readonly Model sir = Synthetic.Sir(500);

    [Params(1, 2)]
    public int Threads { get; set; }

    [Benchmark]
    public ExactSolution Means() => sir.Solve(new ExactOptions { Only = ExactQuestions.Mean, Threads = Threads });

    [Benchmark]
    public ExactSolution FinalSizes() => sir.Solve(new ExactOptions { Only = ExactQuestions.FinalSizeDistribution, Threads = Threads });
}
