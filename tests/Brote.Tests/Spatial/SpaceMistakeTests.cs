using static Brote.Tests.Spatial.Shapes;

namespace Brote.Tests.Spatial;

public sealed class SpaceMistakeTests : IDisposable
{
    private const string Line = "line: { from: 0, to: 20, step: 0.5 }", Coast = "region: coast.json, step: 1";

    private readonly Scratch scratch = new();

    public SpaceMistakeTests() => scratch.Write("coast.json", GeoJson([(2, 39), (2.1, 39), (2.1, 39.1), (2, 39.1)]));

    public static TheoryData<double[], string> BadRings => new()
    {
        { [2, 39, 2.2, 39.2, 2.2, 39, 2, 39.2], "crosses itself at longitude 2.1, latitude 39.1" },
        { [2, 39, 2.3, 39.3, 2.3, 39, 2, 39.01], "crosses itself" },
        { [2, 39, 2.1, 39, 2, 39], "fewer than three corners" },
        { [4.5e5, 4.3e6, 4.6e5, 4.3e6, 4.6e5, 4.4e6], "projected" },
        { [35, 139, 35.1, 139, 35.1, 139.1], "swapped" },
    };

    public void Dispose() => scratch.Dispose();

    [Theory, MemberData(nameof(BadRings))]
    public void A_bad_ring_is_refused_by_the_library_and_the_command(double[] numbers, string cause)
    {
        (double, double)[] ring = [.. numbers.Chunk(2).Select(pair => (pair[0], pair[1]))];
        Expect.Refused(() => Heat("1", 1).Region([[ring]], 1).Build(), "B0312", cause);
        scratch.Write("coast.json", GeoJson(ring));
        Command found = Command.Run("check", scratch.Write("model.yaml", Still($"{Coast}, density: 1")));
        Assert.Equal(2, found.Status);
        Assert.Matches($"model.yaml:3:18: error B0312.*{cause}", found.Errors);
    }

    [Fact]
    public void A_region_of_no_polygons_is_refused() => Expect.Refused(() => Heat("1", 1).Region([], 1).Build(), "B0312", "empty");

    [Theory]
    [InlineData($"{Line}, density: 1, diffusion: {{ S: -1 }}", "", "B0401", "diffusion of S is -1")]
    [InlineData($"{Line}, density: 1, diffusion: {{ S: 19.9 - x }}", "", "B0401", "at x = 20")]
    [InlineData($"{Line}, density: 1, diffusion: {{ S: 1 / x }}", "", "B0401", "must be finite")]
    [InlineData($"{Line}, density: 1, diffusion: {{ J: 1 }}", "", "B0203", "'J'")]
    [InlineData($"{Line}, density: 10 - x", "", "B0401", "density is -0.5 at x = 10.5")]
    [InlineData($"{Line}, density: 1", "patches: [{ id: a, population: 5 }]", "B0109", "'patches'")]
    [InlineData($"{Line}, density: 1", "population: 5", "B0109", "already gives the population")]
    [InlineData(Line, "population: 5 * x", "B0109", "'density'")]
    [InlineData(Line, "population: 5\nscenarios: { more: { population: 8 } }", "B0109", "2 * population")]
    [InlineData($"{Line}, step: 1, density: 1", "", "B0109", "step of its own")]
    [InlineData("line: { from: 5, to: 5, step: 1 }, density: 1", "", "B0408", "'to' must be past 'from'")]
    [InlineData("line: { from: 0, to: 5, step: 0 }, density: 1", "", "B0401", "step")]
    [InlineData("line: { from: 0, to: 100, step: 1e-5 }, density: 1", "", "B0108", "5,000,000")]
    [InlineData("region: coast.json, step: 0.001, density: 1", "", "B0108", "region of 96 km²")]
    [InlineData("region: coast.json, step: 50, density: 1", "", "B0408", "too small")]
    [InlineData("density: 1", "", "B0104", "a line or a region")]
    [InlineData(Line, "initial: { S: 'near(50, 1)' }", "B0408", "outside the line")]
    [InlineData(Line, "initial: { S: 'near(5.25, 0.01)' }", "B0408", "between the nodes")]
    [InlineData(Line, "initial: { S: 'near(5, 0)' }", "B0401", "width")]
    [InlineData(Line, "initial: { S: 'near(5, -1)' }", "B0401", "width")]
    [InlineData(Coast, "initial: { S: 'near(39.05, 2.05, 1)' }", "B0408", "the other way round")]
    [InlineData(Coast, "initial: { S: 'near(2.05, 1)' }", "B0202", "near(lon, lat, km)")]
    [InlineData($"{Coast}, density: {{ table: [{{ name: Inca, population: 5, lat: 2.05, lon: 39.05 }}], radius: 1 }}", "", "B0408", "swapped")]
    [InlineData($"{Coast}, density: {{ table: [{{ name: Inca, population: 5 }}], radius: 1 }}", "", "B0302", "'lat' and 'lon'")]
    public void A_mistake_is_refused_with_its_cause(string space, string rest, string code, string cause) => Expect.Refused(() => ModelFile.Parse($"{Still(space)}\n{rest}", scratch.Folder), code, cause);

