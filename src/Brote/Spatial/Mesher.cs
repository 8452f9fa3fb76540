using Brote.Errors;
using Brote.Numerics;
using static Brote.Spatial.Triangulation;

namespace Brote.Spatial;

/// <summary>Fills a region with good triangles.</summary>
/// <remarks>
/// <list type="number">
/// <item>Triangulate the coast, and fix its edges.</item>
/// <item>Add a lattice within it.</item>
/// <item>Refine what is left between the two (Ruppert, 1995): split each edge of the coast that is seen under an obtuse angle,
/// and put a point in the centre of each thin or large triangle.</item>
/// </list>
/// The mesh is then Delaunay up to its edge, so no two nodes are joined by a negative weight, and diffusion keeps densities positive.
/// </remarks>
internal sealed class Mesher
{
    /// <summary>In degrees.</summary>
    private const double LeastAngle = 21;

    /// <summary>In steps: the radius of the largest triangle's circle, and the edge below which nothing is split.</summary>
    private const double LargestRadius = 0.8, Finest = 0.002;

    private const int MostStepsAcross = 40_000;

    private readonly Triangulation web = new();
    private readonly Queue<int> pending = [];
    private readonly HashSet<int> land = [];
    private readonly double unit, step;

    private Mesher(Region region, double step) => (unit, this.step) = (region.Reach / Reach, step * Reach / region.Reach);

    /// <exception cref="InputException">The step is too long for the region, or too short.</exception>
    public static Mesh Fill(Region region, double step, Place place, Problems problems)
    {
        double expected = region.Area / (step * step * Math.Sqrt(0.75)) + Math.Min(region.Perimeter, 200 * region.Reach) / step;
        Mesh.CheckSize(expected, step, step * Math.Sqrt(expected / Mesh.MostNodes), place, $" in a region of {region.Area:#,0} km²");
        if (2 * region.Reach / step > MostStepsAcross)
            throw new InputException(Code.LimitExceeded, place, $"the region is over the limit of {MostStepsAcross:#,0} steps across; use a longer step, or leave out its distant parts");

        List<(double X, double Y)[]> given = region.Rings(gap: 0.004 * step), rings = Coast.Of(given, step);
        (int lost, double area, string shorter) = (given.Count(ring => Coast.Area(ring) > 0) - rings.Count(ring => Coast.Area(ring) > 0), rings.Sum(Coast.Area), Wording.RoundedDown(Math.Min(step / 2, region.Area / region.Perimeter / 2)));
        if (!(area > region.Area / 2))
            throw new InputException(Code.InvalidSpace, place, $"the region, of {region.Area:G3} km², is too small or narrow for a step of {Wording.Number(step)} km; try {shorter}");
        if (Math.Abs(area / region.Area - 1) > 0.01)
            problems.Add(Code.CoarseMesh, place, $"the mesh has {area:G4} km² where the region has {region.Area:G4}, as it leaves out what is narrower than half a step; try a step of {shorter}");
        else if (lost > 0)
            problems.Add(Code.CoarseMesh, place, $"the mesh leaves out {Wording.Count(lost, "part")} of the region narrower than half a step; shorten the step if that matters");
        if (region.Reach > 2500)
            problems.Add(Code.CoarseMesh, region.Place, $"the region reaches {region.Reach:#,0} km from its centre, where the projection changes distances by over 2 %; check that its coordinates are degrees");

        var mesher = new Mesher(region, step);
        mesher.Triangulate(rings, step, region);
        mesher.Refine(place);
        return mesher.Finish(region.Projection, step, rings);
    }

    private static bool IsObtuse((int X, int Y) a, (int X, int Y) b, (int X, int Y) seenFrom) => (long)(a.X - seenFrom.X) * (b.X - seenFrom.X) + (long)(a.Y - seenFrom.Y) * (b.Y - seenFrom.Y) < 0;

    private (int, int) Whole((double X, double Y) at) => ((int)Math.Round(at.X / unit), (int)Math.Round(at.Y / unit));

    private double Length(int edge) => double.Hypot(web.At(edge).X - web.At(Next(edge)).X, web.At(edge).Y - web.At(Next(edge)).Y);

    private void Triangulate(List<(double X, double Y)[]> rings, double km, Region region)
    {
        // In the order of the coast, each point would undo many of the last one's triangles.
        (double X, double Y)[] all = [.. rings.SelectMany(ring => ring)];
        (int[] numbers, int[] order) = (new int[all.Length], [.. Enumerable.Range(0, all.Length)]);
        Array.Sort(new Draws(0, 0).Strata(all.Length, atMiddles: true), order);
        Array.ForEach(order, k => numbers[k] = web.Add(Whole(all[k])));

        List<(int From, int To)> edges = [];
        foreach (int length in rings.Select(ring => ring.Length))
            edges.AddRange([.. Enumerable.Range(0, length).Select(k => (numbers[edges.Count + k], numbers[edges.Count + (k + 1) % length]))]);
        if (edges.FindIndex(edge => !web.Fix(edge.From, edge.To)) is >= 0 and int stuck && region.Projection.Invert(all[stuck].X, all[stuck].Y) is var (lon, lat))
            throw new InputException(Code.InvalidRegion, region.Place, $"the region's edge all but touches itself at longitude {lon:G7}, latitude {lat:G7}; join or part it there");
        foreach ((double, double) point in Lattice.Within(rings, km))
            web.Add(Whole(point));

        for (Stack<int> open = new(edges.Select(edge => web.Find(edge.From, edge.To) / 3)); open.TryPop(out int triangle);)
        {
            for (int edge = 3 * triangle, end = land.Add(triangle) ? edge + 3 : edge; edge < end; edge++)
            {
                if (!web.IsFixed(edge))
                    open.Push(web.Twin(edge) / 3);
            }
        }
    }

