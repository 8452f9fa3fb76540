namespace Brote.Spatial;

/// <summary>A constrained Delaunay triangulation that points can be added to. Coordinates are whole numbers, so every test is exact.</summary>
/// <remarks>
/// Triangle t has the edges 3t to 3t + 2, anticlockwise. It starts as one triangle round all that can be added.
/// NetTopologySuite's triangulations cannot be refined for quality, and take seconds where this takes a tenth of one.
/// </remarks>
internal sealed class Triangulation
{
    /// <summary>The largest coordinate.</summary>
    public const int Reach = 1 << 26;

    private readonly List<int> starts = [0, 1, 2], twins = [-1, -1, -1], leaving = [0, 1, 2];
    private readonly List<bool> isFixed = [false, false, false];
    private readonly Stack<int> doubtful = [];
    private int last;
    private uint noise = 1;

    public List<(int X, int Y)> Points { get; } = [(-8 * Reach, -4 * Reach), (8 * Reach, -4 * Reach), (0, 8 * Reach)];

    public int Triangles => starts.Count / 3;

    /// <summary>Told of each triangle that is made or changed.</summary>
    public Action<int>? OnChange { get; set; }

    public static int Next(int edge) => edge % 3 == 2 ? edge - 2 : edge + 1;

    public static int Previous(int edge) => edge % 3 == 0 ? edge + 2 : edge - 1;

    /// <summary>Twice the area of a triangle, which is negative if it runs clockwise.</summary>
    public static long Turn((int X, int Y) a, (int X, int Y) b, (int X, int Y) c) => (long)(b.X - a.X) * (c.Y - a.Y) - (long)(b.Y - a.Y) * (c.X - a.X);

    /// <summary>The number of the point at which an edge starts.</summary>
    public int Start(int edge) => starts[edge];

    public (int X, int Y) At(int edge) => Points[starts[edge]];

    /// <summary>The same edge in the other direction, or −1.</summary>
    public int Twin(int edge) => twins[edge];

    public bool IsFixed(int edge) => isFixed[edge];

    /// <summary>Whether a point is strictly within the circle through a triangle's corners.</summary>
    public bool Encircles(int triangle, (int X, int Y) p)
    {
        ((int X, int Y) a, (int X, int Y) b, (int X, int Y) c) = (At(3 * triangle), At(3 * triangle + 1), At(3 * triangle + 2));
        long Square((int X, int Y) q) => (long)(q.X - p.X) * (q.X - p.X) + (long)(q.Y - p.Y) * (q.Y - p.Y);
        return Math.BigMul(Square(a), Turn(p, b, c)) + Math.BigMul(Square(b), Turn(p, c, a)) + Math.BigMul(Square(c), Turn(p, a, b)) > 0;
    }

    /// <summary>Adds a point, looking for its triangle from the last one or the one given.</summary>
    /// <returns>Its number, or that of the point that is there already.</returns>
    public int Add((int X, int Y) point, int? from = null)
    {
        // A walk that always tried the edges in one order could go round in circles.
        int edge = 3 * (from ?? last);
        for (int passed = 0; passed < 3;)
        {
            (edge, passed) = Turn(At(edge), At(Next(edge)), point) >= 0 ? (Next(edge), passed + 1)
                : (twins[edge] / 3 * 3 + (int)((noise = noise * 1664525 + 1013904223) >> 16) % 3, 0);
        }

        last = edge / 3;
        for (int k = 3 * last; k < 3 * last + 3; k++)
        {
            if (At(k) == point)
                return starts[k];
        }

        return Fan(point, [edge, Next(edge), Previous(edge)]);
    }

    /// <summary>Splits a fixed edge in the middle, and forgets what is on its other side.</summary>
    public void Split(int edge) => Fan((At(edge).X + (At(Next(edge)).X - At(edge).X) / 2, At(edge).Y + (At(Next(edge)).Y - At(edge).Y) / 2), [Next(edge), Previous(edge)]);

    /// <summary>Makes an edge between two points by flipping those in its way (Sloan, 1993), and fixes it.</summary>
    /// <returns>False if a point or another fixed edge is in its way.</returns>
    public bool Fix(int from, int to)
    {
        ((int, int) a, (int, int) b, Queue<(int, int)> crossing) = (Points[from], Points[to], []);
        if (Find(from, to) < 0)
        {
            int edge = Around(from).FirstOrDefault(each => Turn(a, b, At(Next(each))) < 0 && Turn(a, b, At(Previous(each))) > 0, -1);
            for (edge = edge < 0 ? -1 : Next(edge); ; edge = Turn(a, b, At(Previous(edge))) is var side && side > 0 ? Next(edge) : side < 0 ? Previous(edge) : -1)
            {
                if (edge < 0 || isFixed[edge])
                    return false;
                crossing.Enqueue((starts[edge], starts[Next(edge)]));
                if (starts[Previous(edge = twins[edge])] == to)
                    break;
            }
        }

        while (crossing.TryDequeue(out (int, int) ends))
        {
            int edge = Find(ends.Item1, ends.Item2), c = starts[Previous(edge)], d = starts[Previous(twins[edge])];
            bool isConvex = Turn(Points[c], At(edge), Points[d]) > 0 && Turn(Points[d], At(Next(edge)), Points[c]) > 0;
            if (isConvex)
                Flip(edge);
            if (!isConvex || Math.Sign(Turn(a, b, Points[c])) * Math.Sign(Turn(a, b, Points[d])) < 0)
                crossing.Enqueue(isConvex ? (c, d) : ends);
        }

        int made = Find(from, to);
        isFixed[made] = isFixed[twins[made]] = true;
        Mend(everywhere: true);
        return true;
    }

