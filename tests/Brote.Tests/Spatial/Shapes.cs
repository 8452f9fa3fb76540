using System.Globalization;

namespace Brote.Tests.Spatial;

/// <summary>Synthetic coasts, in km from where the equator meets the prime meridian, and small models over them.</summary>
internal static class Shapes
{
    public const double KmInDegree = 6371.0088 * Math.PI / 180;

    public static (double, double)[] Ring(params (double X, double Y)[] km) => Array.ConvertAll(km, at => (at.X / KmInDegree, at.Y / KmInDegree));

    public static (double, double)[] Square(double side, double x = 0, double y = 0) =>
        Ring((x - side / 2, y - side / 2), (x + side / 2, y - side / 2), (x + side / 2, y + side / 2), (x - side / 2, y + side / 2));

    public static (double, double)[] Star(int corners, Func<int, double> radius, double x = 0) =>
        Ring([.. Enumerable.Range(0, corners).Select(k => radius(k) is var r ? (x + r * double.CosPi(2.0 * k / corners), r * double.SinPi(2.0 * k / corners)) : default)]);

    public static string GeoJson(params (double Lon, double Lat)[][] rings) => $$"""{ "type": "Polygon", "coordinates": [{{string.Join(", ", rings.Select(ring =>
        $"[{string.Join(", ", ring.Append(ring[0]).Select(at => string.Create(CultureInfo.InvariantCulture, $"[{at.Lon}, {at.Lat}]")))}]"))}}] }""";

    /// <summary>One compartment, U, that does nothing but diffuse.</summary>
    public static ModelBuilder Heat(string start, double end, string diffusion = "1") => new ModelBuilder().Time(end, end).Compartments("U").Initial("U", start).Diffusion("U", diffusion);

    /// <summary>With a density of 100, R0 is 2 and a front travels at √2 km a day.</summary>
    public static ModelBuilder Sir(double end, double step) => new ModelBuilder().Time(end, step).Compartments("S", "I", "R").Infected("I")
        .Parameter("beta", 0.01).Parameter("gamma", 0.5).Flow("infection", "S -> I @ beta * S * I").Flow("recovery", "I -> R @ gamma * I");

    /// <summary>A model file of people who stay where they are.</summary>
    public static string Still(string space) => $$"""
        time: { end: 1 }
        compartments: [S]
        space: { {{space}} }
        """;

    public static double Integral(this Model model, IReadOnlyList<double> densities, Func<MeshNode, double> weight) => model.Nodes.Zip(densities, (node, density) => node.Size * density * weight(node)).Sum();

    /// <summary>The largest error of U at the end.</summary>
    public static double Error(this Model model, Func<MeshNode, double> exact, DeterministicMethod? method = null) =>
        model.Nodes.Zip(model.Simulate(method ?? new Ode()).Densities("U", 1), (node, found) => Math.Abs(found - exact(node))).Max();
}
