using Brote.Inference.Filtering;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static Brote.Tests.Inference.FitTests;

namespace Brote.Tests.Inference;

public class ForecastTests
{
    private static readonly Model Lockdown = ModelFile.Load(Repository.Example("lockdown"));

    [Fact]
    public void On_a_linear_model_the_mean_is_that_of_the_exact_kalman_filter()
    {
        // x' = a − x / 5, with a on a random walk.
        (var random, double keep, double truth, List<double> counts) = (new Random(1), Math.Exp(-0.2), 500, []);
        for (int day = 0; day < 30; day++)
            counts.Add((truth = keep * truth + (1 - keep) * 5 * (day < 15 ? 108 : 102)) + Normal.Sample(random, 0, 10));
        Forecast found = new ModelBuilder().Time(30).Compartments("X").Parameter("a", 100).Flow("in", "-> X @ a").Flow("out", "X -> @ X / 5").Initial("X", 500)
            .Observe("x", "X", Rows(counts), spread: "10").Estimate("a", sd: 5, drift: 1).Build().Forecast(1, new() { Members = 4000, Inflation = 1 });

        (Matrix<double> step, Matrix<double> covariance) = (CreateMatrix.DenseOfArray(new[,] { { keep, 5 * (1 - keep) }, { 0, 1 } }), CreateMatrix.DenseOfDiagonalArray([0.0, 25]));
        Vector<double> mean = CreateVector.Dense([500.0, 100]);
        foreach ((int day, double count) in counts.Index())
        {
            covariance[1, 1] += 1;
            (mean, covariance) = (step * mean, step * covariance * step.Transpose());
            Vector<double> gain = covariance.Column(0) / (covariance[0, 0] + 100);
            (mean, covariance) = (mean + gain * (count - mean[0]), covariance - gain.OuterProduct(covariance.Row(0)));
            Expect.Close(mean[0], found.Filtered[day].Mean, 0, 0.15 * Math.Sqrt(covariance[0, 0]));
            Expect.Close(mean[1], found.ParametersOverTime["a"][day].Mean, 0, 0.15 * Math.Sqrt(covariance[1, 1]));
        }

        Expect.Close(Math.Sqrt(covariance[1, 1]), found.Parameters["a"].StandardDeviation, 0.05);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(14)]
    public void The_update_is_that_of_sakov_and_oke_with_fewer_counts_than_members_or_more(int counts)
    {
        const int Members = 9;
        Matrix<double> all = CreateMatrix.Random<double>(counts + 1, Members, 1), centred = all.MapIndexed((i, _, value) => value - all.Row(i).Average()), expected = 1.1 * centred.RemoveRow(counts);
        Vector<double> surprises = CreateVector.Random<double>(counts, 2), variances = CreateVector.Dense(counts, i => 0.5 + i), own = 1.1 * centred.Row(counts);
        Vector<double> gain = (expected * expected.Transpose() / (Members - 1) + CreateMatrix.DenseOfDiagonalVector(variances)).Solve(expected * own / (Members - 1));

        double[] after = new double[Members];
        new KalmanUpdate([.. Enumerable.Range(0, counts).Select(i => (new Innovation(-1, surprises[i], [.. centred.Row(i)], variances[i]), 1.0))], 1.1).Apply([.. all.Row(counts)], after);
        Assert.All(after, (value, member) => Expect.Close(all.Row(counts).Average() + gain * surprises + own[member] - gain * expected.Column(member) / 2, value, 0, 1e-10));
    }

