namespace Brote.Tests.Models;

public sealed class AgeingTests
{
    private const double Older = 0.2, Away = 0.05, Days = 4;

    /// <summary>Each person ages and moves independently, so a cell's mean is a product of two chances.</summary>
    [Fact]
    public void Ageing_and_migration_together_follow_their_closed_form_under_every_method()
    {
        Model model = new ModelBuilder().Time(Days).Compartments("S").Patches([new("A", 0), new("B", 0)]).Groups([new("young", 1), new("old", 1)])
            .Ageing([new("young", "old", Older)]).Migration([new("A", "B", Away)]).Initial("S", "10", "A/young").Build();
        double both = 10 * (1 - Math.Exp(-Older * Days)) * (1 - Math.Exp(-Away * Days));
        Expect.Close(both, model.Simulate()["S", "B", "old"][^1]);
        foreach (StochasticMethod method in (StochasticMethod[])[new Gillespie(), new BinomialChain(0.01), new DiscreteChain(0.01)])
            Expect.Close(both, model.Summarize(method, 4000, seed: 1, quantiles: []).Mean("S", "B", "old")[^1], 0, 4 * Math.Sqrt(both / 4000));
    }

    [Fact]
    public void An_infected_person_who_ages_is_no_new_case()
    {
        Model model = ModelFile.Parse("""
            time: { end: 1 }
            compartments: [S, I, R]
            infected: [I]
            flows: { infection: S -> I @ 0.5 * S * total(catching * I) / total(N), recovery: I -> R @ 0.25 * I }
            groups: { table: [[id, population, catching], [a, 500, 1], [b, 500, 0]], ageing: [[from, to, rate], [a, b, 0.1], [b, a, 0.1]] }
            initial: { I: 1 }
            """);

        // Cases are shared evenly, and by symmetry a case then spends half of its four days in the group that infects.
        Expect.Close(0.5 * 4 / 2, model.Analyze(new() { Only = Questions.R0 }).R0, 1e-12);
    }

    [Fact]
    public void A_total_that_births_in_one_group_and_deaths_in_another_keep_is_kept_at_the_equilibrium()
    {
        Equilibrium endemic = ModelFile.Parse("""
            time: { end: 1 }
            compartments: [S, I]
            infected: [I]
            flows: { infection: S -> I @ 0.5 * S * I / N, recovery: I -> S @ 0.2 * I, outS: S -> @ 0.01 * S, outI: I -> @ 0.01 * I, birth: -> S @ 0.01 * (total(N) - N) }
            groups: [[id, population], [a, 900], [b, 100]]
            initial: { I: 50 }
            """).Analyze(new() { Only = Questions.Equilibria }).Endemic!;
        Expect.Close(1000 * 0.21 / 0.5, endemic.State["S"]);
        Expect.Close(1000 * (1 - 0.21 / 0.5), endemic.State["I"]);
        Assert.Equal(EquilibriumKind.Node, endemic.Kind);
    }
}
