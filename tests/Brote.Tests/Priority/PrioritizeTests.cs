using System.Text.Json.Nodes;
using Brote.Errors;
using Brote.Models;
using Brote.Numerics;
using Brote.Priority;

namespace Brote.Tests.Priority;

public class PrioritizeTests
{
    private static readonly string Three = File.ReadAllText(Repository.Example("trial"));

    [Theory]
    [InlineData("trial", "", "beta = 0.5 * beta", Objective.Size, true)]
    [InlineData("trial", "", "gamma = 1.5 * gamma", Objective.Size, true)]
    [InlineData("trial", "", "shield = 0.4", Objective.Peak, true)]
    [InlineData("trial", "  R: shield * population", "shield = 0.3", Objective.Size, true)]
    [InlineData("trial", "  R: shield * population\ninterventions: { calm: { from: 6, until: 15, set: { beta: 0.6 * beta } } }", "shield = 0.3", Objective.Size, true)]
    [InlineData("trial", "groups: [[id, population], [young, 1], [old, 2]]\nmigration: { rates: [[from, to, rate], [p1, p3, 0.01], [p3, p1, 0.01]] }", "beta = 1", Objective.Size, true)]
    [InlineData("trial", "interventions: { jab: { at: 5, move: S -> R, share: shield } }", "shield = 0.3", Objective.Size, false)]
    [InlineData("trial", "", "beta = if(t > 5, 0.5 * beta, beta)", Objective.Size, false)]
    [InlineData("trial", "", "population = 0.5 * population", Objective.Size, false)]
    [InlineData("trial", "interventions: { calm: { from: 12 - 10 * shield, set: { beta: 0.5 * beta } } }", "shield = 0.3", Objective.Size, false)]
    [InlineData("trial", "", "dose = 0.02", Objective.Size, true)]
    [InlineData("trial-dengue", "", "mu = 1.5 * mu", Objective.Size, true)]
    public void Marginals_match_finite_differences(string example, string more, string control, Objective objective, bool isDerived)
    {
        // A flow of doses that is off leaves the relation exact, until a control turns it on.
        string text = File.ReadAllText(Repository.Example(example)).Replace("  gamma: 0.7", "  gamma: 0.7\n  dose: 0").Replace("  infection: S -> I @ (1", "  doses: S -> R @ dose * S\n  infection: S -> I @ (1");
        Effects effects = Plan(ModelFile.Parse(text + more), control, new() { Objective = objective }).Effects;
        Assert.Equal(isDerived, effects.Derived is not null);
        foreach ((int patch, double marginal) in effects.Marginals().Index())
            Expect.Close((18 * effects.Averted([patch], 0.002) - 9 * effects.Averted([patch], 0.004) + 2 * effects.Averted([patch], 0.006)) / 0.012, marginal, 1e-5, 1e-7 * effects.Baseline);
    }

    [Fact]
    public void What_is_averted_is_what_an_intervention_in_those_patches_averts()
    {
        Priorities found = ModelFile.Parse(Three).Prioritize(["beta = 0.5 * beta", "shield = 0.1"], new() { Budget = 2 });
        foreach (Choice choice in found.Strategies.Values.Where(choice => choice!.Patches.Count > 0).OfType<Choice>())
        {
            Trajectory run = ModelFile.Parse(Three + $"interventions: {{ act: {{ patches: [{string.Join(", ", choice.Patches)}], set: {{ beta: 0.5 * beta, shield: 0.1 }} }} }}").WithEnd(1500).Simulate(new Ode(), new() { Total = true });
            Expect.Close(found.Baseline - run["R"][^1], choice.Averted, 1e-6);
        }

        Assert.All(ModelFile.Parse(Three).Prioritize(["beta = 2 * beta"]).Strategies.Values, choice => Assert.True(choice!.Averted < 0));
    }

