using MathNet.Numerics.Distributions;

namespace Brote.Tests.Analysis;

public class HouseholdTests
{
    [Theory]
    [InlineData(InfectiousPeriod.Fixed, 100, 0.02)]
    [InlineData(InfectiousPeriod.Exponential, 100, 0.02)]
    [InlineData(InfectiousPeriod.Exponential, 4, 0.6)]
    public void Generation_means_match_a_simulated_household(InfectiousPeriod period, int size, double local)
    {
        const int Runs = 20_000;
        var random = new Random(1);
        double[] sums = new double[size + 1];
        for (int run = 0; run < Runs; run++)
        {
            for (int generation = 0, cases = 1, left = size - 1; cases > 0; generation++, left -= cases)
            {
                sums[generation] += cases;
                double chance = 1 - Math.Exp(-local * Enumerable.Range(0, cases).Sum(_ => Period(random, period)));
                cases = Enumerable.Range(0, left).Count(_ => random.NextDouble() < chance);
            }
        }

        HouseholdAnalysis found = Households.Analyze(new Dictionary<int, double> { [size] = 1 }, local, 0.7, period);
        Assert.All(found.GenerationMeans.Index(), mean => Expect.Close(sums[mean.Index] / Runs, mean.Item, 0.04, 0.01));
        Expect.Close(1, found.GenerationMeans.Select((mean, k) => 0.7 * mean / Math.Pow(found.R0, k + 1)).Sum(), 1e-13);
    }

    [Theory]
    [InlineData(InfectiousPeriod.Fixed)]
    [InlineData(InfectiousPeriod.Exponential)]
    public void Outbreaks_match_a_simulated_population(InfectiousPeriod period)
    {
        const int People = 6000, Runs = 1200;
        const double Local = 0.7, Global = 0.9;
        HouseholdAnalysis found = Households.Analyze(new Dictionary<int, double> { [1] = 2, [4] = 1 }, Local, Global, period);
        var random = new Random(2);
        int Epidemic()
        {
            HashSet<int> infected = [];
            for (Stack<int> pending = new([random.Next(People)]); pending.TryPop(out int person);)
            {
                double days = infected.Add(person) ? Period(random, period) : 0;
                for (int contacts = days > 0 ? Poisson.Sample(random, Global * days) : 0; contacts > 0; contacts--)
                    pending.Push(random.Next(People));
                foreach (int mate in Enumerable.Range(person / 6 * 6, days > 0 && person % 6 < 4 ? 4 : 0).Where(_ => random.NextDouble() > Math.Exp(-Local * days)))
                    pending.Push(mate);
            }

            return infected.Count;
        }

        int[] major = [.. Enumerable.Range(0, Runs).Select(_ => Epidemic()).Where(size => size > People / 10)];
        Expect.Close(major.Length / (double)Runs, found.OutbreakProbability, floor: 0.05);
        Expect.Close(major.Average() / People, found.AttackRate, floor: 0.003);
    }

    [Fact]
    public void In_pairs_the_critical_coverage_solves_a_quadratic() =>
        Expect.Close(1 - (Math.Sqrt(2) - 1), Households.Analyze(new Dictionary<int, double> { [2] = 1 }, 1, 2).CriticalCoverage, 1e-14);

    [Fact]
    public void A_table_of_sizes_is_read_as_other_tables_are()
    {
        using var scratch = new Scratch();
        Assert.Equal(new Dictionary<int, double> { [1] = 0.25, [3] = 0.75 }, HouseholdFile.Load(scratch.Write("a.csv", "Hogares\ntamaño;parte\n1;0,25\n3;75 %\nTotal;1\n")));
        Assert.Equal(3, Expect.Refused(() => HouseholdFile.Load(scratch.Write("b.csv", "size,n\n1,5\n7+,2\n")), "B0401", "7+").Line);
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(3)]
    [InlineData(1 + 1e-7)]
    public void A_geometric_chain_dies_out_as_its_closed_form_says(double mean)
    {
        Extinction found = Offspring.Geometric(mean).Extinction(initial: 2, generations: 3);
        Expect.Close(1 / (mean * mean), found.Probability, 1e-13);
        Expect.Close(Math.Pow((1 + mean + mean * mean) / (1 + mean + mean * mean + mean * mean * mean), 2), found.ByGeneration[3], 1e-13);
    }

    [Fact]
    public void Extinction_is_the_least_root()
    {
        double poisson = Offspring.Poisson(2).Extinction().Probability;
        Expect.Close(Math.Exp(2 * (poisson - 1)), poisson, 1e-15);
        Assert.InRange(poisson, 0.2, 0.21);
        Expect.Close(0.5, Offspring.FromProbabilities(0.25, 0.25, 0.5).Extinction().Probability, 1e-15);
        Assert.Equal((0, 1), (Offspring.FromProbabilities(0, 1).Extinction().Probability, Offspring.Poisson(1).Extinction().Probability));
        Expect.Refused(() => Offspring.FromProbabilities(0.3, 0.3), "B0401", "0.6");
    }

    private static double Period(Random random, InfectiousPeriod period) => period == InfectiousPeriod.Fixed ? 1 : Exponential.Sample(random, 1);
}
