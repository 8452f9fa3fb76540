namespace Brote.Tests.Models;

public class ModelTests
{
    private const string Cells = """
        patches: [{ id: A, population: 300, risk: 2 }, { id: B, population: 100, risk: 5 }]
        groups: [{ id: young, population: 1 }, { id: old, population: 3 }]

        """;

    [Fact]
    public void A_start_under_an_id_is_shared_by_population_and_the_first_compartment_gets_the_rest()
    {
        Trajectory run = Model(Cells + "initial: { X: { A: 8, old: 0.1 * population, B/young: 1 } }").Simulate();
        Assert.Equal([2, 28.5, 1, 7.5], [run["X", "A", "young"][0], run["X", "A", "old"][0], run["X", "B", "young"][0], run["X", "B", "old"][0]]);
        Assert.Equal(361, run["S"][0]);
    }

    [Fact]
    public void Overlapping_interventions_compose_and_derived_parameters_follow()
    {
        IReadOnlyList<double> counts = Model("""
            population: 1
            parameters: { rate: 2 * base, base: 3 }
            flows: { count: -> X @ rate }
            interventions:
              first: { from: 1, until: 4, set: { rate: rate + 1 } }
              second: { from: 2, until: 2026-01-06, set: { base: 10 * base } }
              third: { from: 3, until: 3.5, set: { rate: 2 * rate } }
            """).Simulate()["count"];
        Assert.Equal([0, 6, 7, 61, 91.5, 60, 6], counts.Take(7), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void An_intervention_can_change_a_column_in_some_cells()
    {
        Trajectory run = Model(Cells + "flows: { count: -> X @ risk }\ninterventions: { cut: { patches: [B], groups: [old], set: { risk: risk / 5 } } }").Simulate();
        Expect.Close(10, run["X", "B", "old"][10]);
        Expect.Close(90, run["X"][10] - run["X", "B", "old"][10]);
    }

    [Fact]
    public void A_move_shows_at_its_time_and_is_shared_by_its_source()
    {
        Trajectory run = Model(Cells + "interventions: { a: { at: 2, move: S -> X, people: 40 }, b: { at: 10, move: S -> X, share: 0.5, patches: B } }").Simulate();
        Assert.Equal([0, 30, 10, 55], [run["X"][1], run["X", "A"][2], run["X", "B"][2], run["X", "B"][10]]);
    }

    [Theory]
    [InlineData("step", 4 * 1 + 6 * 3)]
    [InlineData("linear", 4 * 2 + 6 * 1.5)]
    public void A_series_is_integrated_exactly(string interpolate, double expected) => Expect.Close(expected, Model($$"""
        population: 1
        parameters: { rate: { table: [[time, rate], [0, 1], [4, 3], [10, 0]], interpolate: {{interpolate}} } }
        flows: { count: -> X @ rate }
        """).Simulate()["X"][10], 1e-13);

    [Fact]
    public void Scenarios_and_changes_apply_in_order()
    {
        Model model = Model("population: 1\nparameters: { a: 1, b: 2 * a }\nflows: { count: -> X @ b }\nscenarios: { high: { a: a + 4 } }");
        Expect.Close(300, model.WithScenario("high").With("a", "3 * a").Simulate()["X"][10]);
        Expect.Refused(() => model.WithScenario("hihg"), "B0203", "did you mean 'high'");
    }

    [Fact]
    public void Gravity_pulls_by_population_over_distance_squared()
    {
        Trajectory run = Model("""
            patches: [[id, population, lat, lon, mark], [A, 100, 0, 0, 0], [B, 200, 0, 1, 1], [C, 2400, 0, -2, 0], [D, 9e9, 0, 9, 0]]
            residence: { gravity: { commuting: 0.2, nearest: 2 }, away: 0.5 }
            flows: { count: -> X @ visited(mark) }
            """).Simulate();
        Expect.Close(0.5 * 0.2 * 200 / (200 + 2400 / 4.0), run["count", "A"][1]);
    }

    [Theory]
    [InlineData("population: 100\ninitial: { S: 50 }", "B0901")]
    [InlineData("groups: { table: [[id, population], [a, 1], [b, 9]], contacts: [[x, a, b], [a, 1, 1], [b, 9, 1]] }\nflows: { f: S -> X @ contacts(X) }", "B0902")]
    [InlineData("population: 1\ninterventions: { late: { at: 11, move: S -> X, share: 1 } }", "B0903")]
    [InlineData(Cells + "migration: { rates: [[A, B, 1], [A, Z, 2]], unknown: skip }", "B0904")]
    [InlineData(Cells + "residence: { shares: [[A, B, 0.1]] }", "B0908")]
    [InlineData(Cells + "migration: { rates: [[from, to, km, m], [A, B, 1, 2]] }", "B0911")]
    [InlineData("population: 1\nparameters: { a: { table: [[time, a], [2020, 1], [2021, 2]], beyond: hold } }\nflows: { f: -> X @ a }", "B0912")]
    public void What_is_doubtful_draws_a_warning(string text, string code) => Assert.Equal(code, Assert.Single(Model(text).Warnings).Code);

    [Theory]
    [InlineData("population: 1\nparameters: { a: b, b: a }", "B0204", "a -> b")]
    [InlineData(Cells + "parameters: { risk: 1, a: risk }", "B0205", "both a column")]
    [InlineData("population: 1\nparameters: { a: S }", "B0206", "'define'")]
    [InlineData("population: 1\nflows: { f: S X @ 1 }", "B0207", "arrow")]
    [InlineData(Cells + "initial: { X: { C: 1 } }", "B0308", "'C'")]
    [InlineData("population: 1\nparameters: { a: 1/0 }", "B0401", "infinite")]
    [InlineData("population: 1\ninitial: { X: 2 }", "B0402", "S starts at -1")]
    [InlineData(Cells + "residence: { commuters: [[B, A, 101]] }", "B0403", "101 commuters")]
    [InlineData(Cells + "residence: { shares: [[A, B, 0.3], [A, A, 0.6]] }", "B0403", "0.9")]
    [InlineData("population: 1\ninterventions: { i: { at: 1, move: S -> X, share: 30 } }", "B0404", "0.3")]
    [InlineData("population: 1\nparameters: { a: { table: [[time, a], [0, 1], [5, 2]] } }\nflows: { f: -> X @ a }", "B0405", "beyond: hold")]
    public void An_invalid_model_is_refused_with_its_cause(string text, string code, string words) => Expect.Refused(() => Model(text), code, words);

    private static Model Model(string text) => ModelFile.Parse("time: { end: 10, start: 2026-01-01 }\ncompartments: [S, X]\n" + text);
}
