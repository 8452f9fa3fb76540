using Brote.Inference;
using Brote.Inference.Fitting;
using Brote.Numerics;
using MathNet.Numerics.Distributions;

namespace Brote.Tests.Inference;

public class FitTests
{
    private const string Towns = """
        time: { end: 40 }
        compartments: [S, I, R, V]
        infected: [I]
        parameters: { beta: 0.6, gamma: 0.2, first: 8, seen: 0.5, trips: 0.4, cut: 0.5, doses: 900, day: 12.3 }
        flows:
          infection: S -> I @ S * visited(beta * present(I) / present(N))
          recovery: I -> R @ gamma * I
        patches: [{ id: A, population: 5000 }, { id: B, population: 2000 }]
        residence: { commuters: [{ from: B, to: A, people: 500 }], away: trips }
        initial: { I: { A: first }, V: first * 3 }
        interventions:
          closure: { from: day, until: 25, set: { beta: cut * beta } }
          campaign: { at: 7.5, move: S -> V, people: doses }
        observations:
          table: [{ time: 5, town: A, cases: 9, ill: 20 }, { time: 10, town: B, cases: 9, ill: 20 }, { time: 20, town: A, cases: 9, ill: 20 }, { time: 30, town: B, cases: 9, ill: NA }]
          patch: town
          period: 7
          early: skip
          series: { cases: { expect: seen * new(infection), noise: poisson }, ill: { expect: I / N, sd: seen + I } }
        estimate: { beta: {}, gamma: {}, first: {}, seen: {}, trips: {}, cut: {}, doses: {}, day: {} }
        """;

    public static ModelBuilder Sir(double beta = 0.5, double gamma = 0.2) => new ModelBuilder().Time(40).Compartments("S", "I", "R").Infected("I").Population(20_000).Initial("I", 20)
        .Parameter("beta", beta).Parameter("gamma", gamma).Flow("infection", "S -> I @ beta * S * I / N").Flow("recovery", "I -> R @ gamma * I");

    public static IEnumerable<Observation> Rows(IEnumerable<double> values, int first = 1) => values.Select((value, k) => new Observation(k + first, value));

    [Theory]
    [InlineData("", "", "day")]
    [InlineData("gamma * I", "gamma * I\n  fast: R -> V @ 1e6 * R", "day")]
    [InlineData("from: day, until: 25", "when: total(I) > 40 * day", "beta, gamma, first, seen, trips, cut, doses, day")]
    public void Sensitivities_match_differences_of_whole_simulations(string old, string changed, string rough)
    {
        Model model = ModelFile.Parse(old.Length == 0 ? Towns : Towns.Replace(old, changed));
        var predictor = new Predictor(model, new Schedule(model.Draft, null), default);
        double[] u = [.. predictor.Axes.Select(axis => axis.Position(axis.Unknown.Start))];
        double[][] rows = predictor.At(u, withSlopes: true);
        Assert.Equal(rough, string.Join(", ", predictor.Rough));

        // The last count is of the cases in B on days 24 to 30, and the one before it the share ill in A on day 20.
        (double Cases, double Ill) Simulated(Model each) => each.Simulate(new Ode { RelativeTolerance = 1e-12 }) is var run
            ? (each.Bind().Parameters["seen"].Value * run["infection", "B"].Skip(24).Take(7).Sum(), run["I", "A"][20] / 5000) : default;
        Expect.Close(Simulated(model).Cases, rows[0][^2], 1e-8);
        foreach ((int k, Axis axis) in predictor.Axes.Index())
        {
            var (below, above) = (Simulated(model.With(axis.Unknown.Name, axis.Value(u[k] - 1e-4))), Simulated(model.With(axis.Unknown.Name, axis.Value(u[k] + 1e-4))));
            Expect.Close((above.Cases - below.Cases) / 2e-4, rows[k + 1][^2], 2e-5, 1e-4);
            Expect.Close((above.Ill - below.Ill) / 2e-4, rows[k + 1][^4], 2e-5, 1e-7);
        }
    }

    [Fact]
    public void A_straight_line_has_the_errors_intervals_and_aic_of_linear_regression()
    {
        double[] y = [7.1, 8.7, 11.4, 12.6, 15.3, 16.8, 19.4], x = [1, 2, 3, 4, 5, 6, 7];
        Fit fit = new ModelBuilder().Time(7).Compartments("X").Parameter("a", 1).Parameter("b", 1).Flow("in", "-> X @ b").Initial("X", "a").Observe("y", "X", Rows(y)).Estimate("a").Estimate("b").Build().Fit();
        double slope = x.Zip(y, (p, q) => (p - 4) * q).Sum() / 28, start = y.Average() - 4 * slope, squares = x.Zip(y, (p, q) => Math.Pow(q - start - slope * p, 2)).Sum(), error = Math.Sqrt(squares / 5 / 28);
        Expect.Close(slope, fit.Estimates["b"].Value, 1e-6);
        Expect.Close(squares, fit.Objective);
        Expect.Close(error, fit.Estimates["b"].StandardError, 1e-5);
        Expect.Close(slope + 2.570581835636 * error, fit.Estimates["b"].Upper, 1e-6);
        Expect.Close(7 * Math.Log(2 * Math.PI * squares / 7) + 7 + 6, fit.Aic);
        Expect.Close(start + 7 * slope, fit.Model.Simulate()["X"][7], 1e-6);
    }

