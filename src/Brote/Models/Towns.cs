using Brote.Errors;
using Brote.Expressions;
using Brote.Spatial;

namespace Brote.Models;

/// <summary>Places whose people are spread over a region as Gaussian bumps.</summary>
/// <param name="Places">With their latitudes and longitudes.</param>
/// <param name="Radius">The standard deviation of a bump, in km.</param>
/// <param name="Outside">What to do with a place outside the region: "skip", "keep" or, with anything else, refuse it.</param>
internal sealed record Towns(Strata Places, Formula Radius, string? Outside)
{
    /// <summary>A bump ends where it has fallen to exp(−this) of its highest node.</summary>
    private const double Depth = 50;

    /// <summary>The density at each node. Each bump is scaled so that its integral on the mesh is its population.</summary>
    public double[] Densities(Region region, Mesh mesh, double radius, Problems problems)
    {
        (double[] densities, double[] bump, List<int> skipped) = (new double[mesh.Count], new double[mesh.Count], []);
        problems.Add((Places.Longitude?.Mistakes ?? []).Concat(Places.Latitude?.Mistakes ?? []));
        if (Places.Longitude is null || Places.Latitude is null)
            problems.Add(Code.MissingColumn, Places.PlaceOf(0), "the places need the columns 'lat' and 'lon'; add them, or name them with those keys");
        for (int town = 0; Places is { Longitude.Values: { } lon, Latitude.Values: { } lat } && town < Places.Count; town++)
        {
            double away = Projection.IsDegrees(lon[town], lat[town]) ? region.Distance(lon[town], lat[town]) : double.NaN;
            if (away > 0 && Outside == "skip")
                skipped.Add(town);
            else if (away == 0 || (away > 0 && Outside == "keep"))
                Spread(mesh, region.Projection.Apply(lon[town], lat[town]), away, radius, Places.Population[town], bump, densities);
            else
                problems.Add(Code.InvalidSpace, Places.PlaceOf(town), Explain(region, town, lon[town], lat[town], away));
        }

        if (skipped.Count == Places.Count)
            problems.Add(Code.InvalidSpace, Places.PlaceOf(0), "every place is outside the region; check that neither has its longitudes and latitudes swapped");
        else if (skipped.Count > 0)
            problems.Add(Code.PeopleOutside, Places.PlaceOf(skipped[0]), $"left out {Wording.Count(skipped.Count, "place")} outside the region, with {Wording.Count(skipped.Sum(town => Places.Population[town]), "person", "people")}");
        return densities;
    }

    private static void Spread(Mesh mesh, (double X, double Y) at, double away, double radius, double people, double[] bump, double[] densities)
    {
        // The nodes go from south to north. Heights are taken from the nearest, so that a narrow bump does not fall between them.
        int Node(double y) => Array.BinarySearch(mesh.Y!, y) is var found && found < 0 ? ~found : found;
        double reach = away + 2 * mesh.Step + radius * Math.Sqrt(2 * Depth), least = double.PositiveInfinity, sum = 0;
        (int first, int end) = Node(at.Y - reach) < Node(at.Y + reach) ? (Node(at.Y - reach), Node(at.Y + reach)) : (0, mesh.Count);
        for (int node = first; node < end; node++)
            least = Math.Min(least, bump[node] = ((mesh.X[node] - at.X) * (mesh.X[node] - at.X) + (mesh.Y![node] - at.Y) * (mesh.Y[node] - at.Y)) / (2 * radius * radius));
        for (int node = first; node < end; node++)
            sum += mesh.Areas[node] * (bump[node] = bump[node] - least < Depth ? Math.Exp(least - bump[node]) : 0);
        Numerics.Spans.AddScaled(densities.AsSpan(first..end), people / sum, bump.AsSpan(first..end));
    }

    private string Explain(Region region, int town, double lon, double lat, double away) =>
        $"{Wording.Quote((Places.Names ?? Places.Ids)[town])} is at longitude {Wording.Number(lon)}, latitude {Wording.Number(lat)}, "
        + (Projection.IsDegrees(lat, lon) && region.Distance(lat, lon) == 0 ? "and would be in the region the other way round; the two are swapped in this table or in the region's file"
            : double.IsNaN(away) ? "which are not degrees; convert them from their projection"
            : $"{away:G3} km outside the region; correct it, or add 'outside: skip' to leave such places out or 'outside: keep' to put their people on the nearest land");
}
