using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Brote.Tests.Simulation;

/// <summary>What holds of every stochastic method, and each one's own law.</summary>
public class MethodTests
{
    /// <summary>A small model with every kind of section.</summary>
    private const string Everything = """
        time: { end: 12, step: 1 }
        compartments: [S, I, R]
        infected: [I]
        parameters: { beta: 0.35 * (1 + 0.8 * sin(t + phase)), travel: 1 - t / 30, doses: 0 }
        flows:
          infection: S -> I @ S * visited(beta * contacts(present(I) / present(N))) / (1 + total(I) / 200)
          recovery: I -> R @ I / 3
          vaccination: S -> R @ doses
        patches: [[id, population, phase], [A, 90, 0], [B, 40, 1], [C, 0, 2]]
        groups: { table: [[id, population], [young, 1], [old, 1]], contacts: [[x, young, old], [young, 2, 1], [old, 1, 0.5]] }
        residence: { shares: [[A, B, 0.1], [B, A, 0.3], [B, C, 0.1]], away: travel }
        migration: { rates: [[A, B, 0.02], [A, C, 0.01], [B, C, 0.05]], scale: { S: 1, I: 0.5 } }
        initial: { I: { A/young: 4 } }
        interventions:
          brake: { when: total(I) > 20, release: total(I) < 12, set: { beta: 0.2 * beta } }
          ring: { when: I > 3, set: { doses: 4 }, patches: [B] }
          closure: { from: 2.53, until: 4, groups: [young], set: { beta: 0.5 * beta } }
          campaign: { at: 6.21, move: S -> R, share: 0.1 }
        """;

