using Brote.Spatial;
using static Brote.Tests.Spatial.Shapes;

namespace Brote.Tests.Spatial;

public class MeshTests
{
    [Theory]
    [InlineData(1, 40, 0.5)]
    [InlineData(2, 300, 0.4)]
    [InlineData(3, 3000, 0.7)]
    [InlineData(4, 12, 0.3)]
    public void A_jagged_coast_with_a_lake_and_an_islet_has_no_angle_under_20_degrees(int seed, int corners, double step)
    {
        var random = new Random(seed);
        double Jagged(int k) => 9 + 2 * double.SinPi(10.0 * k / corners) + Math.Min(3, 200.0 / corners) * random.NextDouble();
        (double, double)[][][] parts = [[Star(corners, Jagged), Star(17, _ => 1.5 + random.NextDouble())], [Star(9, _ => 2 + random.NextDouble(), x: 19)]];
        Mesh mesh = Lay(parts, step).Cells.Mesh!;
        foreach (int[] at in mesh.Corners.Chunk(3))
        {
            double[] sides = [.. at.Select((from, k) => double.Hypot(mesh.X[from] - mesh.X[at[(k + 1) % 3]], mesh.Y![from] - mesh.Y[at[(k + 1) % 3]])).Order()];
            Assert.InRange(180 * double.AcosPi((sides[1] * sides[1] + sides[2] * sides[2] - sides[0] * sides[0]) / (2 * sides[1] * sides[2])), 20, 60.001);
            Assert.InRange(sides[2], 0, 1.61 * step);
        }

        // Euler's formula, for two parts and one hole.
        int edges = mesh.Corners.Chunk(3).SelectMany(at => at.Select((from, k) => (Math.Min(from, at[(k + 1) % 3]), Math.Max(from, at[(k + 1) % 3])))).Distinct().Count();
        Assert.Equal(2 - 1, mesh.Count - edges + mesh.Elements);
        Expect.Close(Area(parts[0][0]) - Area(parts[0][1]) + Area(parts[1][0]), mesh.Areas.Sum(), 0.02);
        Assert.All(Enumerable.Range(0, mesh.Count), node => Assert.True(mesh.Exchange.Values(node).ToArray().Min() > -1e-9));
    }

    [Theory]
    [InlineData(2, 39)]
    [InlineData(179.5, -17)]
    [InlineData(-45, 80)]
    public void A_square_degree_has_its_area_on_the_sphere_wherever_it_is(double west, double south)
    {
        double east = Math.IEEERemainder(west + 1, 360);
        Model model = Lay([[[(west, south), (east, south), (east, south + 1), (west, south + 1)]]], 4);
        Expect.Close(KmInDegree * 6371.0088 * (double.SinPi((south + 1) / 180) - double.SinPi(south / 180)), model.Nodes.Sum(node => node.Size), 1e-4);
        Expect.Close(0, model.Nodes.Sum(node => node.Size * node.X), floor: 1);
        Expect.Close(south, model.Nodes.Min(node => node.Latitude), floor: 1e-4);
    }

    [Fact]
    public void Polygons_that_share_an_edge_are_one_land()
    {
        Model model = Heat("x < 0", 60).Region([[Square(4, -2)], [Square(4, 2)]], 0.8).Build();
        IReadOnlyList<double> end = model.Simulate().Densities("U", 1);
        Expect.Close(end.Max(), end.Min(), 1e-3);
    }

    [Fact]
    public void A_ring_that_is_pinched_or_has_a_spike_encloses_its_land()
    {
        Expect.Close(32, Lay([[Ring((0, 0), (4, 0), (4, 4), (8, 4), (8, 8), (4, 8), (4, 4), (0, 4))]], 0.5).Nodes.Sum(node => node.Size), 2e-3);
        Expect.Close(16, Lay([[Ring((0, 0), (4, 0), (9, 0), (4, 0), (4, 4), (0, 4))]], 0.5).Nodes.Sum(node => node.Size), 2e-3);
    }

    [Fact]
    public void An_islet_narrower_than_half_a_step_is_left_out_with_a_warning()
    {
        Model model = Lay([[Square(10)], [Square(0.2, 8)]], 1);
        Assert.Matches("B0917.*leaves out 1 part", Assert.Single(model.Warnings).ToString());
        Expect.Close(100, model.Nodes.Sum(node => node.Size), 1e-5);
    }

    [Fact]
    public void A_step_that_does_not_divide_the_line_is_shortened_with_a_warning()
    {
        Model model = Heat("1", 1).Line(0, 1, 0.3).Build();
        Assert.Equal([0, 0.25, 0.5, 0.75, 1], model.Nodes.Select(node => node.X));
        Assert.Contains("0.25", Assert.Single(model.Warnings).Message);
    }

    private static Model Lay((double, double)[][][] parts, double step) => Heat("1", 1).Region(parts, step).Build();

    private static double Area((double X, double Y)[] ring) => ring.Zip(ring.Skip(1).Append(ring[0]), (a, b) => a.X * b.Y - a.Y * b.X).Sum() / 2 * KmInDegree * KmInDegree;
}
