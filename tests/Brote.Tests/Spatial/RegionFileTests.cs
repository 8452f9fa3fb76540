using System.Buffers.Binary;
using static Brote.Tests.Spatial.Shapes;

namespace Brote.Tests.Spatial;

public sealed class RegionFileTests : IDisposable
{
    // A shapefile's outer rings run clockwise.
    private static readonly (double, double)[] Land = [.. Square(10).Reverse()], Lake = Square(6), Rock = [.. Square(2).Reverse()], Islet = [.. Square(3, 9).Reverse()];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("0123", false)]
    [InlineData("0321", false)]
    [InlineData("1230", false)]
    [InlineData("0123", true)]
    public void The_rings_of_a_shapefile_may_come_in_any_order_and_direction(string order, bool allOneWay)
    {
        (double, double)[][] rings = [Land, allOneWay ? [.. Lake.Reverse()] : Lake, Rock, Islet];
        scratch.Write("COAST.SHP", Shapefile([.. order.Select(digit => rings[digit - '0'])]));
        Expect.Close(100 - 36 + 4 + 9, Area("COAST.SHP"), 1e-5);
    }

    [Fact]
    public void A_shapefile_that_is_cut_short_after_a_shape_is_refused()
    {
        scratch.Write("coast.shp", Shapefile([Land], [Islet]));
        Expect.Close(109, Area("coast.shp"), 1e-5);
        scratch.Write("coast.shp", Shapefile([Land], [Islet])[..Shapefile([Land]).Length]);
        Expect.Refused(() => Area("coast.shp"), "B0311", "shorter than its header");
    }

    [Fact]
    public void Every_polygon_of_a_collection_counts_and_nothing_else()
    {
        static string Feature(string geometry) => $$"""{ "type": "Feature", "properties": null, "geometry": {{geometry}} }""";
        string[] features = [GeoJson(Land, Lake), """{ "type": "Point", "coordinates": [1, 1] }""", "null", GeoJson(Islet)];
        scratch.Write("coast.json", $$"""{ "type": "FeatureCollection", "features": [{{string.Join(',', features.Select(Feature))}}] }""");
        Expect.Close(100 - 36 + 9, Area("coast.json"), 1e-5);
    }

    [Theory]
    [InlineData("coast.json", "{ \"type\": \"Polygon\",\n  oops }", "B0311", "line 2, column 3")]
    [InlineData("coast.json", """{ "type": "Topology" }""", "B0311", "TopoJSON")]
    [InlineData("coast.zip", "PK", "B0311", "name the .shp")]
    [InlineData("coast.json", """{ "type": "Polygon", "coordinates": [] }""", "B0312", "empty")]
    [InlineData("coast.json", """{ "type": "LineString", "coordinates": [[0, 0], [1, 1]] }""", "B0312", "needs a Polygon")]
    public void A_file_with_no_land_to_read_is_refused_with_its_cause(string name, string text, string code, string cause)
    {
        scratch.Write(name, text);
        Expect.Refused(() => Area(name), code, cause);
    }

    /// <summary>Written by ESRI's specification, as the library's writer would put the rings in order.</summary>
    private static byte[] Shapefile(params (double X, double Y)[][][] shapes)
    {
        using var bytes = new MemoryStream();
        using var file = new BinaryWriter(bytes);
        void Write(params int[] numbers) => Array.ForEach(numbers, file.Write);
        static int Big(int number) => BinaryPrimitives.ReverseEndianness(number);
        Write([Big(9994), .. new int[6], 1000, 5, .. new int[16]]);
        foreach ((int k, (double X, double Y)[][] rings) in shapes.Index())
        {
            int points = rings.Sum(ring => ring.Length + 1);
            Write([Big(k + 1), Big(22 + 2 * rings.Length + 8 * points), 5, .. new int[8], rings.Length, points, .. rings.Select((_, ring) => rings[..ring].Sum(before => before.Length + 1))]);
            Array.ForEach([.. rings.SelectMany(ring => ring.Append(ring[0])).SelectMany(at => new[] { at.X, at.Y })], file.Write);
        }

        file.Seek(24, SeekOrigin.Begin);
        Write(Big((int)bytes.Length / 2));
        return bytes.ToArray();
    }

    private double Area(string name) => ModelFile.Parse(Still($"region: {name}, step: 1, density: 1"), scratch.Folder).Simulate()["S"][0];
}