    [Fact]
    public void A_poisson_rate_is_the_mean_count_with_the_likelihood_ratio_interval()
    {
        double[] y = [3, 0, 5, 2, 4, 1];
        Fit fit = new ModelBuilder().Time(6).Compartments("X").Parameter("b", 9).Flow("in", "-> X @ b").Initial("X", 0).Observe("y", "new(in)", Rows(y), Noise.Poisson).Estimate("b").Build().Fit();
        double Cost(double rate) => -y.Sum(count => Poisson.PMFLn(rate, (int)count));
        Expect.Close(2.5, fit.Estimates["b"].Value, 1e-5);
        Expect.Close(Cost(2.5), fit.Objective, 1e-9);
        Expect.Close(Math.Sqrt(2.5 / 6), fit.Estimates["b"].StandardError, 1e-4);
        Assert.All([fit.Estimates["b"].Lower, fit.Estimates["b"].Upper], end => Expect.Close(1.9207294103, Cost(end!.Value) - Cost(2.5), 1e-4));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(12)]
    [InlineData(5000)]
    public void The_negative_binomial_has_its_law_and_its_derivatives(double size)
    {
        Likelihood At(double mean, double k) => Likelihood.Of(Noise.NegativeBinomial, 17, mean, k);
        Expect.Close(-NegativeBinomial.PMFLn(size, size / (size + 11), 17), At(11, size).Cost, 1e-10);
        Expect.Close((At(11.001, size).Cost - At(10.999, size).Cost) / 0.002, At(11, size).ByMean, 1e-6);
        Expect.Close((At(11, size * 1.001).Cost - At(11, size * 0.999).Cost) / (0.002 * size), At(11, size).BySpread, 1e-4);
    }

    [Fact]
    public void Intervals_cover_the_truth_in_synthetic_outbreaks()
    {
        double[] means = [.. Sir().Build().Simulate()["infection"].Skip(1)];
        Fit[] fits = Slices.Map(2, 200, seed =>
        {
            var random = new Random(seed);
            return Sir(0.7, 0.3).Parameter("k", 5).Estimate("beta", 0.01, 5).Estimate("gamma", 0.01, 5).Estimate("k", 0.1, 1e4)
                .Observe("cases", "0.2 * new(infection)", Rows(means.Select(mean => (double)Poisson.Sample(random, Gamma.Sample(random, 20, 20 / (0.2 * mean))))), Noise.NegativeBinomial, "k").Build().Fit(new() { Starts = 1, Threads = 1 });
        });
        Assert.All(fits, fit => Assert.True(fit.IsConverged));
        foreach ((string name, double truth) in new[] { ("beta", 0.5), ("gamma", 0.2), ("k", 20.0) })
            Assert.InRange(fits.Count(fit => fit.Estimates[name].Lower <= truth && truth <= fit.Estimates[name].Upper), 180, 198);
    }

    [Fact]
    public void Counts_that_the_model_made_give_its_values_back_from_far_away()
    {
        Fit fit = Sir(4, 3).Observe("ill", "I", Rows(Sir().Build().Simulate()["I"], first: 0)).Estimate("beta", 0, 10).Estimate("gamma", 0, 10).Build().Fit();
        Assert.True(fit.IsConverged);
        Expect.Close(0.5, fit.Estimates["beta"].Value);
        Expect.Close(0.2, fit.Estimates["gamma"].Value);
    }

    [Fact]
    public void A_product_a_bound_and_an_idle_parameter_are_each_warned_of()
    {
        List<Diagnostic> warnings = [];
        Fit fit = Sir().Parameter("a", 1).Parameter("b", 1).Parameter("unused", 1).Observe("ill", "a * b * I", Rows(Sir().Build().Simulate()["I"].Select(value => Math.Round(value)), first: 0), Noise.Poisson)
            .Estimate("beta", 0, 0.5).Estimate("a", 0.1, 10).Estimate("b", 0.1, 10).Estimate("unused", 0, 2).Build().With("gamma", 0.21).Fit(new() { Warn = warnings.Add });
        Assert.Equal(["cannot tell 'a' and 'b' apart", "'beta' sits on a bound", "'unused' makes no difference"],
            warnings.Where(warning => !warning.Message.Contains("scatters")).Select(warning => Array.Find(["cannot tell 'a' and 'b' apart", "'beta' sits on a bound", "'unused' makes no difference"], warning.Message.Contains)));
        Assert.All(fit.Estimates.Values, estimate => Assert.Null(estimate.StandardError));
        Assert.Equal((0.5, 10), (fit.Estimates["beta"].Upper, fit.Estimates["a"].Upper));
    }

    [Fact]
    public void A_saved_model_keeps_its_comments_its_tables_and_its_other_changes()
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Command.Run("fit", Repository.Example("lockdown"), "--until", "2026-02-09", "--set", "reported=2*reported", "--save", scratch["fitted.yaml"]).Status);
        Fit fit = ModelFile.Load(Repository.Example("lockdown")).With("reported", 0.5).Fit(new() { Until = 35 });
        Assert.InRange(0.5, fit.Estimates["beta"].Lower!.Value, fit.Estimates["beta"].Upper!.Value);
        Assert.Equal(fit.Model.Simulate()["I"], ModelFile.Load(scratch["fitted.yaml"]).Simulate()["I"]);
        Assert.Contains("reported: '2*(0.25)'", File.ReadAllText(scratch["fitted.yaml"]));
        Assert.Contains("# a guess", File.ReadAllText(scratch["fitted.yaml"]));
    }

    [Fact]
    public void A_fit_that_does_not_converge_says_so_and_saves_nothing()
    {
        using var scratch = new Scratch();
        var command = Command.Run("fit", Repository.Example("unseen-cases"), "--max-steps", "1", "--json", "--save", scratch["fitted.yaml"]);
        Assert.Equal(1, command.Status);
        Assert.Contains("\"converged\": false", command.Output);
        Assert.Contains("B0604", command.Errors);
        Assert.False(File.Exists(scratch["fitted.yaml"]));
    }
}
