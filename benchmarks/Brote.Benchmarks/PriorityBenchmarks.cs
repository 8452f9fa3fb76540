using BenchmarkDotNet.Attributes;
using Brote.Priority;

namespace Brote.Benchmarks;

/// <summary>The cost of the marginal effects and of the best choice, against that of one final size.</summary>
[MemoryDiagnoser]
public class PriorityBenchmarks
{
    private static readonly string[] Control = ["beta = 0.5 * beta"];

    private readonly Model model = Synthetic.CountryOrFile(3_142);
    private readonly PriorityOptions options = new() { Budget = 10, Threads = 1, Only = PriorityQuestions.Best };

    [Benchmark(Baseline = true)]
    public double FinalSize() => new Effects(model, Prioritizer.Parse(Control), options).Baseline;

    /// <summary>With the final size that they start from.</summary>
    [Benchmark]
    public double[] Marginals() => new Effects(model, Prioritizer.Parse(Control), options).Marginals();

    [Benchmark]
    public Priorities BestTen() => model.Prioritize(Control, options);
}