    private void Refine(Place place)
    {
        web.OnChange = triangle =>
        {
            land.Add(triangle);
            pending.Enqueue(triangle);
        };
        Array.ForEach([.. land], pending.Enqueue);
        while (pending.TryDequeue(out int triangle))
        {
            if (web.Points.Count > 1.1 * Mesh.MostNodes)
                Mesh.CheckSize(web.Points.Count, step * unit, 2 * step * unit, place);
            if (!Split(triangle, null) && Centre(triangle) is { } centre && Improve(triangle, centre))
                pending.Enqueue(triangle);
        }
    }

    /// <summary>Splits an edge of the coast in this triangle that a point, or else the third corner, sees under an obtuse angle.</summary>
    private bool Split(int triangle, (int, int)? point)
    {
        for (int edge = 3 * triangle; edge < 3 * triangle + 3; edge++)
        {
            if (web.IsFixed(edge) && Length(edge) > Finest * step
                && (IsObtuse(web.At(edge), web.At(Next(edge)), point ?? web.At(Previous(edge))) || (point is { } at && Turn(web.At(edge), web.At(Next(edge)), at) <= 0)))
            {
                web.Split(edge);
                return true;
            }
        }

        return false;
    }

    /// <summary>The centre of a triangle's circle, if the triangle is too thin or too large.</summary>
    private (int, int)? Centre(int triangle)
    {
        ((int X, int Y) a, (int X, int Y) b, (int X, int Y) c) = (web.At(3 * triangle), web.At(3 * triangle + 1), web.At(3 * triangle + 2));
        (double bx, double by, double cx, double cy) = (b.X - a.X, b.Y - a.Y, c.X - a.X, c.Y - a.Y);
        (double ab, double ac, double twice) = (bx * bx + by * by, cx * cx + cy * cy, 2.0 * Turn(a, b, c));
        (double x, double y, double shortest) = ((cy * ab - by * ac) / twice, (bx * ac - cx * ab) / twice, Math.Sqrt(Math.Min(Math.Min(ab, ac), (bx - cx) * (bx - cx) + (by - cy) * (by - cy))));
        double radius = Math.Sqrt(x * x + y * y);
        return shortest > Finest * step && (radius > LargestRadius * step || shortest < 2 * radius * double.SinPi(LeastAngle / 180))
            ? ((int)Math.Clamp(Math.Round(a.X + x), -2 * Reach, 2 * Reach), (int)Math.Clamp(Math.Round(a.Y + y), -2 * Reach, 2 * Reach))
            : null;
    }

    /// <summary>Adds a triangle's centre or, if that is too near the coast, splits the coast there. False if neither can be done.</summary>
    private bool Improve(int triangle, (int, int) centre)
    {
        (List<int> cavity, int? holder) = ([triangle], null);
        for (int k = 0; k < cavity.Count; k++)
        {
            if (Split(cavity[k], centre))
                return true;

            bool holds = true;
            for (int edge = 3 * cavity[k]; edge < 3 * cavity[k] + 3; edge++)
            {
                holds &= Turn(web.At(edge), web.At(Next(edge)), centre) >= (web.IsFixed(edge) ? 1 : 0);
                if (!web.IsFixed(edge) && web.Twin(edge) / 3 is var beyond && !cavity.Contains(beyond) && web.Encircles(beyond, centre))
                    cavity.Add(beyond);
            }

            holder = holds ? cavity[k] : holder;
        }

        int count = web.Points.Count;
        return holder is not null && web.Add(centre, holder) == count;
    }

    /// <summary>Nodes are numbered from south to north, which keeps neighbours near each other in memory.</summary>
    private Mesh Finish(Projection projection, double km, List<(double X, double Y)[]> rings)
    {
        (int[] order, int[] numbers) = ([.. Enumerable.Range(3, web.Points.Count - 3)], new int[web.Points.Count]);
        Array.Sort(Array.ConvertAll(order, point => ((long)web.Points[point].Y << 32) + web.Points[point].X), order);
        for (int node = 0; node < order.Length; node++)
            numbers[order[node]] = node;

        (int[] corners, bool[] isOnEdge, int at) = (new int[3 * land.Count], new bool[order.Length], 0);
        for (int edge = 0; edge < 3 * web.Triangles; edge++)
        {
            if (land.Contains(edge / 3))
                isOnEdge[corners[at++] = numbers[web.Start(edge)]] |= web.IsFixed(edge);
        }

        return new Mesh(Array.ConvertAll(order, point => unit * web.Points[point].X), Array.ConvertAll(order, point => unit * web.Points[point].Y), corners, isOnEdge, km) { Projection = projection, Rings = rings };
    }
}
