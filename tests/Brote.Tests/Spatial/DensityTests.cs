using static Brote.Tests.Spatial.Shapes;

namespace Brote.Tests.Spatial;

public sealed class DensityTests : IDisposable
{
    private const string Header = "ncols 4\nnrows 3\nxllcorner -0.2\nyllcorner -0.15\ncellsize 0.1\nNODATA_value -9999\n";

    private readonly Scratch scratch = new();

    public DensityTests() => scratch.Write("land.json", GeoJson([(-0.05, -0.04), (0.05, -0.04), (0.05, 0.04), (-0.05, 0.04)]));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void An_expression_gives_its_integral()
    {
        Expect.Close(70 * 100 + 300 * 4 * Math.Sqrt(2 * Math.PI), People(Start().Line(0, 100, 0.5).Density("70 + 300 * near(30, 4)").Build()));
        Expect.Close(2 * Math.PI * 4, People(Start().Region([[Square(30)]], 1).Density("near(0.01, -0.02, 2)").Build()), 1e-4);
    }

    [Fact]
    public void Without_a_density_the_population_is_spread_evenly() =>
        Assert.All(Start().Region([[Square(10)]], 1).Population(5000).Build().Simulate().Densities("S", 0), density => Expect.Close(50, density, 1e-5));

    [Theory]
    [InlineData(0.01)]
    [InlineData(2)]
    [InlineData(500)]
    public void Places_keep_their_people_whatever_the_radius_even_on_the_shore(double radius) =>
        Expect.Close(1300, People(Start().Region([[Square(10), Square(2)]], 1).Density([Town("port", 1000, 4.99, 4.99), Town("hill", 300, -3, 0)], radius).Build()), 1e-12);

    [Fact]
    public void A_place_is_a_bump_about_its_point_with_the_radius_as_its_deviation()
    {
        Model model = Start().Region([[Square(24)]], 0.8).Density([Town("hill", 1, 3, -2)], 1.5).Build();
        IReadOnlyList<double> people = model.Simulate().Densities("S", 0);
        Expect.Close(3, model.Integral(people, node => node.X), 1e-5);
        Expect.Close(1.5 * 1.5, model.Integral(people, node => Math.Pow(node.Y!.Value + 2, 2)), 1e-5);
    }

    [Fact]
    public void A_place_outside_is_refused_skipped_or_kept()
    {
        scratch.Write("towns.csv", "name;population;lat;lon\nHill;300;0;0,01\nRig;40;0;0,06\n");
        Expect.Refused(() => Load("{ table: towns.csv, radius: 2 }"), "B0408", "'Rig'", "1.11 km outside", "outside: skip");
        Model skipped = Load("{ table: towns.csv, radius: 2, outside: skip }");
        Expect.Close(300, People(skipped));
        Assert.Matches("B0918.*40 people", Assert.Single(skipped.Warnings).ToString());
        Expect.Close(340, People(Load("{ table: towns.csv, radius: 2, outside: keep }")));
    }

    [Fact]
    public void A_cell_on_the_coast_keeps_all_its_people_and_on_its_own_side()
    {
        scratch.Write("people.asc", Header + "-9999 -9999 -9999 -9999\n-9999 900 100 0\n0 0 0 0\n");
        Model model = Load("people.asc");
        Assert.Empty(model.Warnings);
        Expect.Close(1000, People(model), 1e-12);
        Expect.Close(900, model.Integral(model.Simulate().Densities("S", 0), node => Math.Clamp(0.5 - node.X, 0, 1)), 0.03);
    }

    [Fact]
    public void A_cell_on_a_land_border_keeps_the_share_that_is_inside()
    {
        scratch.Write("people.asc", Header + string.Concat(Enumerable.Repeat("1000 1000 1000 1000\n", 3)));
        Model model = Load("people.asc");
        Expect.Close(800, People(model), 1e-4);
        Assert.Matches("B0918.*11,200 of the grid's 12,000", Assert.Single(model.Warnings).ToString());
    }

    [Fact]
    public void A_grid_may_hold_densities_and_be_placed_by_its_centres()
    {
        scratch.Write("people.asc", "NCOLS 2\r\nNROWS 1\r\nXLLCENTER -0.05\r\nYLLCENTER 0\r\nCELLSIZE 0.1\r\n10\t30\r\n");
        Expect.Close(20 * 0.1 * 0.08 * KmInDegree * KmInDegree, People(Load("{ grid: people.asc, holds: density }")), 2e-3);
    }

    [Fact]
    public void A_grid_starts_in_the_north()
    {
        Model model = Start().Region([[Square(10)]], 0.5).Density(new double[,] { { 70 }, { 0 } }, -0.05, -0.1, 0.1).Build();
        Expect.Close(70, model.Integral(model.Simulate().Densities("S", 0), node => node.Y > -1 ? 1 : 0));
    }

    [Theory]
    [InlineData(Header + "1 2 3 4\n5 6", "6 values", "12")]
    [InlineData(Header + "1 2 3 4\n5 -1 7 8\n1 2 3 4", "-1 people", "NODATA_value")]
    [InlineData(Header + "1 2 3 4\n5 6,5 7 8\n1 2 3 4", "'6,5'", "decimal point")]
    [InlineData(Header + "1 2 3 4\n5 0 0 8\n1 2 3 4", "no one in the region", "swapped")]
    [InlineData("ncols 1\nnrows 1\nxllcorner 450000\nyllcorner 4300000\ncellsize 1000\n5", "not degrees", "EPSG:4326")]
    [InlineData("ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\n5", "lacks cellsize", "header")]
    public void A_bad_grid_is_refused_with_its_cause(string grid, string cause, string remedy)
    {
        scratch.Write("people.asc", grid);
        Expect.Refused(() => Load("people.asc"), "B0313", cause, remedy);
    }

    private static ModelBuilder Start() => new ModelBuilder().Time(1).Compartments("S");

    private static Stratum Town(string id, double people, double x, double y) => new(id, people) { Columns = new Dictionary<string, double> { ["lon"] = x / KmInDegree, ["lat"] = y / KmInDegree } };

    private static double People(Model model) => model.Simulate()["S"][0];

    private Model Load(string density) => ModelFile.Parse(Still($"region: land.json, step: 0.5, density: {density}"), scratch.Folder);
}
