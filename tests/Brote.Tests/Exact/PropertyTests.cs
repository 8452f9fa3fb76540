using System.Globalization;
using MathNet.Numerics.Distributions;

namespace Brote.Tests.Exact;

public class PropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_law_sums_to_1_and_simulations_follow_it(int seed)
    {
        (Model model, bool isStepped) = (Random(seed), seed % 3 == 0);
        var options = new ExactOptions { Step = isStepped ? 0.01 : null, Only = ExactQuestions.Mean };
        ILookup<double, JointChance> laws = model.Marginal(["S", "I"], options: options).ToLookup(line => line.Time);
        ExactSolution solution = model.Solve(options);
        Assert.InRange(solution.ErrorBound, 0, 1e-8);
        foreach ((int row, double time) in solution.Times.Index())
        {
            Assert.All(laws[time], line => Assert.InRange(line.Probability, 0, 1));
            Assert.Equal(1, laws[time].Sum(line => line.Probability), 2 * solution.ErrorBound + 1e-10);
            Assert.Equal(solution.Mean!["I"][row], laws[time].Sum(line => line.Probability * line.Counts[1]), 1e-7);
        }

        // Pearson's test at the last time, with the rare states in one class.
        const int Runs = 20_000;
        Dictionary<(double, double), int> seen = model.Simulate(isStepped ? new DiscreteChain(0.01) : new Gillespie(), Runs, seed: 1, new() { Total = true }).CountBy(run => (run["S"][^1], run["I"][^1])).ToDictionary();
        List<(double Expected, double Seen)> classes = [.. laws[model.End].Where(line => line.Probability * Runs > 10).Select(line => (line.Probability * Runs, (double)seen.GetValueOrDefault((line.Counts[0], line.Counts[1]))))];
        classes.Add((Math.Max(3, Runs - classes.Sum(each => each.Expected)), Runs - classes.Sum(each => each.Seen)));
        Assert.InRange(classes.Sum(each => Math.Pow(each.Seen - each.Expected, 2) / each.Expected), 0, ChiSquared.InvCDF(classes.Count, 1 - 1e-5));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void The_discrete_chain_tends_to_the_continuous_one_in_proportion_to_its_step(int seed)
    {
        double Mean(double? step) => Random(seed).Solve(new() { Step = step, Only = ExactQuestions.Mean }).Mean!["I"][^1];
        Assert.InRange((Mean(0.004) - Mean(null)) / (Mean(0.001) - Mean(null)), 3.9, 4.1);
    }

    [Fact]
    public void Threads_do_not_change_a_digit()
    {
        Model model = ModelFile.Parse(ClosedFormTests.Sir).With("size", 500);
        IReadOnlyList<double> Mean(int threads) => model.Solve(new() { Threads = threads, Only = ExactQuestions.Mean }).Mean!["I"];
        Assert.Equal(Mean(1), Mean(3));
    }

    [Fact]
    public void A_chain_too_large_for_the_cache_keeps_its_closed_form_across_a_change_of_rates()
    {
        ExactSolution solution = ModelFile.Parse("""
            time: { end: 1, step: 0.25 }
            compartments: [A, B, C, D]
            parameters: { pace: 1 }
            flows: { a: A -> @ pace * A, b: B -> @ pace * B, c: C -> @ pace * C, d: D -> @ pace * D }
            interventions: { haste: { from: 0.5, set: { pace: 2 } } }
            initial: { A: 23, B: 23, C: 23, D: 23 }
            """).Solve();
        Assert.All(solution.Mean!.Values, means => Expect.Close(23 * Math.Exp(-1.5), means[^1], 1e-9));
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(20)]
    public void Two_towns_end_with_the_mean_size_of_their_course_however_fast_people_move(double rate)
    {
        ExactSolution solution = ModelFile.Parse(string.Create(CultureInfo.InvariantCulture, $$"""
            time: { end: 40, step: 40 }
            compartments: [S, I, R]
            infected: [I]
            flows: { infection: S -> I @ 0.5 * S * I, recovery: I -> R @ I }
            patches: [[id, population], [A, 4], [B, 3]]
            migration: { rates: [[from, to, rate], [A, B, {{rate}}], [B, A, {{2 * rate}}]] }
            initial: { I: { A: 1 }, S: population - I }
            """)).Solve();
        Expect.Close(solution.Mean!["R"][1], solution.FinalSizeDistribution!.Select((chance, size) => chance * size).Sum(), 1e-9);
    }

    /// <summary>An SIR of a few people, with each further feature by chance.</summary>
    private static Model Random(int seed)
    {
        var random = new Random(seed);
        string Maybe(string text, double chance = 0.35) => random.NextDouble() < chance ? text : "";
        string Rate() => (0.2 + 0.6 * random.NextDouble()).ToString("F3", CultureInfo.InvariantCulture);
        (string[] cells, int kind) = (["population: 9", "patches: [[id, population], [A, 4], [B, 2]]\nmigration: { rates: [[from, to, rate], [A, B, 0.4], [B, A, 0.2]] }",
            "patches: [[id, population], [A, 4], [B, 3]]\nresidence: { shares: [[from, to, share], [A, B, 0.3]] }"], random.Next(3));
        return ModelFile.Parse($$"""
            time: { end: 3, step: 1 }
            compartments: [S, I, R]
            infected: [I]
            parameters:
              beta: 3 * {{Rate()}} {{Maybe("* (1 + 0.8 * sin(2 * t))")}}
            flows:
              infection: S -> I @ {{(kind == 2 ? "S * visited(beta * present(I) / present(N))" : "beta * S * I / N")}}
              recovery: I -> R @ {{Rate()}} * I
              {{Maybe($"waning: R -> S @ {Rate()} * R")}}
              {{Maybe($"death: I -> @ {Rate()} * I")}}
              {{Maybe($"doses: S -> R @ {Rate()}")}}
              {{Maybe($"birth: -> S @ {Rate()}", kind == 0 ? 0.6 : 0)}}
            {{cells[kind]}}
            interventions:
              calm: { from: 0.55, until: 1.3, set: { beta: {{Rate()}} * beta } }
              {{Maybe($"jab: {{ at: 1, move: S -> R, share: {Rate()} }}")}}
              {{Maybe("visit: { at: 1.75, move: -> I, people: 1.5 }", kind == 1 ? 0 : 0.35)}}
              {{Maybe($"brake: {{ when: {(seed % 2 == 0 ? "total(I)" : "I")} > 2, release: total(I) < 2, until: 2.5, set: {{ beta: 0.1 * beta }} }}")}}
            initial: { I: {{(kind == 0 ? "2" : "{ A: 2 }")}}, S: population - I }
            """);
    }
}
