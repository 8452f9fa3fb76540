using System.Text.RegularExpressions;

namespace Brote.Tests.Manual;

[Collection(nameof(Desk))]
public sealed class ShownCodeTests : Desk
{
    [Fact]
    public void All_the_CSharp_of_the_manual_is_in_this_file()
    {
        static string Squeezed(string code) => Regex.Replace(code, @"\s+", " ");
        string[] shown = [.. Pages.SelectMany(Blocks).Where(block => block.Language == "csharp").Select(block => Squeezed(block.Code))];
        Assert.NotEmpty(shown);
        Assert.All(shown, code => Assert.Contains(code, Squeezed(Read("tests/Brote.Tests/Manual/ShownCodeTests.cs"))));
    }

    [Fact]
    public void The_page_on_the_library_runs_from_top_to_bottom()
    {
        Model region = ModelFile.Load("examples/region.yaml").With("R0", 2.2);

        Model sir = new ModelBuilder()
            .Time(end: 100)
            .Compartments("S", "I", "R").Infected("I")
            .Parameter("beta", 0.5).Parameter("gamma", "1/4")
            .Flow("infection", "S -> I @ beta * S * I / N")
            .Flow("recovery", "I -> R @ gamma * I")
            .Population(100).Initial("I", 2)
            .Build();

        Trajectory curve = region.Simulate();
        IReadOnlyList<double> infectious = curve["I", patch: "T01"];
        Summary summary = sir.Summarize(new Gillespie(), runs: 10_000, seed: 1, quantiles: [0.5]);
        IReadOnlyList<double> median = summary.Quantile(0.5, "I");

        ModelAnalysis analysis = region.Analyze(new() { Only = Questions.R0 | Questions.FinalSize });
        ExactSolution exact = sir.Solve(new() { Only = ExactQuestions.FinalSizeDistribution });
        Priorities plan = region.Prioritize(["R0 = 0.5 * R0"], new() { Budget = 2, Only = PriorityQuestions.Best });
        TrialResult trial = ModelFile.Load("examples/trial.yaml").Trial(["beta = 0.5 * beta"], new NewmanWatts(),
            new() { Networks = 5, Draw = [new("population", 1e4, 1e6), new("beta", 1.5, 2.5)] });

        Fit fit = ModelFile.Load("examples/unseen-cases.yaml").Fit();
        Forecast forecast = ModelFile.Load("examples/lockdown.yaml").Forecast(horizon: 14);
        SweepResult sweep = sir.Sweep([Variation.Between("beta", 0.25, 1, count: 4)], ["r0", "peak.time"]);

        Model front = ModelFile.Load("examples/front.yaml").WithEnd(5);
        IReadOnlyList<double> profile = front.Simulate().Densities("I", row: 1);

        HouseholdAnalysis homes = Households.Analyze(new Dictionary<int, double> { [1] = 30, [4] = 70 }, local: 0.5, global: 0.8);
        double diesOut = Offspring.NegativeBinomial(mean: 2.5, size: 0.1).Extinction().Probability;

        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        Ensemble runs = sir.Simulate(new BinomialChain(step: 0.25), runs: 100, seed: 1, new()
        {
            Threads = 2,
            Progress = new Progress<double>(share => Console.Error.Write($"\r{share:P0}")),
            Warn = Console.Error.WriteLine,
            CancellationToken = stop.Token,
        });

        runs.SaveTable("runs.parquet");
        analysis.SaveJson("analysis.json");
        fit.SaveModel("fitted.yaml");
        sir.SaveReport("report.html", new() { Seed = 1, Runs = 100 });

        new Shard(1, 2).SaveRuns("1.shard", sir, new Gillespie(), runs: 10, seed: 1);
        new Shard(2, 2).SaveRuns("2.shard", sir, new Gillespie(), runs: 10, seed: 1);
        Shard.MergeRuns(["1.shard", "2.shard"], "runs.csv");

        string[] args = ["--shard", "7/100", "--out", "7.shard"];
        var array = new SlurmArray(["dotnet", "Study.dll"], shards: 100, "runs.csv", sbatch: "--time=1:00:00");
        if (args is ["--shard", var part, "--out", var file] && part.Split('/') is [var number, _])
            new Shard(Convert.ToInt32(number, 10), 100).SaveRuns(file, sir, new Gillespie(), runs: 1000, seed: 1);
        else if (args is ["submit"])
            array.Run(shards => Shard.MergeRuns(shards, "runs.csv"));

        Assert.True(File.Exists("7.shard") && array.Script.Contains("exec dotnet Study.dll"));
        Expect.Close(2.2, analysis.R0);
        Expect.Close(1, exact.FinalSizeDistribution!.Sum());
        Assert.Equal((201, 2, 2, 5), (infectious.Count, median[0], plan.Strategies["best"]!.Patches.Count, trial.Networks));
        Assert.Equal([1.0, 2.0, 3.0, 4.0], sweep.Points.Select(point => point.Measured[0]));
        Assert.Equal((14, front.Nodes.Count), (forecast.Ahead.Count, profile.Count));
        Assert.True(homes.RStar > homes.R0 && diesOut is > 0.5 and < 1);
        Expect.Close(fit.Estimates["R0"].Value, ModelFile.Load("fitted.yaml").Analyze(new() { Only = Questions.R0 }).R0, 0.01);
        Assert.Equal(1 + 10 * 101, File.ReadAllLines("runs.csv").Length);
    }
}
