using Brote.Errors;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Buffer;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Operation.Valid;

namespace Brote.Spatial;

/// <summary>Some polygons in degrees, checked, joined where they touch, and projected to km about their centroid.</summary>
internal sealed class Region
{
    /// <summary>An edge is straight in degrees, so a longer one than this is projected in pieces.</summary>
    private const double LongestEdge = 0.1;

    private readonly Geometry land;
    private readonly IndexedPointInAreaLocator locator;

    /// <param name="polygons">Each polygon's outer ring, and then its holes.</param>
    /// <param name="place">Where they were given.</param>
    /// <exception cref="InputException">They are empty, cross themselves or are not in degrees.</exception>
    public Region(IReadOnlyList<(double Lon, double Lat)[][]> polygons, Place place)
    {
        (Place, List<(double Lon, double Lat)> all) = (place, [.. polygons.SelectMany(rings => rings.SelectMany(ring => ring))]);
        CheckDegrees(all);
        bool wraps = all.Max(at => at.Lon) - all.Min(at => at.Lon) > 180;
        Geometry[] parts = [.. polygons.Select(rings => Valid(rings, wraps))];
        Geometry joined = parts is [var only] ? only : OverlayNGRobust.Union(parts);

        Projection = new Projection(all);
        for (int pass = 0; pass < 2; pass++)
        {
            Point centre = Project(joined).Centroid;
            Projection = new Projection([Projection.Invert(centre.X, centre.Y)]);
        }

        land = Project(joined);
        (locator, Reach) = (new IndexedPointInAreaLocator(land), land.Coordinates.Max(at => double.Hypot(at.X, at.Y)));
        if (!(Reach < 9000))
            throw Invalid("the region covers half the Earth; give its coordinates as longitude and latitude in degrees, not in km");
    }

    public Place Place { get; }

    public Projection Projection { get; }

    public double Area => land.Area;

    public double Perimeter => land.Length;

    /// <summary>The km from the centroid to the farthest point.</summary>
    public double Reach { get; }

    /// <summary>The km from a place to the region: 0 within it.</summary>
    public double Distance(double lon, double lat) =>
        Projection.Apply(lon, lat) is var (x, y) && locator.Locate(new Coordinate(x, y)) == Location.Exterior ? land.Distance(new Point(x, y)) : 0;

    /// <summary>The rings, open, each with the land on its left. Those that touch are drawn apart by a gap.</summary>
    public List<(double X, double Y)[]> Rings(double gap)
    {
        Geometry apart = land.Boundary.IsSimple ? land : land.Buffer(-gap, new BufferParameters { JoinStyle = JoinStyle.Mitre });
        (double, double)[] Open(LineString ring, bool isOuter) => [.. (((LinearRing)ring).IsCCW == isOuter ? ring : ring.Reverse()).Coordinates.Skip(1).Select(at => (at.X, at.Y))];
        return [.. Parts(apart).SelectMany(part => part.InteriorRings.Select(hole => Open(hole, false)).Prepend(Open(part.ExteriorRing, true)))];
    }

    private static IEnumerable<Polygon> Parts(Geometry geometry) => PolygonExtracter.GetPolygons(geometry).Cast<Polygon>().Where(part => !part.IsEmpty);

    private InputException Invalid(string message) => new(Code.InvalidRegion, Place, message);

    private void CheckDegrees(List<(double Lon, double Lat)> points)
    {
        if (points.Count == 0)
            throw Invalid("the region is empty; it needs a Polygon or a MultiPolygon with an area");
        if (points.FindIndex(at => !Projection.IsDegrees(at.Lon, at.Lat)) is >= 0 and int wrong)
        {
            throw Invalid($"the region has a point at ({Wording.Number(points[wrong].Lon)}, {Wording.Number(points[wrong].Lat)}), " + (points.TrueForAll(at => Projection.IsDegrees(at.Lat, at.Lon))
                ? "so its longitudes and latitudes are swapped; the longitude comes first"
                : "so its coordinates are projected; save it in degrees of longitude and latitude (EPSG:4326)"));
        }
    }

    /// <summary>A ring that is pinched, or runs out and back along a line, as simplified ones do, encloses the same land however it is mended.</summary>
    private Geometry Valid((double Lon, double Lat)[][] rings, bool wraps)
    {
        if (rings.Length == 0 || Array.Exists(rings, ring => ring.Distinct().Count() < 3))
            throw Invalid("a ring of the region has fewer than three corners, and so no area; remove it");
        LinearRing[] closed = Array.ConvertAll(rings, ring => new LinearRing([.. ring.Append(ring[0]).Select(at => new Coordinate(wraps && at.Lon < 0 ? at.Lon + 360 : at.Lon, at.Lat))]));
        var polygon = new Polygon(closed[0], closed[1..]);
        return new IsValidOp(polygon) { SelfTouchingRingFormingHoleValid = true }.ValidationError is not { Coordinate: var at } flaw ? polygon
            : GeometryFixer.Fix(polygon) is var mended && Math.Abs(mended.Area - polygon.Area) < 1e-9 * mended.Area ? mended
            : throw Invalid($"the region {(flaw.Message.Contains("ntersection", StringComparison.Ordinal) ? "crosses itself" : $"is not valid ({flaw.Message.ToLowerInvariant()})")} "
                + $"at longitude {at.X:G7}, latitude {at.Y:G7}; mend it there, as 'Fix geometries' in QGIS does");
    }

    private MultiPolygon Project(Geometry degrees)
    {
        LinearRing Flat(LineString ring)
        {
            (Coordinate[] given, List<Coordinate> found) = (ring.Coordinates, []);
            for (int k = 1; k < given.Length; k++)
            {
                for (double piece = 0, pieces = Math.Ceiling(given[k].Distance(given[k - 1]) / LongestEdge); piece < pieces; piece++)
                {
                    (double x, double y) = Projection.Apply(double.Lerp(given[k - 1].X, given[k].X, piece / pieces), double.Lerp(given[k - 1].Y, given[k].Y, piece / pieces));
                    found.Add(new Coordinate(x, y));
                }
            }

            return new LinearRing([.. found, found[0]]);
        }

        return new MultiPolygon([.. Parts(degrees).Select(part => new Polygon(Flat(part.ExteriorRing), Array.ConvertAll(part.InteriorRings, Flat)))]);
    }
}
