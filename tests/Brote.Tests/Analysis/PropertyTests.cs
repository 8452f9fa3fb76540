using MathNet.Numerics.LinearAlgebra;

namespace Brote.Tests.Analysis;

public class PropertyTests
{
    [Fact]
    public void R0_is_the_radius_of_the_matrix_and_above_1_exactly_when_cases_grow() => Expect.ForAll(RandomModels.Seeds, 60, seed =>
    {
        ModelAnalysis found = RandomModels.Make(seed, vectors: seed % 2 == 0, open: seed % 3 == 0).Analyze(new() { Only = Questions.R0 | Questions.GrowthRate | Questions.NextGeneration | Questions.Equilibria });
        Expect.Close(CreateMatrix.DenseOfRows(found.NextGeneration!.Matrix).Evd().EigenValues.Max(value => value.Magnitude), found.R0, 1e-10);
        Assert.Equal(found.R0 > 1, found.GrowthRate > 0);
        Assert.Equal(found.R0 < 1, found.DiseaseFree!.IsStable);
        Assert.Equal(found.R0 > 1 && seed % 3 == 0, found.Endemic is not null);
    });

    [Fact]
    public void The_relation_agrees_with_long_integration() => Expect.ForAll(RandomModels.Seeds, 30, seed =>
    {
        Model model = RandomModels.Make(seed);
        (FinalSize size, Trajectory run) = (model.Analyze(new() { Only = Questions.FinalSize }).FinalSize!, model.Simulate(new Ode { RelativeTolerance = 1e-11 }));
        Assert.True(size.Relation!.IsExact);
        foreach (string patch in model.Patches)
            Expect.Close(run["R", patch][1] - run["R", patch][0], size.ByPatch![patch], floor: 1e-8);
    });

    [Fact]
    public void The_relation_for_vectors_never_underestimates() => Expect.ForAll(RandomModels.Seeds, 20, seed =>
    {
        Model model = RandomModels.Make(seed, vectors: true);
        (FinalSize size, Trajectory run) = (model.Analyze(new() { Only = Questions.FinalSize }).FinalSize!, model.Simulate(new Ode { RelativeTolerance = 1e-11 }));
        Assert.False(size.Relation!.IsExact);
        Expect.Close(run["R"][1] - run["R"][0], size.Total);
        Assert.All(model.Patches, patch => Assert.InRange(size.ByPatch![patch], 0, size.Relation.ByPatch![patch] * (1 + 1e-9)));
    });

    [Fact]
    public void Reordering_patches_and_flows_changes_nothing() => Expect.ForAll(RandomModels.Seeds, 15, seed =>
    {
        double?[] Numbers(bool shuffle) => RandomModels.Make(seed, vectors: seed % 2 == 0, open: seed % 3 == 0, shuffle).Analyze() is var found
            ? [found.R0, found.GrowthRate, found.OutbreakProbability, found.HerdImmunityThreshold, found.Elasticities!["away"], found.Peak?.Value, found.FinalSize?.Total, found.Endemic?.State["S"]]
            : [];
        Assert.All(Numbers(false).Zip(Numbers(true)), pair => Expect.Close(pair.First ?? -1, pair.Second ?? -1, floor: 1e-9));
    });

    [Fact]
    public void Elasticities_match_finite_differences() => Expect.ForAll(RandomModels.Seeds, 12, seed =>
    {
        Model model = RandomModels.Make(seed, vectors: seed % 2 == 0, open: seed % 3 == 0);
        double LogR0(string name, string sign) => Math.Log(model.With(name, $"{name} * exp({sign}1e-4)").Analyze(new() { Only = Questions.R0 }).R0!.Value);
        foreach ((string name, double? elasticity) in model.Analyze(new() { Only = Questions.Elasticities }).Elasticities!)
            Expect.Close((LogR0(name, "+") - LogR0(name, "-")) / 2e-4, elasticity, floor: 1e-6);
    });

    [Fact]
    public void The_endemic_state_is_where_a_long_run_ends() => Expect.ForAll(RandomModels.Seeds, 12, seed =>
    {
        Model model = RandomModels.Make(seed, vectors: seed % 2 == 0, open: true).With("ratio", 8).With("risk", 1);
        Equilibrium endemic = model.Analyze(new() { Only = Questions.Equilibria }).Endemic!;
        Trajectory run = new Model(model.Draft with { Initial = [.. model.Draft.Initial.Select(value => value with { Where = null })] }, new()).Simulate();
        Assert.True(endemic.IsStable);
        Assert.All(model.Compartments, name => Expect.Close(run[name][1], endemic.State[name], 1e-6));
    });

    [Fact]
    public void The_outbreak_probability_is_the_share_of_exact_runs_that_take_off()
    {
        const int Runs = 4000;
        Model model = ModelFile.Load(Repository.Example("dengue")).WithEnd(200);
        double share = model.Simulate(new Gillespie(), Runs, seed: 1, new SimulationOptions { Total = true }).Count(run => run["R"][^1] > 100) / (double)Runs;
        Expect.Close(share, model.Analyze(new() { Only = Questions.OutbreakProbability }).OutbreakProbability, floor: 4 * 0.5 / Math.Sqrt(Runs));
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(1000)]
    public void A_ring_too_large_to_write_out_has_the_answers_of_one_patch(double onset)
    {
        ModelAnalysis Ring(int count) => new ModelBuilder().Time(1).Compartments("S", "E", "I", "R").Infected("E", "I").Parameter("beta", 0.6).Parameter("onset", onset).Initial("I", 2)
            .Patches(Enumerable.Range(0, count).Select(k => new Stratum($"p{k}", 1000)))
            .Shares(Enumerable.Range(0, count).SelectMany(k => new Link[] { new($"p{k}", $"p{(k + 1) % count}", 0.1), new($"p{k}", $"p{(k * 7 + 3) % count}", 0.1) }).Where(_ => count > 1))
            .Flow("a", "S -> E @ S * visited(beta * present(I) / present(N))").Flow("b", "E -> I @ onset * E").Flow("c", "I -> R @ I / 4").Build().Analyze(new() { Only = Questions.All & ~Questions.Peak });
        (ModelAnalysis one, ModelAnalysis many) = (Ring(1), Ring(600));
        Expect.Close(2.4, many.R0, 1e-11);
        Expect.Close(one.GrowthRate!.Value, many.GrowthRate, 1e-9);
        Expect.Close(1, many.Elasticities!["beta"], 1e-9);
        Expect.Close(600 * one.FinalSize!.Total, many.FinalSize!.Total, 1e-10);
        Assert.Null(many.NextGeneration);
    }
}
