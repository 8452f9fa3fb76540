using Brote.Simulation;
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

    [Theory]
    [InlineData(1_000_000)]
    [InlineData(5_000)]
    public void A_summary_is_the_statistics_of_the_runs_in_any_number_of_passes(int valuesKept)
    {
        double[] values = [.. Towns.Simulate(new Gillespie(), 50, seed: 7).Select(run => run["I", "Port"][20])];
        var summary = new Summary(new Shape(Towns, total: false), Summarizer.Run(new EnsembleJob(Towns, new Gillespie(), 50, 7, new SimulationOptions()), [0.1, 0.5], valuesKept));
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
    public void Millions_of_events_draw_a_warning_that_names_binomial_before_the_work()
    {
        using var stop = new CancellationTokenSource();
        string warning = "";
        var options = new SimulationOptions { CancellationToken = stop.Token, Warn = found => { warning = found.ToString(); stop.Cancel(); } };
        Assert.ThrowsAny<OperationCanceledException>(() => ModelFile.Load(Repository.Example("sir")).With("population", 1e9).Simulate(new Gillespie(), 1, 1, options));
        Assert.Matches("B0913.*binomial", warning);
    }
}