    public static TheoryData<string> Methods => ["ssa", "ssa on a network", "dtmc", "dtmc on a network", "binomial", "sde"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void No_count_is_negative_and_no_one_is_lost(string name) => Assert.All(ModelFile.Parse(Everything).Simulate(Method(name), 30, seed: 1), run =>
    {
        Assert.InRange(run.Values.Min(), 0, 0);
        Assert.All(run.Times.Index(), row => Expect.Close(130, run["S"][row.Index] + run["I"][row.Index] + run["R"][row.Index], name == "sde" ? 1e-12 : 0));
        if (name != "sde")
            Assert.Equal(run["I"][^1], 4 + run["infection"].Sum() - run["recovery"].Sum());
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_run_depends_on_its_seed_and_number_alone(string name)
    {
        Model model = ModelFile.Parse(Everything);
        IEnumerable<double[]> First(int width, int threads, int runs) => model.Simulate(Method(name, width), runs, 4, new SimulationOptions { Threads = threads }).Take(3).Select(run => run.Values);
        double[][] reference = [.. First(2, 3, 3)];
        Assert.Equal(reference, First(4, 1, 5));
        Assert.Equal(reference, First(8, 2, 70));
        Assert.NotEqual(reference[0], model.Simulate(Method(name), 1, seed: 5)[0].Values);

        Trajectory coarse = ModelFile.Parse(Everything.Replace("step: 1", "step: 4")).Simulate(Method(name), 1, 4, new SimulationOptions { Total = true })[0];
        Expect.Close(model.Simulate(Method(name), 1, 4)[0]["R"][8], coarse["R"][2], 1e-14);
    }

    [Theory]
    [InlineData("ssa on a network")]
    [InlineData("dtmc")]
    [InlineData("dtmc on a network")]
    [InlineData("binomial")]
    public void With_a_short_step_each_method_agrees_with_the_direct_one(string name)
    {
        Model model = ModelFile.Parse(Everything);
        (Ensemble direct, Ensemble other) = (model.Simulate(Method("ssa"), 3000, seed: 1), model.Simulate(Method(name), 3000, seed: 2));
        foreach ((string variable, string patch, int row) in new[] { ("I", "A", 4), ("I", "B", 8), ("R", "A", 12), ("R", "B", 12), ("S", "C", 12), ("vaccination", "B", 7) })
            Law.SameMean(direct.Select(run => run[variable, patch][row]), other.Select(run => run[variable, patch][row]));
    }

    [Theory]
    [InlineData("ssa")]
    [InlineData("ssa on a network")]
    public void Rates_that_swing_faster_than_events_are_exact(string name)
    {
        Ensemble runs = new ModelBuilder().Time(3, 3).Compartments("X", "Y").Initial("X", 0).Initial("Y", 10)
            .Flow("in", "-> X @ 2 * (1 + sin(20 * t))^2 + exp(-((t - 1) / 0.01)^2) * 100").Flow("out", "Y -> @ Y * t / (1 + t^2)").Build().Simulate(Method(name), 20_000, seed: 1);
        double mean = 2 * (4.5 + (1 - Math.Cos(60)) / 10 - Math.Sin(120) / 80) + Math.Sqrt(Math.PI);
        Law.Fits([.. runs.Select(run => run["X"][1])], Enumerable.Range(0, 60).Select(k => ((double)k, Poisson.PMF(mean, k))));
        Law.Fits([.. runs.Select(run => run["Y"][1])], Enumerable.Range(0, 11).Select(k => ((double)k, Binomial.PMF(1 / Math.Sqrt(10), 10, k))));
    }

    [Theory]
    [InlineData("dtmc")]
    [InlineData("dtmc on a network")]
    public void The_chain_has_at_most_one_event_in_a_step_and_splits_a_step_at_an_intervention(string name)
    {
        Model model = new ModelBuilder().Time(2, 2).Compartments("X").Initial("X", 0).Parameter("rate", "3.9 - t").Flow("in", "-> X @ rate").Intervention("stop", ["rate = 0"], from: "1.1").Build();
        double[] law = [1];
        foreach (double chance in new[] { 0.25 * 3.9, 0.25 * 3.65, 0.25 * 3.4, 0.25 * 3.15, 0.1 * 2.9 })
            law = [.. law.Append(0).Zip(law.Prepend(0), (stays, rises) => stays * (1 - chance) + rises * chance)];
        Law.Fits([.. model.Simulate(Method(name, step: 0.25), 20_000, seed: 1).Select(run => run["X"][1])], law.Select((chance, k) => ((double)k, chance)));
        Expect.Refused(() => model.Simulate(Method(name, step: 0.5), 1, seed: 1), "B0504", "at most 0.256");
    }

    [Theory]
    [InlineData(3)]
    [InlineData(200)]
    public void Leavers_are_a_multinomial_over_flows_and_destinations(int people)
    {
        Ensemble runs = ModelFile.Parse($$"""
            time: { end: 1 }
            compartments: [I, R]
            flows: { a: I -> R @ 0.3 * I, b: I -> @ 0.2 * I, c: -> R @ 2.5 * (population == 0) }
            patches: [[id, population], [A, {{people}}], [B, 0], [C, 0], [D, 0]]
            migration: { rates: [[A, B, 0.1], [A, C, 0.6], [A, D, 0.3]], scale: { I: 1 } }
            """).Simulate(new BinomialChain(1), 20_000, seed: 1);
        foreach ((string variable, string patch, double rate) in new[] { ("a", "A", 0.3), ("b", "A", 0.2), ("I", "B", 0.1), ("I", "C", 0.6), ("I", "D", 0.3) })
            Law.Fits([.. runs.Select(run => run[variable, patch][1])], Enumerable.Range(0, people + 1).Select(k => ((double)k, Binomial.PMF((1 - Math.Exp(-1.5)) * rate / 1.5, people, k))));
        Law.Fits([.. runs.Select(run => run["R", "B"][1])], Enumerable.Range(0, 30).Select(k => ((double)k, Poisson.PMF(2.5, k))));
    }

    [Fact]
    public void The_bias_of_binomial_and_of_euler_halves_with_the_step()
    {
        Model model = ModelFile.Load(Repository.Example("sir")).With("population", 1e12).WithEnd(10);
        model = new Model(model.Draft with { Initial = [model.Draft.Initial[0] with { Value = Brote.Expressions.Formula.Of(1e9, "first") }] }, new());
        double exact = model.Simulate()["I"][^1];
        double Bias(double step) => model.Summarize(new BinomialChain(step), 200, seed: 1, []).Mean("I")[^1] - exact;
        Expect.Close(2, Bias(0.1) / Bias(0.05), 0.03);
        Expect.Close(2, (model.Simulate(new Euler(0.1))["I"][^1] - exact) / (model.Simulate(new Euler(0.05))["I"][^1] - exact), 0.03);
    }

    [Fact]
    public void Langevin_has_the_mean_and_variance_of_a_linear_model_with_migration()
    {
        Model model = ModelFile.Parse("""
            time: { end: 2 }
            compartments: [X]
            flows: { out: X -> @ 0.2 * X }
            patches: [[id, population], [A, 10000], [B, 10000]]
            migration: { rates: [[A, B, 0.3]] }
            """);
        double[] left = [.. model.Simulate(new Langevin(0.002), 3000, seed: 1).Select(run => run["X", "A"][2])];
        Expect.Close(10000 / Math.E, left.Mean(), 2e-3);
        Expect.Close(10000 / Math.E * (1 - 1 / Math.E), left.Variance(), 0.1);
        Summary summary = model.Summarize(new Langevin(0.002), 3000, seed: 1, [0.3]);
        Expect.Close(left.StandardDeviation(), summary.StandardDeviation("X", "A")[2], 1e-11);
        Expect.Close(left.QuantileCustom(0.3, QuantileDefinition.R7), summary.Quantile(0.3, "X", "A")[2], 1e-14);
    }

    [Fact]
    public void Euler_is_the_plain_map_and_names_a_step_that_works()
    {
        Model model = new ModelBuilder().Time(2).Compartments("S", "I").Initial("S", 25).Initial("I", 1).Parameter("rate", 3).Flow("a", "I -> @ rate * I").Flow("b", "S -> @ 20").Build();
        Trajectory run = model.Simulate(new Euler(0.25));
        Assert.Equal([Math.Pow(0.25, 8), 5, 0, 5], [run["I"][2], run["S"][1], run["S"][2], run["b"][2]]);
        Expect.Refused(() => model.With("rate", 45).Simulate(new Euler()), "B0504", "use --dt 0.01");
        Expect.Refused(() => model.With("rate", 45).Simulate(new Langevin(), 1, 1), "B0504", "use --dt 0.01");
        Expect.Refused(() => model.Simulate(new Euler(0.3)), "B0504", "use --dt 0.25");
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Scenarios_with_one_seed_are_the_same_until_they_differ(string name)
    {
        Model model = ModelFile.Parse(Everything.Replace("interventions:", "interventions:\n  late: { from: 8, set: { beta: cut * beta } }").Replace("doses: 0 }", "doses: 0, cut: 1 }"));
        (Ensemble one, Ensemble other) = (model.With("cut", 0.9).Simulate(Method(name), 8, seed: 1), model.With("cut", 0.1).Simulate(Method(name), 8, seed: 1));
        Assert.Equal(one.Select(run => run["I"][8]), other.Select(run => run["I"][8]));
        Assert.NotEqual(one.Select(run => run["I"][12]), other.Select(run => run["I"][12]));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_negative_rate_names_its_flow_cell_and_state(string name)
    {
        Model towns = ModelFile.Load(Repository.Example("migration"));
        Expect.Refused(() => towns.With("gamma", -1).Simulate(Method(name), 1, seed: 1), "B0601", "'recovery' is -3", "'Port'", "time 0 of run 1", "I = 3");
        Expect.Refused(() => towns.With("gamma", "0.01 - t / 500").With("beta", 0.01).Simulate(Method(name), 1, seed: 1), "B0601", "'recovery' is -");
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Rounding_at_a_corner_or_a_full_patch_is_no_negative_rate_and_a_longer_run_starts_as_a_shorter_one(string name)
    {
        Model model = new ModelBuilder().Time(70).Compartments("S", "I").Population(10).Initial("I", 5)
            .Flow("a", "S -> I @ 2 * abs(sin(pi * t / 30)) * (population - I) * I / population").Flow("b", "I -> S @ 0.1 * max(0, sin(t / 10)) * I").Build();
        Assert.Equal(model.Simulate(Method(name), 20, seed: 1).Select(run => run["I"][40]), model.WithEnd(47).Simulate(Method(name), 20, seed: 1).Select(run => run["I"][40]));
    }

    [Fact]
    public void Langevin_keeps_the_noise_of_a_flow_whose_target_is_drained()
    {
        Model model = new ModelBuilder().Time(5).Compartments("A", "B").Initial("A", 1e4).Flow("a", "A -> B @ 0.1 * A").Flow("b", "B -> @ 5000").Build();
        Expect.Close(Math.Sqrt(1e4 * Math.Exp(-0.5) * (1 - Math.Exp(-0.5))), model.Summarize(new Langevin(), 2000, seed: 1, []).StandardDeviation("A")[5], 0.06);
    }

    private static StochasticMethod Method(string name, int? width = null, double step = 0.004) => name.Split(' ')[0] switch
    {
        "ssa" => new Gillespie { Width = width, InLanes = name == "ssa" },
        "dtmc" => new DiscreteChain(step) { Width = width, InLanes = name == "dtmc" },
        "binomial" => new BinomialChain(0.01) { Width = width },
        _ => new Langevin(0.05) { Width = width },
    };
}