    [Theory]
    [InlineData($"{Line}, density: 1", "initial: { S: 5 - x }")]
    [InlineData($"{Line}, density: 1, diffusion: {{ S: 5 - x }}", "")]
    public void A_mistake_at_many_nodes_is_told_once(string space, string rest) =>
        Assert.Contains("at x = 5.5", Assert.Single(Assert.Throws<InputException>(() => ModelFile.Parse($"{Still(space)}\n{rest}")).Diagnostics, found => !found.IsWarning).Message);

    [Fact]
    public void A_multiple_of_the_population_is_a_multiple_of_the_people()
    {
        Model model = ModelFile.Parse($"{Still(Line)}\npopulation: 500");
        Expect.Close(1000, model.With("population", "2 * population").Simulate()["S"][0]);
        Expect.Refused(() => model.With("population", 1000), "B0109", "density");
    }

    [Fact]
    public void A_bump_that_one_node_alone_sees_is_a_warning()
    {
        Assert.Matches("B0917.*under half the step", Assert.Single(Heat("near(5, 0.01)", 1).Line(0, 10, 0.5).Build().Warnings).ToString());
        Assert.Empty(Heat("near(5, 0.25)", 1).Line(0, 10, 0.5).Build().Warnings);
    }

    [Theory]
    [InlineData("1 - t", "0 or more")]
    [InlineData("1 / U", "finite")]
    public void A_diffusion_that_goes_wrong_in_the_run_is_named(string diffusion, string rule)
    {
        Model model = Heat("x", 2, diffusion).Line(0, 4, 1).Build();
        foreach (DeterministicMethod method in new DeterministicMethod[] { new Ode(), new SemiImplicit() })
            Expect.Refused(() => model.Simulate(method), "B0601", "the diffusion of U", rule);
    }

    [Theory]
    [InlineData("simulate --method euler")]
    [InlineData("simulate --method ssa")]
    [InlineData("simulate --method binomial")]
    [InlineData("simulate --method sde")]
    [InlineData("simulate --method dtmc --dt 0.1")]
    [InlineData("exact")]
    [InlineData("fit")]
    [InlineData("forecast --horizon 7")]
    [InlineData("prioritize --apply beta=0")]
    public void What_does_not_apply_to_space_says_so(string line)
    {
        Command found = Command.Run([.. line.Split(' '), Repository.Example("front")]);
        Assert.Equal(2, found.Status);
        Assert.Matches("B0502.*does not apply to a model with 'space'", found.Errors);
    }

    [Fact]
    public void The_semi_implicit_scheme_needs_a_space() => Expect.Refused(() => ModelFile.Load(Repository.Example("sir")).Simulate(new SemiImplicit()), "B0502", "'space'");
}
