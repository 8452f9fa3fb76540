namespace Brote.Tests.Simulation;

public class TriggerTests
{
    /// <summary>X climbs at 10 a day to 30, then falls at 20 a day to 10, and so on.</summary>
    private const string Sawtooth = """
        time: { end: 20, step: 0.25 }
        compartments: [S, X]
        parameters: { up: 10 * pace, down: 0 }
        flows: { rise: -> X @ up, fall: X -> @ down }
        patches: [[id, population, pace], [A, 1, 1], [B, 1, 0.1]]
        interventions: { brake: { when: X >= 30, release: X <= 10, set: { up: 0, down: 20 } } }
        """;

    [Fact]
    public void Ode_locates_each_crossing_in_each_cell()
    {
        Trajectory run = ModelFile.Parse(Sawtooth).Simulate();
        foreach ((double time, double value) in run.Times.Zip(run["X", "A"]))
            Expect.Close(time <= 3 ? 10 * time : (time - 3) % 3 is var phase && phase < 1 ? 30 - 20 * phase : 10 * phase, value, 1e-12);
        Expect.Close(20, run["X", "B"][^1]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Exact_runs_switch_at_the_very_event(bool inLanes) => Assert.All(ModelFile.Parse(Sawtooth.Replace("0.25", "0.001")).Simulate(new Gillespie { InLanes = inLanes }, 5, seed: 1), run =>
        Assert.Equal((30, 10), (run["X", "A"].Max(), run["X", "A"].SkipWhile(value => value < 30).Min())));

    [Fact]
    public void A_peak_that_barely_passes_the_threshold_sets_it_off_for_good()
    {
        Model Model(double threshold) => new ModelBuilder().Time(10, 10).Compartments("X", "Mark").Initial("X", 0).Parameter("mark", 0).Parameter("threshold", threshold)
            .Flow("in", "-> X @ exp(-t)").Flow("out", "X -> @ X").Flow("marking", "-> Mark @ mark").Trigger("alarm", ["mark = 1"], when: "X > threshold").Build();
        Expect.Close(9, Model((1 - 1e-6) / Math.E).Simulate()["Mark"][1], 1e-3);
        Assert.Equal(0, Model((1 + 1e-6) / Math.E).Simulate()["Mark"][1]);
    }

    [Fact]
    public void A_condition_that_holds_only_within_a_narrow_band_is_caught()
    {
        Model Model(string when) => new ModelBuilder().Time(1000, 1000).Compartments("X").Initial("X", 0).Parameter("rate", 1).Flow("in", "-> X @ rate").Trigger("stop", ["rate = 0"], when).Build();
        Expect.Close(700, Model("(X > 700) * (X < 700.001)").Simulate()["X"][1]);
        Expect.Refused(Model("X == 700").Simulate, "B0502", ">=");
    }

    [Fact]
    public void The_peak_and_final_size_include_a_trigger()
    {
        Model model = ModelFile.Parse(File.ReadAllText(Repository.Example("sir")) + "interventions: { brake: { when: I > 500, release: I < 100, set: { beta: 0.2 * beta } } }");
        ModelAnalysis found = model.Analyze();
        Expect.Close(500, found.Peak!.Value);
        Expect.Close(model.WithEnd(5000).Simulate()["R"][^1], found.FinalSize!.Total);
        Expect.Close(2.5, found.R0);
    }

    [Fact]
    public void A_condition_that_is_none_or_that_exact_runs_cannot_follow_is_refused()
    {
        Expect.Refused(() => ModelFile.Parse(Sawtooth.Replace("X >= 30", "30")), "B0404", "'from'");
        Expect.Refused(() => ModelFile.Parse(Sawtooth.Replace("when: X >= 30, ", "")), "B0104", "'when'");
        Expect.Refused(() => ModelFile.Parse(Sawtooth.Replace("X >= 30", "X >= 30 + t")).Simulate(new Gillespie(), 1, 1), "B0502", "binomial");
    }
}