    [Fact]
    public void Members_with_no_spread_follow_the_model_through_totals_triggers_and_moves()
    {
        ModelBuilder Towns() => new ModelBuilder().Time(30).Compartments("S", "I", "R").Infected("I").Parameter("beta", 0.6).Patches([new("A", 3000), new("B", 1000)]).Groups([new("y", 1), new("o", 3)])
            .Migration([new("A", "B", 0.02)]).Initial("I", "9", "A").Flow("infection", "S -> I @ beta * S * total(I) / total(N)").Flow("recovery", "I -> R @ I / 5")
            .Trigger("brake", ["beta = beta / 2"], "total(I) > 300").Move("campaign", "S -> R", "12.5", people: "400");
        Trajectory run = Towns().Build().Simulate();
        Forecast found = Towns().Observe("cases", "new(infection)", [new(5, 20, "B"), new(10, 20, "B"), new(15, 20, "B")], Noise.Poisson, period: 8).Estimate("beta", sd: 0).Build().Forecast(15, new() { Members = 11, Inflation = 1 });
        Assert.Equal([20, 25, 30], found.Ahead.Select(each => each.Time));
        Assert.All(found.Ahead, each => Expect.Close(run["infection", "B"].Skip((int)each.Time - 7).Take(8).Sum(), each.Mean, 1e-3));
        Expect.Close(0.3 * 5 * run["S"][10] / 4000, found.ReproductionNumber![0].Mean, 1e-3);
    }

    [Fact]
    public void The_filter_finds_a_change_in_transmission()
    {
        Forecast found = Lockdown.Forecast(7, new() { Backtest = true, Seed = 1 });
        Expect.Close(0.5, found.ParametersOverTime["beta"].Single(each => each.Time == 34).Mean, 0.2);
        Expect.Close(0.14, found.Parameters["beta"].Mean, 0.3);
        Assert.True(found.ReproductionNumber![30].Quantiles[2] > 1 && found.ReproductionNumber[^1].Mean < 1);
        Assert.InRange(found.Scores!.Coverage90, 0.8, 0.99);

        // A forecast of the backtest knows nothing that came later.
        Forecast then = Lockdown.Forecast(7, new() { Until = 40, Seed = 1 });
        Assert.All(found.Past.Where(each => each.Span.Origin == 40).Zip(then.Ahead), pair => Expect.Close(pair.Second.Quantiles[11], pair.First.Quantiles[11], 0.01));
    }

    [Fact]
    public void In_many_patches_members_stay_positive_and_whole_on_any_number_of_threads()
    {
        ModelBuilder Ring(double beta) => new ModelBuilder().Time(40).Compartments("S", "I", "R").Infected("I").Parameter("beta", beta).Patches(Enumerable.Range(0, 40).Select(k => new Stratum($"p{k}", 5000)))
            .Migration(Enumerable.Range(0, 40).SelectMany(k => new[] { new Link($"p{k}", $"p{(k + 1) % 40}", 0.03), new Link($"p{k}", $"p{(k + 7) % 40}", 0.01) }))
            .Initial("I", "30", "p0").Flow("infection", "S -> I @ beta * S * I / N").Flow("recovery", "I -> R @ I / 4");
        Trajectory truth = Ring(0.6).Build().Simulate(new Gillespie(), 1, seed: 1)[0];
        Model model = Ring(0.4).Observe("cases", "new(infection)", from k in Enumerable.Range(0, 40) from day in Enumerable.Range(1, 40) select new Observation(day, truth["infection", $"p{k}"][day], $"p{k}"), Noise.Poisson)
            .Estimate("beta", 0, 2, 0.2, 0.005).Build();

        var filter = new Assimilation(model, 2, new() { Members = 60, Threads = 3, History = false });
        Forecast found = filter.Run();
        (double[] row, double[] people) = (new double[60], new double[60]);
        for (int at = 0; at < 3 * 40; at++)
        {
            filter.Members.Exchange(at % 3, at / 3, row, write: false);
            Assert.True(row.Min() > 0);
            Brote.Numerics.Spans.AddScaled(people, 1, row);
        }

        Assert.All(people, sum => Expect.Close(200_000, sum, 1e-10));
        Expect.Close(0.6, found.Parameters["beta"].Mean, 0.1);
        Assert.Equal(found.Ahead.SelectMany(each => each.Quantiles), model.Forecast(2, new() { Members = 60, Threads = 1, History = false }).Ahead.SelectMany(each => each.Quantiles));
    }