    [Theory]
    [InlineData(200, null)]
    [InlineData(30, "population")]
    public void The_search_alone_comes_within_1_percent_of_the_optimum_and_never_loses_to_a_rule(int networks, string? cost)
    {
        double[] shares = Slices.Map(2, networks, seed =>
        {
            RandomNetwork kind = seed % 2 == 0 ? new NewmanWatts { Patches = 10, IsHighMobility = seed % 4 == 0 } : new BarabasiAlbert { Patches = 12, IsHighMobility = seed % 4 == 1 };
            Model model = new Trial(ModelFile.Parse(Three), kind, [], Drawn).Draw(new Draws(1, seed));
            var options = new PriorityOptions { Budget = (1 + seed % 3) * (cost is null ? 1 : 6e5), Cost = cost, Threads = 1 };
            var planner = new Planner(model, Control("beta = 0.5 * beta"), options) { MostSets = 0 };
            double found = planner.Effects.Averted([planner.Choose(PriorityQuestions.Best)])[0];
            Assert.True(found >= planner.Effects.Averted(Planner.Rules.Select(planner.Choose)).Max());
            return found / planner.Effects.Averted(planner.Budget.All(5000)!).Max();
        });
        Assert.InRange(shares.Average(), 0.99, 1 + 1e-12);
    }

    [Fact]
    public void A_large_network_is_searched_with_few_solutions_and_beats_every_rule()
    {
        Model model = new Trial(ModelFile.Parse(Three), new NewmanWatts { Patches = 1500, IsHighMobility = true }, [], Drawn).Draw(new Draws(1, 0));
        Planner planner = Plan(model, "beta = 0.5 * beta", new() { Budget = 5 });
        int[] best = planner.Choose(PriorityQuestions.Best);
        Assert.InRange(planner.Effects.Count, 1, 1500 / 5);
        Assert.True(best.Length == 5 && planner.Effects.Averted([best])[0] > planner.Effects.Averted(Planner.Rules.Select(planner.Choose)).Max());
    }

    [Fact]
    public void A_triangle_with_a_tail_has_the_centralities_that_counting_gives()
    {
        IReadOnlyDictionary<string, PatchPriority> patches = ModelFile.Parse(Three.Replace("[p3, 150000, 2]", "[p3, 150000, 2], [p4, 10, 2], [p5, 0, 2]").Replace("[p3, p2, 0.2]", "[p4, p3, 0.2]")).Prioritize(["beta = 1"]).Patches!;
        Assert.Equal([(2, 1, 0), (2, 1, 0), (3, 1 / 3.0, 1 / 3.0), (1, 0, 0), (0, 0, 0)], patches.Values.Select(patch => (patch.Degree!.Value, patch.Clustering!.Value, patch.Betweenness!.Value)));
        Assert.Null(patches["p5"].AttackRate);
    }

    [Theory]
    [InlineData("newman-watts --shortcuts 0", 60, 0.7)]
    [InlineData("newman-watts --patches 6 --shortcuts 1 --mobility high", 30, 0)]
    [InlineData("barabasi-albert --patches 40 --links 3", 2 * 3 * 37, 0.7)]
    public void A_network_has_its_links_both_ways_and_rows_that_add_up_to_1(string flags, int links, double leastAtHome)
    {
        (string From, string To, double Share)[] rows = [.. Command.Run($"network {flags} --seed 1".Split(' ')).Lines.Skip(1).Select(line => line.Split(',')).Select(row => (row[0], row[1], double.Parse(row[2], null)))];
        Assert.Equal(links, rows.Count(row => row.From != row.To && rows.Any(other => (other.From, other.To) == (row.To, row.From))));
        Assert.All(rows.GroupBy(row => row.From), patch => Expect.Close(1, patch.Sum(row => row.Share), 1e-14));
        Assert.All(rows.Where(row => row.From == row.To), row => Assert.InRange(row.Share, leastAtHome, 1));
    }

    [Fact]
    public void A_trial_does_not_depend_on_the_threads_and_best_averts_most()
    {
        string Trial(int threads) => Run($"trial trial --network barabasi-albert --networks 6 --draw population=1e4:1e6 --draw beta=1.5:2.5 --apply beta=0.5*beta --seed 1 --json --threads {threads}").Output;
        Assert.Equal(Trial(1), Trial(3));
        Assert.Equal("best", JsonNode.Parse(Trial(2))!["strategies"]!.AsObject().MaxBy(strategy => (double)strategy.Value!["averted"]!).Key);
    }

