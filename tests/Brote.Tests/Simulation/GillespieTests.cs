using Brote.Simulation.Stochastic;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Brote.Tests.Simulation;

public class GillespieTests
{
    private static readonly Model Towns = ModelFile.Load(Repository.Example("migration")).WithEnd(40);

    [Fact]
    public void Immigration_and_death_give_a_poisson_law_across_an_intervention()
    {
        const int Runs = 20000;
        Model model = new ModelBuilder().Time(4, 4).Compartments("X").Initial("X", 0).Parameter("arrivals", 2)
            .Flow("in", "-> X @ arrivals").Flow("out", "X -> @ 0.5 * X").Intervention("more", ["arrivals = 3 * arrivals"], from: "2.5").Build();
        double mean = 4 * (Math.Exp(-0.75) - Math.Exp(-2)) + 12 * (1 - Math.Exp(-0.75));
        ILookup<double, Trajectory> counts = model.Simulate(new Gillespie(), Runs, seed: 1).ToLookup(run => run["X"][1]);
        double chiSquared = Enumerable.Range(0, 18).Sum(k => Math.Pow(counts[k].Count() - Runs * Poisson.PMF(mean, k), 2) / (Runs * Poisson.PMF(mean, k)));
        Assert.InRange(ChiSquared.CDF(18, chiSquared), 0.001, 0.999);
    }

    [Fact]
    public void A_linear_model_has_the_mean_of_its_differential_equations()
    {
        Model model = Towns.With("beta", 0).With("gamma", 0.02);
        Summary summary = model.Summarize(new Gillespie(), 4000, seed: 2, []);
        foreach (string variable in new[] { "S", "I", "recovery" })
            Expect.Close(model.Simulate()[variable, "Hill"][^1], summary.Mean(variable, "Hill")[^1], floor: 4 * summary.StandardDeviation(variable, "Hill")[^1] / Math.Sqrt(4000) + 1e-3);
    }

    [Fact]
    public void No_one_is_lost_and_flows_count_what_moved() => Assert.All(Towns.Simulate(new Gillespie(), 20, seed: 3), run =>
    {
        Assert.Equal(4000, run["S"][^1] + run["I"][^1] + run["R"][^1]);
        Assert.Equal(run["R"][^1], run["recovery"].Sum());
    });

    [Theory]
    [InlineData(2, 1, 5)]
    [InlineData(4, 3, 40)]
    [InlineData(8, 2, 9)]
    public void A_run_depends_on_its_seed_and_number_alone(int width, int threads, int runs)
    {
        Ensemble reference = Towns.Simulate(new Gillespie(), 5, seed: 4);
        var options = new SimulationOptions { Threads = threads };
        double[][] found = new double[runs][];
        new EnsembleJob(Towns, () => new JumpProcess(Towns, options, runs, width), runs, 4, options).Run(0, runs, (_, run, values) => found[run] = values.ToArray());
        Assert.Equal(reference.Select(run => run.Values), found[..5]);
        Assert.NotEqual(reference[0].Values, Towns.Simulate(new Gillespie(), 1, seed: 5)[0].Values);
    }

    [Fact]
    public void The_output_step_does_not_change_a_run()
    {
        IEnumerable<double> Ends(double step) => ModelFile.Parse(File.ReadAllText(Repository.Example("sis")).Replace("end: 120", FormattableString.Invariant($"end: 120, step: {step}")))
            .Simulate(new Gillespie(), 10, seed: 6).Select(run => run["I"][^1]);
        Assert.Equal(Ends(120), Ends(0.25));
    }

    [Theory]
    [InlineData(1_000_000)]
    [InlineData(5_000)]
    public void A_summary_is_the_statistics_of_the_runs_in_any_number_of_passes(int valuesKept)
    {
        double[] values = [.. Towns.Simulate(new Gillespie(), 50, seed: 7).Select(run => run["I", "Port"][20])];
        Summary summary = Summarizer.Run(new EnsembleJob(Towns, new Gillespie(), 50, 7, new SimulationOptions()), [0.1, 0.5], valuesKept);
        Expect.Close(values.Mean(), summary.Mean("I", "Port")[20], 1e-14);
        Expect.Close(values.StandardDeviation(), summary.StandardDeviation("I", "Port")[20], 1e-14);
        Expect.Close(values.QuantileCustom(0.1, QuantileDefinition.R7), summary.Quantile(0.1, "I", "Port")[20], 1e-14);
        Expect.Close(values.Median(), summary.Quantile(0.5, "I", "Port")[20], 1e-14);
    }

    [Fact]
    public void Flows_and_moves_take_only_what_is_there()
    {
        Trajectory run = new ModelBuilder().Time(10).Compartments("S", "V", "W").Initial("S", 50)
            .Flow("doses", "S -> V @ 1000").Move("boost", "V -> W", "5", people: "80").Build().Simulate(new Gillespie(), 1, seed: 8)[0];
        Assert.Equal([0, 50, 0, 50], [run["S"][4], run["V"][4], run["V"][5], run["W"][5]]);
    }

    [Fact]
    public void The_start_is_rounded_by_largest_remainder_with_a_warning_if_no_case_is_left()
    {
        List<Diagnostic> warnings = [];
        Trajectory run = new ModelBuilder().Time(0).Compartments("S", "I", "R").Infected("I").Population(10).Initial("I", 0.3).Initial("R", 2.6).Build()
            .Simulate(new Gillespie(), 1, seed: 9, new SimulationOptions { Warn = warnings.Add })[0];
        Assert.Equal([7, 0, 3], [run["S"][0], run["I"][0], run["R"][0]]);
        Assert.Equal("B0905", Assert.Single(warnings).Code);
    }

    [Fact]
    public void A_negative_rate_names_its_flow_cell_and_state() =>
        Expect.Refused(() => Towns.With("gamma", -1).Simulate(new Gillespie(), 1, seed: 1), "B0601", "'recovery' is -3", "'Port'", "time 0", "I = 3");

    [Fact]
    public void A_rate_that_changes_smoothly_is_refused() =>
        Expect.Refused(() => ModelFile.Load(Repository.Example("sirs")).Simulate(new Gillespie(), 1, seed: 1), "B0502", "'infection'");
}
