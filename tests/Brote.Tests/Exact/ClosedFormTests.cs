using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Brote.Tests.Exact;

public class ClosedFormTests
{
    internal const string Sis = """
        time: { end: 20, step: 5 }
        compartments: [S, I]
        infected: [I]
        parameters: { beta: 1, gamma: 0.5, size: 30 }
        flows: { infection: S -> I @ beta * S * I / N, recovery: I -> S @ gamma * I }
        initial: { I: 1, S: size - I }
        """;

    internal const string Sir = """
        time: { end: 30, step: 10 }
        compartments: [S, I, R]
        infected: [I]
        parameters: { beta: 0.5, gamma: 0.25, size: 12 }
        flows: { infection: S -> I @ beta * S * I / N, recovery: I -> R @ gamma * I }
        initial: { I: 1, S: size - I }
        """;

    private const string Deaths = """
        time: { end: 6, step: 1.5 }
        compartments: [I, R]
        infected: [I]
        parameters: { mu: 0.5, size: 150 }
        flows: { recovery: I -> R @ mu * I }
        initial: { I: size }
        """;

    [Theory]
    [InlineData("constant")]
    [InlineData("smooth")]
    [InlineData("pause")]
    [InlineData("steps")]
    public void Independent_recoveries_are_binomial_to_within_the_bound(string kind)
    {
        (Model model, var options) = (ModelFile.Parse(Deaths + (kind == "pause" ? "\ninterventions: { pause: { from: 0.7, until: 2, set: { mu: 0 } } }" : "")), new ExactOptions { Step = kind == "steps" ? 0.005 : null });
        model = kind == "smooth" ? model.With("mu", "0.5 * (1 + sin(3 * t))") : kind == "steps" ? model.With("size", 1) : model;
        double Left(double time) => kind switch
        {
            "smooth" => Math.Exp(-0.5 * (time + (1 - Math.Cos(3 * time)) / 3)),
            "pause" => Math.Exp(-0.5 * (Math.Min(time, 0.7) + Math.Max(0, time - 2))),
            "steps" => Math.Pow(1 - 0.5 * 0.005, time / 0.005),
            _ => Math.Exp(-0.5 * time),
        };

        (ExactSolution solution, int size) = (model.Solve(options with { Only = ExactQuestions.Mean | ExactQuestions.Sd }), kind == "steps" ? 1 : 150);
        Assert.InRange(solution.ErrorBound, 1e-16, 1e-9);
        foreach ((int row, IGrouping<double, JointChance> law) in model.Marginal(["I"], options: options).GroupBy(line => line.Time).Index().Skip(1))
        {
            double left = Left(law.Key), error = Enumerable.Range(0, size + 1).Sum(k => Math.Abs(Binomial.PMF(left, size, k) - (law.FirstOrDefault(line => line.Counts[0] == k)?.Probability ?? 0)));
            Assert.InRange(error, 0, solution.ErrorBound + 1e-12);
            Expect.Close(size * left, solution.Mean!["I"][row], 1e-9);
            Expect.Close(Math.Sqrt(size * left * (1 - left)), solution.StandardDeviation!["R"][row], 1e-8);
        }
    }

    [Theory]
    [InlineData(30, 0.4)]
    [InlineData(300, 0.5)]
    [InlineData(300, 1)]
    [InlineData(20_000, 2)]
    public void The_time_to_extinction_of_SIS_is_the_sum_for_a_birth_and_death_chain(int size, double beta)
    {
        (double[] logs, double product) = (new double[size], 0);
        for (int i = 1; i <= size; product += Math.Log(beta * (size - i) / size / 0.5), i++)
            logs[i - 1] = product - Math.Log(0.5 * i);
        double most = logs.Max();

        ExactSolution solution = ModelFile.Parse(Sis).With("size", size).With("beta", beta).Solve(new() { Only = ExactQuestions.Log10MeanExtinctionTime | ExactQuestions.MeanExtinctionTime });
        Expect.Close((most + Math.Log(logs.Sum(log => Math.Exp(log - most)))) / Math.Log(10), solution.Log10MeanExtinctionTime!.Value, 1e-11);
        Assert.Equal(solution.Log10MeanExtinctionTime > 308, solution.MeanExtinctionTime is null && solution.Notes.ContainsKey("mean_extinction_time"));
    }