    /// <summary>The edge from one point to another, or −1.</summary>
    public int Find(int from, int to) => Around(from).FirstOrDefault(edge => starts[Next(edge)] == to, -1);

    private IEnumerable<int> Around(int point)
    {
        // The fan round a corner of the first triangle is open, and is gone through in both directions.
        int edge = leaving[point];
        do
            yield return edge;
        while ((edge = twins[Previous(edge)]) >= 0 && edge != leaving[point]);
        for (int back = twins[leaving[point]]; edge < 0 && back >= 0; back = twins[Next(back)])
            yield return Next(back);
    }

    /// <summary>Joins a new point to some edges of a triangle. With two, the ends of the fan are fixed edges.</summary>
    private int Fan((int X, int Y) point, ReadOnlySpan<int> rim)
    {
        Span<(int From, int To, int Outer, bool IsFixed, int Triangle)> sides = stackalloc (int, int, int, bool, int)[rim.Length];
        for (int k = 0; k < rim.Length; k++)
            sides[k] = (starts[rim[k]], starts[Next(rim[k])], twins[rim[k]], isFixed[rim[k]], k == 0 ? rim[0] / 3 : Triangles + k - 1);
        for (int k = 3; k < 3 * rim.Length; k++)
        {
            starts.Add(0);
            twins.Add(-1);
            isFixed.Add(false);
        }

        Points.Add(point);
        leaving.Add(0);
        for (int k = 0; k < rim.Length; k++)
        {
            Set(sides[k].Triangle, sides[k].From, sides[k].To, Points.Count - 1);
            Join(3 * sides[k].Triangle, sides[k].Outer, sides[k].IsFixed);
            bool isOpen = rim.Length == 2 && k == 1;
            Join(3 * sides[k].Triangle + 1, isOpen ? -1 : 3 * sides[(k + 1) % rim.Length].Triangle + 2, isOpen);
            doubtful.Push(3 * sides[k].Triangle);
        }

        if (rim.Length == 2)
            Join(3 * sides[0].Triangle + 2, -1, true);
        Mend(everywhere: false);
        return Points.Count - 1;
    }

    /// <summary>Flips doubtful edges until all are Delaunay (Lawson). After a new point, only those that face it can fail.</summary>
    private void Mend(bool everywhere)
    {
        while (doubtful.TryPop(out int edge))
        {
            if (!isFixed[edge] && twins[edge] >= 0 && Encircles(twins[edge] / 3, At(Previous(edge))))
                Flip(edge, everywhere);
        }
    }

    private void Flip(int edge, bool doubtsAll = true)
    {
        int twin = twins[edge], a = starts[edge], b = starts[twin], c = starts[Previous(edge)], d = starts[Previous(twin)], one = edge / 3, other = twin / 3;
        (int Outer, bool IsFixed) Side(int side) => (twins[side], isFixed[side]);
        var (ad, db, bc, ca) = (Side(Next(twin)), Side(Previous(twin)), Side(Next(edge)), Side(Previous(edge)));
        Set(one, a, d, c);
        Set(other, d, b, c);
        Join(3 * one, ad.Outer, ad.IsFixed);
        Join(3 * one + 1, 3 * other + 2, false);
        Join(3 * one + 2, ca.Outer, ca.IsFixed);
        Join(3 * other, db.Outer, db.IsFixed);
        Join(3 * other + 1, bc.Outer, bc.IsFixed);
        foreach (int side in ((ReadOnlySpan<int>)[3 * one, 3 * other, 3 * one + 1, 3 * one + 2, 3 * other + 1])[..(doubtsAll ? 5 : 2)])
            doubtful.Push(side);
    }

    private void Set(int triangle, int a, int b, int c)
    {
        (starts[leaving[a] = 3 * triangle], starts[leaving[b] = 3 * triangle + 1], starts[leaving[c] = 3 * triangle + 2]) = (a, b, c);
        OnChange?.Invoke(triangle);
    }

    private void Join(int edge, int twin, bool isEdgeFixed)
    {
        (twins[edge], isFixed[edge]) = (twin, isEdgeFixed);
        if (twin >= 0)
            (twins[twin], isFixed[twin]) = (edge, isEdgeFixed);
    }
}