    [Fact]
    public void An_outbreak_after_months_of_zeros_is_still_followed()
    {
        double[] counts = [.. Enumerable.Repeat(0.0, 90), .. Sir().Build().Simulate()["infection"].Skip(1).Take(12).Select(value => Math.Round(value))];
        Forecast found = Sir().Observe("cases", "new(infection)", Rows(counts), Noise.Poisson).Estimate("beta", 0, 2, 0.2, 0.02).Build().Forecast(1);
        Expect.Close(counts[^1], found.Filtered[^1].Mean, 0.1);
    }

    [Theory]
    [InlineData(Noise.Poisson, null, 40)]
    [InlineData(Noise.NegativeBinomial, "5", 40 + 1600 / 5.0)]
    [InlineData(Noise.Normal, "3", 9)]
    public void Forecasts_have_the_noise_of_the_counts(Noise noise, string? spread, double variance)
    {
        Forecast found = new ModelBuilder().Time(3).Compartments("X").Parameter("b", 40).Flow("in", "-> X @ b").Initial("X", 0).Observe("y", "new(in)", Rows([40, 40]), noise, spread).Estimate("b", sd: 0).Build()
            .Forecast(1, new() { Members = 20_000 });
        Expect.Close(Math.Sqrt(variance), found.Ahead[0].StandardDeviation, 0.02);
    }

    [Fact]
    public void The_size_of_the_noise_is_learnt_too()
    {
        var random = new Random(3);
        Forecast found = new ModelBuilder().Time(3).Compartments("X").Parameter("b", 90).Parameter("s", 3).Flow("in", "-> X @ b").Initial("X", 0)
            .Observe("y", "new(in)", Rows(Normal.Samples(random, 100, 8).Take(200).ToArray()), spread: "s").Estimate("b", sd: 20).Estimate("s", 0.1, 50, 5).Build().Forecast(1);
        Expect.Close(8, found.Parameters["s"].Mean, 0.2);
    }

    [Fact]
    public void The_score_is_the_weighted_sum_of_interval_scores()
    {
        double[] q = [.. Forecast.Levels.Select(level => 100 * level * level)];
        foreach (double y in (double[])[-4, 25, 61, 130])
        {
            double Interval(int k) => q[22 - k] - q[k] + (Math.Max(0, q[k] - y) + Math.Max(0, y - q[22 - k])) / Forecast.Levels[k];
            Expect.Close((Math.Abs(y - q[11]) / 2 + Enumerable.Range(0, 11).Sum(k => Forecast.Levels[k] * Interval(k))) / 11.5, Scorer.Wis(q, y), 1e-12);
        }
    }

    [Fact]
    public void The_baseline_is_a_random_walk_of_the_past_changes()
    {
        Brote.Models.ObservedSeries series = Sir().Observe("y", "I", Rows([100, 110, 100, 90])).Build().Draft.Observations[0];
        var track = new Track(series, inPeople: true);
        Array.ForEach([.. series.Counts], track.Add);
        double[][] ahead = [.. track.Baseline([5, 6])];
        Assert.Equal([80, 80, 90, 100, 100], new[] { 0, 10, 11, 12, 22 }.Select(k => ahead[0][k]));
        Assert.Equal([70, 90, 90, 110], new[] { 5, 7, 15, 17 }.Select(k => ahead[1][k]));
    }

    [Fact]
    public void The_table_is_that_of_the_forecast_hubs()
    {
        string[] lines = Command.Run("forecast", Repository.Example("lockdown"), "--until", "2026-02-01", "--horizon", "2", "--seed", "1").Lines;
        Assert.Equal("reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value", lines[0]);
        Assert.Equal(1 + 2 * 23, lines.Length);
        Assert.StartsWith("2026-02-01,cases,2,2026-02-03,total,quantile,0.15,", lines[1 + 23 + 4]);
    }
}
