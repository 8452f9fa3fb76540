using CsCheck;

namespace Brote.Tests.Analysis;

public class ClosedFormTests
{
    private const string Sir = "a: S -> I @ beta * S * I / N, b: I -> R @ gamma * I";
    private const string Vital = Sir + ", c: -> S @ mu * N, d: S -> @ mu * S, e: I -> @ mu * I, f: R -> @ mu * R";

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.25001)]
    [InlineData(0.2)]
    public void Closed_sir_has_its_textbook_answers(double beta)
    {
        ModelAnalysis found = Model(Sir).With("beta", beta).Analyze();
        (double r0, double size) = (4 * beta, found.FinalSize!.Total);
        Expect.Close(r0, found.R0, 1e-14);
        Expect.Close(beta - 0.25, found.GrowthRate, 1e-10);
        Expect.Close(Math.Max(0, 1 - Math.Pow(r0, -2)), found.OutbreakProbability);
        Expect.Close(Math.Max(0, 1 - 1 / r0), found.HerdImmunityThreshold);
        Expect.Close(2 + 999_998 * (1 - Math.Exp(-r0 * size / 1e6)), size, 1e-10);
        Expect.Close(r0 > 1 ? 1e6 * (1 - (1 + Math.Log(0.999998 * r0)) / r0) : 2, found.Peak!.Value);
        Assert.Null(found.Endemic);
    }

    [Fact]
    public void Births_that_balance_deaths_conserve_the_total_and_give_a_spiral()
    {
        ModelAnalysis found = Model(Vital).Analyze();
        double r0 = 0.5 / 0.2501, trace = -1e-4 * r0, determinant = 1e-4 * (0.5 - 0.2501);
        Expect.Close(1e6 / r0, found.Endemic!.State["S"], 1e-11);
        Assert.Equal((true, EquilibriumKind.Spiral, 2), (found.Endemic.IsStable, found.Endemic.Kind, found.Endemic.Eigenvalues!.Count));
        Expect.Close(trace / 2, found.Endemic.Eigenvalues[0].Real, 1e-9);
        Expect.Close(Math.Sqrt(determinant - trace * trace / 4), found.Endemic.Eigenvalues[0].Imaginary, 1e-9);
        Assert.Equal((false, EquilibriumKind.Saddle), (found.DiseaseFree!.IsStable, found.DiseaseFree.Kind));
        Assert.Contains("persists", found.Notes["final_size"]);
    }

    [Fact]
    public void Elasticities_pass_through_a_disease_free_state_that_moves()
    {
        ModelAnalysis found = Model(Vital + ", g: S -> R @ 1e-4 * S").Analyze(new() { Only = Questions.R0 | Questions.Elasticities });
        Expect.Close(0.25 / 0.2501, found.R0, 1e-12);
        Expect.Close(0.5 - 1e-4 / 0.2501, found.Elasticities!["mu"], 1e-9);
        Assert.Contains("50 % of the hosts are immune", found.Notes["r0"]);
    }

    [Fact]
    public void A_population_that_is_not_linear_settles_at_its_capacity() =>
        Expect.Close(3e6, Model(Sir + ", c: -> S @ 0.03 * S, d: S -> @ S * N / 1e8").Analyze(new() { Only = Questions.Equilibria }).DiseaseFree!.State["S"], 1e-12);

    [Fact]
    public void Treatment_that_saturates_leaves_an_endemic_state_below_threshold()
    {
        ModelAnalysis found = Model("a: S -> I @ beta * S * I / N, b: I -> S @ gamma * I + 0.5 * I / (1 + I / 1000)").Analyze();
        double infected = found.Endemic!.State["I"]!.Value;
        Expect.Close(2.0 / 3, found.R0);
        Expect.Close(0.25 + 0.5 / (1 + infected / 1000), 0.5 * (1 - infected / 1e6), 1e-11);
        Assert.Contains("below 1", found.Notes["equilibria.endemic"]);
    }

    [Fact]
    public void Immunity_of_a_nearly_fixed_length_gives_cycles()
    {
        ModelBuilder builder = new ModelBuilder().Time(1).Compartments("S", "I").Infected("I").Population(1).Initial("I", 0.01).Flow("a", "S -> I @ S * I").Flow("b", "I -> R0 @ I / 2");
        for (int k = 0; k < 12; k++)
            builder.Compartments($"R{k}").Flow($"w{k}", $"R{k} -> {(k < 11 ? $"R{k + 1}" : "S")} @ R{k} / 4");
        ModelAnalysis found = builder.Build().Analyze(new() { Only = Questions.Equilibria });
        Expect.Close(0.02, found.Endemic!.State["I"], 1e-11);
        System.Numerics.Complex x = found.Endemic.Eigenvalues![0];
        Assert.InRange((x * x + 0.02 * (x + 0.5) - 0.01 * System.Numerics.Complex.Pow(1 + 4 * x, -12)).Magnitude, 0, 1e-13);
        Assert.Equal((false, EquilibriumKind.Spiral), (found.Endemic.IsStable, found.Endemic.Kind));
        Assert.Contains("cycling", found.Notes["equilibria.endemic"]);
    }

    [Fact]
    public void The_final_size_and_peak_wait_for_a_wave_after_a_long_lockdown()
    {
        Model model = Model(Sir, "interventions: { lockdown: { from: 10, until: 600, set: { beta: 0.1 } }, seed: { at: 5, move: S -> I, people: 7 } }");
        (ModelAnalysis found, Trajectory run) = (model.Analyze(), model.WithEnd(2000).Simulate());
        Expect.Close(run["R"][^1], found.FinalSize!.Total);
        Assert.InRange(found.Peak!.Time, 900, 1100);
        Assert.InRange(found.Peak.Value / run["I"].Max(), 1, 1.003);
    }

    [Fact]
    public void With_a_direct_and_an_indirect_route_herd_immunity_follows_the_sum_of_both()
    {
        ModelAnalysis found = ModelFile.Parse("""
            time: { end: 1 }
            compartments: [S, I, R, W]
            infected: [I, W]
            vectors: [W]
            flows: { a: S -> I @ S * (0.1 * I / N + 1e-5 * W), b: I -> R @ I / 4, c: -> W @ I, d: W -> @ W / 10 }
            population: 10000
            initial: { I: 1 }
            """).Analyze();
        Expect.Close(0.2 + Math.Sqrt(4.04), found.R0, 1e-12);
        Expect.Close(1 - 1 / 4.4, found.HerdImmunityThreshold, 1e-9);
        Assert.True(found.FinalSize!.Relation!.IsExact);
    }

    [Theory]
    [InlineData("sis", "beta / (b + gamma)")]
    [InlineData("sir-open", "beta * births / (mu * (gamma + mu))")]
    [InlineData("sitr", "beta * (alpha * delta + eta) / (eta * (alpha + gamma))")]
    public void The_formula_is_the_textbook_one(string example, string formula) => Assert.Equal(formula, ModelFile.Load(Repository.Example(example)).Analyze(new() { Only = Questions.R0Formula }).R0Formula);

    [Fact]
    public void The_formula_gives_R0_at_other_values_too() => Expect.ForAll(RandomModels.Seeds.Where(seed => new Random(seed).Next(6) == 0), 20, seed =>
    {
        Model model = RandomModels.Make(seed, vectors: seed % 2 == 0, open: seed % 3 == 0), other = model.With("gamma", 0.77).With("weak", 0.1).With("mu", 0.02).With("immune", 0.5);
        string formula = model.Analyze(new() { Only = Questions.R0Formula }).R0Formula!;
        var withFormula = new Model(other.Draft with { Parameters = [.. other.Draft.Parameters, Brote.Models.Definition.Parse(Brote.Errors.SourceText.From("test", $"formula={formula}"), new())!] }, new()).Bind();
        Expect.Close(other.Analyze(new() { Only = Questions.R0 }).R0!.Value, withFormula.Constants.Number(withFormula.Parameters["formula"]), 1e-10);
    });

    [Theory]
    [InlineData("a: S -> I @ beta * S * I / N", "V is singular")]
    [InlineData(Sir + ", c: S -> I @ 1e-6 * S", "'c' infects while no one is infected")]
    [InlineData(Sir + ", c: I -> R @ 5", "'c' is negative or not in proportion")]
    [InlineData("a: S -> I @ S * sqrt(I) / N, b: I -> R @ I", "'a' is negative or not in proportion")]
    [InlineData(Sir + ", c: -> S @ mu * N", "does not settle")]
    public void Where_there_is_no_R0_the_reason_is_given(string flows, string words)
    {
        ModelAnalysis found = Model(flows).Analyze();
        Assert.Null(found.R0);
        Assert.Contains(words, found.Notes["r0"]);
    }

    [Fact]
    public void A_tie_between_separate_places_leaves_an_elasticity_undefined()
    {
        ModelAnalysis found = ModelFile.Parse("""
            time: { end: 1 }
            compartments: [S, I]
            infected: [I]
            parameters: { a: 2, b: 2, gamma: 1 }
            flows: { infection: "S -> I @ if(side, a, b) * S * I / N", recovery: I -> S @ gamma * I }
            patches: [[id, population, side], [A, 10, 0], [B, 30, 1], [Empty, 0, 1]]
            """).Analyze();
        Assert.Equal((null, -1), (found.Elasticities!["a"], found.Elasticities["gamma"]));
        Expect.Close(20, found.Endemic!.State["I"]);
    }

    [Theory]
    [InlineData("[[p0, p1, 0.1], [p1, p2, 1e-4]]")]
    [InlineData("[[p0, p1, 1e-9], [p1, p0, 1], [p1, p2, 1e-9], [p2, p1, 1], [p2, p3, 1], [p3, p2, 1e-9], [p3, p4, 1], [p4, p3, 1e-9]]")]
    public void Migration_that_empties_a_patch_or_hardly_mixes_leaves_every_answer(string rates)
    {
        Model model = ModelFile.Parse($$"""
            time: { end: 4000, step: 4000 }
            compartments: [S, I, R]
            infected: [I]
            flows: { a: S -> I @ 0.3 * S * I / N, b: I -> R @ 0.1 * I }
            patches: [[id, population], [p0, 1e4], [p1, 1e4], [p2, 1e4], [p3, 1e4], [p4, 1e4]]
            migration: { rates: {{rates}} }
            initial: { I: { p0: 10 } }
            """);
        ModelAnalysis found = model.Analyze();
        Expect.Close(3, found.R0, 1e-9);
        Expect.Close(model.Simulate(new Ode { RelativeTolerance = 1e-10 })["R"][1], found.FinalSize?.Total);
        Assert.NotNull(found.Peak);
    }

    [Fact]
    public void A_population_that_dies_away_keeps_its_peak_and_the_start_is_told_beside_the_settled_state()
    {
        Model model = Model(Sir + ", c: R -> S @ R / 100, d: I -> @ I / 100");
        Assert.InRange(model.Analyze(new() { Only = Questions.Peak }).Peak!.Value / model.WithEnd(200).Simulate()["I"].Max(), 1, 1.003);

        ModelAnalysis vaccinated = Model(Sir + ", c: S -> R @ 1e-5 * S").Analyze();
        Assert.Equal((0, 0), (vaccinated.R0, vaccinated.OutbreakProbability));
        Assert.EndsWith("it would be 2", vaccinated.Notes["r0"]);
        Assert.EndsWith("it would be 75 %", vaccinated.Notes["outbreak_probability"]);
    }

    [Fact]
    public void A_model_that_names_no_infected_is_refused() =>
        Expect.Refused(() => new ModelBuilder().Time(1).Compartments("X").Population(1).Build().Analyze(), "B0104", "infected");

    private static Model Model(string flows, string more = "") => ModelFile.Parse(
        $"time: {{ end: 5 }}\ncompartments: [S, I, R]\ninfected: [I]\nparameters: {{ beta: 0.5, gamma: 0.25, mu: 1e-4 }}\npopulation: 1e6\ninitial: {{ I: 2 }}\nflows: {{ {flows} }}\n{more}");

    [Fact]
    public void A_town_that_everyone_leaves_does_not_stop_a_long_epidemic_elsewhere()
    {
        Model model = ModelFile.Parse("""
            time: { end: 100, step: 100 }
            compartments: [S, I, R]
            infected: [I]
            flows: { infection: S -> I @ 0.3 * S * I / N, recovery: I -> R @ 0.1 * I }
            patches: [[id, population], [A, 10000], [B, 10000], [C, 10000], [D, 10000], [E, 10000], [F, 10000]]
            migration: { rates: [[from, to, rate], [A, B, 0.0011], [B, C, 0.0013], [D, E, 0.092], [C, E, 0.00098], [F, A, 0.00011]] }
            initial: { I: { A: 10 } }
            """);
        Expect.Close(model.WithEnd(3e5).Simulate(new Ode { RelativeTolerance = 1e-10 }, new() { Total = true })["R"][^1], model.Analyze(new() { Only = Questions.FinalSize }).FinalSize?.Total, 1e-6);
    }
}
