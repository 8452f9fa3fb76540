using System.Numerics;

namespace Brote.Tests.Literature;

/// <summary>Published forms of model that no example has.</summary>
/// <remarks>
/// The values come from the equations written out anew in Python with SciPy: DOP853 at a tolerance of 1e-13, dense eigenvalues,
/// Newton's method with the population held, and the master equation by its own search of the states.
/// </remarks>
public sealed class LiteratureTests
{
    private const double Digits = 2e-8;

    [Fact]
    public void Two_strains_with_cross_immunity()
    {
        Model model = Load("strains");
        ModelAnalysis found = model.Analyze();
        Same([2.2190250695, 0.3050902469, 0.9593327574, 1844.872557, 28.09729507], found.R0, found.GrowthRate, found.OutbreakProbability, found.Peak?.Value, found.Peak?.Time);
        Same([3708.233479, 3.968110330, 3.648286914, 2509.114950, 1662.538721, 1.095468776, 1.520910706, 2109.880073], [.. found.Endemic!.State.Values]);
        Assert.True(Complex.Abs(found.Endemic.Eigenvalues![0] - new Complex(-0.000179871, 0.0054775226)) < 1e-9);
        Same([1594.282975, 125.5355434, 86.39797448, 6747.013515, 476.9128404, 14.13637884, 209.6634411, 746.0573327], On(50, model));
    }

    [Fact]
    public void With_full_cross_immunity_one_strain_is_left_among_the_same_people()
    {
        Equilibrium endemic = Load("strains").With("sigma", 0).Analyze(new() { Only = Questions.Equilibria }).Endemic!;
        Same([4710.229106, 5.790663267, 0, 5283.980231, 0, 0, 0, 0, -1 / 3650.0], [.. endemic.State.Values, endemic.Eigenvalues![0].Real]);
    }

    [Fact]
    public void Measles_with_ageing_and_school_terms()
    {
        Model model = Load("measles");
        ModelAnalysis found = model.Analyze(new() { Only = Questions.R0 | Questions.GrowthRate | Questions.Equilibria });
        Same([13.70212348, 0.4244017766], found.R0, found.GrowthRate);
        Same([31106.63549, 217.0344250, 135.6449801, 718540.6851], [.. found.Endemic!.State.Values]);
        Assert.True(Complex.Abs(found.Endemic.Eigenvalues![2] - new Complex(-0.0004560035, 0.0094422562)) < 1e-9);
        Same([35222.38095, 0.001105646719, 0.0006808690686, 714777.6173], On(730, model));
    }

    [Fact]
    public void Cholera_with_a_water_reservoir()
    {
        Model model = Load("cholera");
        ModelAnalysis found = model.Analyze();
        Same([1.565874860, 1 - 1 / 1.9994, 0.09994, 0.8430333016, 7969.147868, 680.5249929, 75.33080519],
            found.R0, found.HerdImmunityThreshold, found.GrowthRate, found.OutbreakProbability, found.FinalSize?.Total, found.Peak?.Value, found.Peak?.Time);
        Assert.NotNull(found.R0Formula);
        Same([2944.941938, 286.8174245, 6768.240638, 4381.739365], On(100, model));
        Same([5005.479452, 5.467455444, 4989.053093, 54.67455444], [.. model.With("mu", "1/3650").Analyze(new() { Only = Questions.Equilibria }).Endemic!.State.Values]);
    }

    [Fact]
    public void Cholera_among_six_people_has_its_exact_chances()
    {
        ExactSolution exact = Load("cholera").With("first", 1).With("size", 6).With("alpha", 0.2).With("betaW", 0.15).WithEnd(20).Solve();
        double?[] found = [exact.Extinct![^1], exact.MeanExtinctionTime, .. exact.FinalSizeDistribution!.Skip(1).Select(chance => (double?)chance)];
        Assert.Equal(8, found.Length);
        foreach ((double expected, double? actual) in ((double[])[0.7027309827, 14.48978437, 0.4736842105, 0.1126478503, 0.0709605762, 0.0688004596, 0.0932899217, 0.1806169817]).Zip(found))
            Expect.Close(expected, actual, 1e-6, 1e-6);
    }

    [Theory]
    [InlineData("vectors: [W]", "", "list it under 'vectors'")]
    [InlineData("infected: [I, W]", "infected: [I]", "list it under 'infected'")]
    public void A_reservoir_that_is_not_declared_draws_a_warning(string from, string to, string words)
    {
        Assert.Empty(Load("cholera").Warnings);
        Assert.Contains(words, Assert.Single(ModelFile.Parse(File.ReadAllText(Find("cholera")).Replace(from, to)).Warnings).Message);
    }

    private static string Find(string name) => Repository.Find($"tests/Brote.Tests/Literature/{name}.yaml");

    private static Model Load(string name) => ModelFile.Load(Find(name));

    private static double?[] On(int day, Model model)
    {
        Trajectory curves = model.WithEnd(day).Simulate(new Ode { RelativeTolerance = 1e-12, AbsoluteTolerance = 1e-22 }, new() { Total = true });
        return [.. model.Compartments.Select(name => (double?)curves[name][day])];
    }

    private static void Same(double[] expected, params double?[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Expect.Close(pair.First, pair.Second, Digits));
    }
}