    [Theory]
    [InlineData("", "I", "I -> R @ gamma * I")]
    [InlineData(", E", "E", "I -> R @ gamma * I, onset: E -> I @ E")]
    public void Final_sizes_solve_Balls_triangular_equations_with_or_without_a_latent_stage(string more, string first, string flows)
    {
        const int Others = 11;
        Model model = ModelFile.Parse(Sir.Replace("[S, I, R]", $"[S, I, R{more}]").Replace("infected: [I]", $"infected: [I{more}]").Replace("S -> I", $"S -> {first}").Replace("I -> R @ gamma * I", flows));
        IReadOnlyList<double> sizes = model.Solve().FinalSizeDistribution!;
        for (int l = 0; l <= Others; l++)
        {
            double escape = 0.25 / (0.25 + 0.5 * (Others - l) / 12);
            Expect.Close(SpecialFunctions.Binomial(Others, l), Enumerable.Range(0, l + 1).Sum(k => SpecialFunctions.Binomial(Others - k, l - k) * sizes[k + 1] / Math.Pow(escape, k + 1)), 1e-12);
        }
    }

    [Fact]
    public void Arrivals_and_departures_are_Poisson_as_the_box_follows_them()
    {
        ExactSolution solution = new ModelBuilder().Time(40, 10).Compartments("X").Initial("X", 0).Flow("in", "-> X @ 300").Flow("out", "X -> @ 0.1 * X").Build().Solve();
        foreach ((int row, double time) in solution.Times.Index().Skip(1))
        {
            Expect.Close(3000 * (1 - Math.Exp(-0.1 * time)), solution.Mean!["X"][row], 1e-9);
            Expect.Close(Math.Sqrt(solution.Mean["X"][row]), solution.StandardDeviation!["X"][row], 1e-7);
        }

        Assert.InRange(solution.ErrorBound, 0, 1e-8);
        Assert.InRange(solution.States, 500, 3500);
    }

    [Fact]
    public void A_branching_process_has_Kendalls_extinction_and_Catalan_sizes()
    {
        const string Branching = "time: { end: 6, step: 3 }\ncompartments: [I]\ninfected: [I]\nparameters: { b: 0.5 }\nflows: { birth: -> I @ b * I, death: I -> @ I }\ninitial: { I: 1 }";
        ExactSolution solution = ModelFile.Parse(Branching).Solve();
        Expect.Close((1 - Math.Exp(-3)) / (1 - 0.5 * Math.Exp(-3)), solution.Extinct![2], 1e-9);
        Expect.Close(-Math.Log(0.5) / 0.5, solution.MeanExtinctionTime!.Value, 1e-9);
        Expect.Close(5 * Math.Pow(1 / 3.0, 3) * Math.Pow(2 / 3.0, 4), solution.FinalSizeDistribution![4], 1e-9);
        Expect.Close(2, solution.QuasiStationary!.Mean["I"], 1e-8);
        Expect.Close(0.5, solution.QuasiStationary.DecayRate!.Value, 1e-8);

        Expect.Close(2.5, ModelFile.Parse(Branching).With("b", 0.6).Solve().QuasiStationary!.Mean["I"], 1e-8);

        ExactSolution growing = ModelFile.Parse(Branching).With("b", 1.2).Solve();
        Assert.Null(growing.MeanExtinctionTime);
        Assert.Contains("grow without end", growing.Notes["mean_extinction_time"]);
    }

    [Theory]
    [InlineData("interventions: { calm: { from: 3, until: 45.5, set: { beta: 0.1 } } }", "beta")]
    [InlineData("interventions: { jab: { at: 4, move: S -> R, share: 0.45 } }", "beta")]
    [InlineData("interventions: { brake: { when: I > 2, release: I < 2, set: { beta: 0.1 } } }", "beta")]
    [InlineData("", "beta * (1 + cos(t))")]
    public void The_ending_is_where_the_course_leads_whatever_the_last_day(string measures, string beta)
    {
        Model model = ModelFile.Parse($"{Sir.Replace("step: 10", "step: 0.125").Replace("[S, I, R]", "[S, I, R, V]")}\n{measures.Replace("S -> R", "S -> V")}").With("beta", beta);
        (ExactSolution ending, ExactSolution course) = (model.WithEnd(5).Solve(), model.WithEnd(160).Solve(new() { Only = ExactQuestions.Mean | ExactQuestions.Extinct }));
        Expect.Close(course.Mean!["R"][^1], ending.FinalSizeDistribution!.Select((chance, size) => chance * size).Sum(), 1e-9);
        Expect.Close(course.Extinct!.Select((chance, row) => (1 - chance) * (row == 0 ? 1 : 2 + row % 2 * 2)).Sum() * 0.125 / 3, ending.MeanExtinctionTime!.Value, 1e-7);
    }

