using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;

namespace Brote.Spatial;

/// <summary>Makes a region's rings fit to mesh: no edge much shorter or longer than the step, and no sharp cape.</summary>
/// <remarks>
/// Corners are cut off one at a time, the least area first (Visvalingam and Whyatt), but only at a short edge or a sharp angle,
/// and never across another corner. So a coast that is coarser than the step stays as it is, and no strait or isthmus closes.
/// </remarks>
internal sealed class Coast
{
    /// <summary>In steps.</summary>
    private const double Shortest = 0.4, Longest = 1.25;

    /// <summary>In degrees, on the side of the land. Refinement is sure to end from 60; a crack is what is left between polygons that nearly meet.</summary>
    private const double Sharpest = 59, Crack = 350;

    private readonly List<Coordinate> points = [];
    private readonly List<int> next = [], previous = [];
    private readonly STRtree<int> index = new();
    private readonly double step;

    private Coast(List<(double X, double Y)[]> rings, double step)
    {
        this.step = step;
        foreach ((double X, double Y)[] ring in rings)
        {
            int first = points.Count;
            points.AddRange(Divided(ring, step).Select(at => new Coordinate(at.X, at.Y)));
            for (int k = first; k < points.Count; k++)
            {
                next.Add(k + 1 < points.Count ? k + 1 : first);
                previous.Add(k > first ? k - 1 : points.Count - 1);
                index.Insert(new Envelope(points[k]), k);
            }
        }
    }

    /// <summary>Rings that are smaller than the step vanish.</summary>
    public static List<(double X, double Y)[]> Of(List<(double X, double Y)[]> rings, double step)
    {
        var coast = new Coast(rings, step);
        while (coast.CutCorners())
            continue;

        List<(double X, double Y)[]> left = [];
        for (int first = 0; first < coast.points.Count; first++)
        {
            List<(double, double)> ring = [];
            for (int k = first; coast.next[k] is >= 0 and int after; (coast.next[k], k) = (-1, after))
                ring.Add((coast.points[k].X, coast.points[k].Y));
            if (ring.Count > 0)
                left.Add([.. Divided([.. ring], Longest * step)]);
        }

        return left;
    }

    /// <summary>Negative for a hole.</summary>
    public static double Area((double X, double Y)[] ring) => ring.Select((at, k) => at.X * (ring[(k + 1) % ring.Length].Y - ring[(k + ring.Length - 1) % ring.Length].Y)).Sum() / 2;

    private static IEnumerable<(double X, double Y)> Divided((double X, double Y)[] ring, double longest)
    {
        for (int k = 0; k < ring.Length; k++)
        {
            ((double x, double y), (double toX, double toY)) = (ring[k], ring[(k + 1) % ring.Length]);
            for (double piece = 0, pieces = Math.Ceiling(double.Hypot(toX - x, toY - y) / longest); piece < pieces; piece++)
                yield return (double.Lerp(x, toX, piece / pieces), double.Lerp(y, toY, piece / pieces));
        }
    }

    /// <returns>True if any was cut, which may have freed others.</returns>
    private bool CutCorners()
    {
        (var queue, bool any) = (new PriorityQueue<int, (double Cost, int)>(), false);
        void Offer(int corner)
        {
            if (Cost(corner) is { } cost)
                queue.Enqueue(corner, (cost, corner));
        }

        for (int corner = 0; corner < points.Count; corner++)
            Offer(corner);
        while (queue.TryDequeue(out int corner, out (double Cost, int) offered))
        {
            if (Cost(corner) != offered.Cost || HoldsAnother(corner))
                continue;

            (int before, int after, any) = (previous[corner], next[corner], true);
            (next[before], previous[after], next[corner]) = (after, before, -1);
            if (next[after] == before)
                next[before] = next[after] = -1;
            Offer(before);
            Offer(after);
        }

        return any;
    }

    /// <summary>The area that cutting a corner off would change, or null if it is to stay.</summary>
    private double? Cost(int corner)
    {
        if (next[corner] < 0)
            return null;

        (Coordinate a, Coordinate b, Coordinate c) = (points[previous[corner]], points[corner], points[next[corner]]);
        double cross = (c.X - b.X) * (a.Y - b.Y) - (c.Y - b.Y) * (a.X - b.X), dot = (c.X - b.X) * (a.X - b.X) + (c.Y - b.Y) * (a.Y - b.Y);
        double angle = (180 * double.Atan2Pi(cross, dot) + 360) % 360;
        return Math.Min(a.Distance(b), b.Distance(c)) < Shortest * step || angle is < Sharpest or > Crack ? Math.Abs(cross) : null;
    }

    private bool HoldsAnother(int corner)
    {
        Coordinate[] triangle = [points[previous[corner]], points[corner], points[next[corner]], points[previous[corner]]];
        return index.Query(new Envelope(triangle))
            .Any(other => next[other] >= 0 && other != corner && other != previous[corner] && other != next[corner] && PointLocation.IsInRing(points[other], triangle));
    }
}
