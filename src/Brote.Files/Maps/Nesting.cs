using NetTopologySuite.Algorithm;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;

namespace Brote.Files.Maps;

/// <summary>Sorts the rings of a shape into polygons by which lies within which.</summary>
/// <remarks>A shapefile lists its rings in any order, and not every writer turns its holes the other way.</remarks>
internal static class Nesting
{
    /// <summary>Each outer ring, and then its holes.</summary>
    public static IEnumerable<Coordinate[][]> Polygons(Coordinate[][] rings)
    {
        (List<List<Coordinate[]>> polygons, var index) = ([], new STRtree<int>());
        Coordinate[][] bySize = [.. rings.OrderByDescending(Area.OfRing)];
        Envelope[] boxes = Array.ConvertAll(bySize, ring => new Envelope(ring));
        for (int k = 0; k < boxes.Length; k++)
            index.Insert(boxes[k], k);

        // The polygon that each ring starts, or null for a hole.
        (var started, var locators) = (new List<Coordinate[]>?[rings.Length], new IndexedPointInAreaLocator?[rings.Length]);
        bool Holds(int outer, int inner) => boxes[outer].Covers(boxes[inner]) && (locators[outer] ??= new IndexedPointInAreaLocator(new LinearRing(bySize[outer]))) is var locator
            && bySize[inner].Select(locator.Locate).FirstOrDefault(where => where != Location.Boundary, Location.Exterior) == Location.Interior;
        for (int k = 0; k < bySize.Length; k++)
        {
            if (index.Query(boxes[k]).OrderDescending().FirstOrDefault(outer => outer < k && Holds(outer, k), -1) is >= 0 and int parent && started[parent] is { } polygon)
                polygon.Add(bySize[k]);
            else
                polygons.Add(started[k] = [bySize[k]]);
        }

        return polygons.Select(polygon => polygon.ToArray());
    }
}