    [Fact]
    public void Outbreaks_that_last_come_to_the_quasi_stationary_law()
    {
        Model model = ModelFile.Parse(Sir.Replace("gamma * I }", "gamma * I, waning: R -> S @ 0.3 * R }")).With("beta", 1).WithEnd(200);
        ExactSolution solution = model.Solve();
        Expect.Close(solution.Mean!["I"][^1] / (1 - solution.Extinct![^1]), solution.QuasiStationary!.Mean["I"], 1e-7);
        Expect.Close(Math.Log((1 - solution.Extinct[^2]) / (1 - solution.Extinct[^1])) / 10, solution.QuasiStationary.DecayRate!.Value, 1e-7);
        Assert.Equal("hosts can be infected again", solution.Notes["final_size_distribution"]);
    }

    [Fact]
    public void A_lone_case_reaches_the_next_town_if_it_travels_before_it_recovers()
    {
        Model model = ModelFile.Parse(Sir.Replace("{ I: 1, S: size - I }", "{ I: { A: 1 }, S: population - I }").Replace(" / N", " / population").Replace(", size: 12", "") + """

            patches: [[id, population], [A, 6], [B, 6]]
            migration: { rates: [[from, to, rate], [A, B, 0.5], [B, A, 0.5]] }
            """);
        Expect.Close(0.5 / 0.75 * (1 - Math.Exp(-7.5)), model.With("beta", 0).Solve().Invasion!["B"][1], 1e-10);

        // K_21 = β m / ((γ + m)² − m²), and the first patch grows at β − γ − m.
        InvasionShortcuts rules = model.With("beta", 0.8).Solve(new() { Only = ExactQuestions.InvasionShortcuts }).InvasionShortcuts!;
        Expect.Close(0.4 / 0.3125, rules.Bound, 1e-10);
        Expect.Close(1 - Math.Pow(rules.Bound, -0.5 * (Math.Exp(0.5) - 1) / 0.05), rules.Estimate![1], 1e-10);
        Assert.Null(model.Solve(new() { Only = ExactQuestions.InvasionShortcuts }).InvasionShortcuts!.Estimate);
    }

    [Fact]
    public void What_a_question_does_not_need_is_left_out_of_the_states()
    {
        Model model = ModelFile.Parse(Deaths.Replace("[I, R]", "[I, R, D]").Replace("mu * I }", "mu * I, death: I -> D @ I }"));
        Assert.Equal((151, 151 * 152 / 2), (model.Solve(new() { Only = ExactQuestions.Extinct }).States, model.Solve(new() { Only = ExactQuestions.Mean }).States));
    }

    [Fact]
    public void A_case_that_comes_after_the_infection_has_gone_counts_in_the_final_size()
    {
        Model model = ModelFile.Parse(Sir + "\ninterventions: { visit: { at: 150, move: S -> I, people: 1 } }").With("size", 4).With("beta", "0.5 + 0.3 * sin(t)");
        Expect.Close(model.WithEnd(300).Solve(new() { Only = ExactQuestions.Mean }).Mean!["R"][^1], model.Solve().FinalSizeDistribution!.Select((chance, size) => chance * size).Sum(), 1e-9);
    }

    [Theory]
    [InlineData("if(t < 30, 0.5, 40)", 0.1, "dt can be at most")]
    [InlineData("1 - t / 25", null, "past the last day")]
    [InlineData("exp(t / 3)", null, "as far as it was followed")]
    public void Trouble_after_the_last_day_leaves_the_course_and_says_why_there_is_no_ending(string beta, double? step, string words)
    {
        ExactSolution solution = ModelFile.Parse(Sir).With("size", 4).With("beta", beta).WithEnd(10).Solve(new() { Step = step });
        Assert.Equal((true, null), (solution.Mean is not null, solution.MeanExtinctionTime));
        Assert.Contains(words, solution.Notes["mean_extinction_time"]);
    }

    [Fact]
    public void An_infection_that_never_ends_has_no_time_to_extinction() =>
        Assert.Contains("never dies out", ModelFile.Parse(Sis).With("gamma", 0).Solve().Notes["mean_extinction_time"]);
}