    [Theory]
    [InlineData("prioritize trial", "--apply is missing")]
    [InlineData("prioritize trial --apply beta=beta", "changes nothing")]
    [InlineData("prioritize trial --apply beat=1", "did you mean 'beta'")]
    [InlineData("prioritize trial --apply shield=2", "'infection' negative")]
    [InlineData("prioritize trial --apply beta=1 --budget 4", "from 1 to 3")]
    [InlineData("prioritize trial --apply beta=1 --budget 100 --cost population", "from 40000, the cost of the cheapest")]
    [InlineData("prioritize trial --apply beta=1 --budget 1 --cost money", "no column of numbers 'money'")]
    [InlineData("prioritize trial --apply population=0", "with this control, ")]
    [InlineData("prioritize sir --apply beta=1", "needs 'patches'")]
    [InlineData("trial trial --network newman-watts --apply beta=1 --seed 1", "add --draw beta=low:high")]
    [InlineData("trial trial --network newman-watts --apply beta=1 --neighbours 3", "must be even")]
    [InlineData("trial trial --network newman-watts --apply beta=1 --draw beta=2:1", "is not a range")]
    [InlineData("report trial --budget 2", "goes with --apply")]
    public void A_refusal_says_why(string line, string words)
    {
        Command command = Run(line);
        Assert.Equal((2, ""), (command.Status, command.Output));
        Assert.Contains(words, command.Errors);
    }

    [Fact]
    public void A_model_with_no_final_size_is_pointed_to_the_peak()
    {
        Model waning = ModelFile.Parse(Three.Replace("  recovery:", "  waning: R -> S @ 0.01 * R\n  recovery:"));
        Expect.Refused(() => waning.Prioritize(["beta = 1"]), "B0506", "--objective peak");
        Priorities found = waning.Prioritize(["beta = 1"], new() { Objective = Objective.Peak });
        Assert.True(found.Strategies["absolute"] is null && found.Notes.ContainsKey("strategies.absolute") && found.Strategies["best"]!.Averted > 0);
    }

    private static Command Run(string line) => Command.Run([.. line.Split(' ').Select((word, k) => k == 1 ? Repository.Example(word) : word)]);

    [Fact]
    public void The_library_gives_the_trial_the_network_and_the_page_that_the_commands_do()
    {
        using var scratch = new Scratch();
        Model model = ModelFile.Load(Repository.Example("trial"));
        model.Trial(["beta = 0.5 * beta"], new BarabasiAlbert { Patches = 6 }, Drawn with { Networks = 4, Seed = 3 }).SaveJson(scratch["trial.json"]);
        Assert.Equal(File.ReadAllText(scratch["trial.json"]), Command.Run("trial", Repository.Example("trial"), "--network", "barabasi-albert", "--patches", "6", "--networks", "4",
            "--draw", "population=1e4:1e6", "--draw", "beta=1.5:2.5", "--apply", "beta=0.5*beta", "--seed", "3", "--json").Output);

        new NewmanWatts().Draw(5).SaveTable(scratch["network.csv"]);
        Assert.Equal(File.ReadAllText(scratch["network.csv"]), Command.Run("network", "newman-watts", "--seed", "5").Output);
        Expect.Refused(() => new NewmanWatts { Neighbours = 3 }.Draw(1), "B0501", "even");

        model.SaveReport(scratch["page.html"], new() { Control = ["beta = 0.5 * beta"], Runs = 0 });
        Assert.Contains("<h2>Where to act</h2>", File.ReadAllText(scratch["page.html"]));
    }

    private static TrialOptions Drawn => new() { Draw = [new("population", 1e4, 1e6), new("beta", 1.5, 2.5)] };

    private static Definition[] Control(string text) => [Definition.Parse(SourceText.From("test", text), new Problems())!];

    private static Planner Plan(Model model, string control, PriorityOptions options) => new(model, Control(control), options);
}
