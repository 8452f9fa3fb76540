using Brote.Errors;
using Brote.Numerics;

namespace Brote.Spatial;

/// <summary>The nodes of a line or a region, with what linear finite elements make of diffusion among them.</summary>
/// <remarks>The mass matrix is lumped: each node stands for a third of its triangles. On a line that is central differences.</remarks>
internal sealed class Mesh
{
    public const int MostNodes = 5_000_000;

    /// <param name="x">In km.</param>
    /// <param name="y">Null on a line.</param>
    /// <param name="corners">The nodes of each triangle or, on a line, of each interval.</param>
    /// <param name="isOnEdge">Whether each node is on the boundary.</param>
    /// <param name="step">The usual distance between nodes.</param>
    public Mesh(double[] x, double[]? y, int[] corners, bool[] isOnEdge, double step)
    {
        (X, Y, Corners, IsOnEdge, Step, Areas) = (x, y, corners, isOnEdge, step, new double[x.Length]);
        for (int k = 0; k < corners.Length; k++)
            Areas[corners[k]] += Size(k / Sides) / Sides;
    }

    public double[] X { get; }

    public double[]? Y { get; }

    public int[] Corners { get; }

    public bool[] IsOnEdge { get; }

    public double Step { get; }

    /// <summary>The km², or on a line the km, that each node stands for.</summary>
    public double[] Areas { get; private init; }

    public Projection? Projection { get; init; }

    /// <summary>The boundary of a region.</summary>
    public List<(double X, double Y)[]> Rings { get; init; } = [];

    public int Count => X.Length;

    /// <summary>The corners of each element.</summary>
    public int Sides => Y is null ? 2 : 3;

    public int Elements => Corners.Length / Sides;

    /// <summary>Each node's place in degrees, in a region.</summary>
    public (double Lon, double Lat)[] Places => field ??= [.. X.Zip(Y!, Projection!.Invert)];

    /// <summary>With a diffusion of 1, node i gains entry (i, j) times the density at j, and loses the sum of its row times its own.</summary>
    public SparseMatrix Exchange => field ??= Assemble();

    /// <summary>A bound on the spectral radius of a diffusion of 1.</summary>
    public double Radius => field > 0 ? field : field = BoundRadius();

    /// <summary>In degrees.</summary>
    public double LeastAngle => Enumerable.Range(0, Corners.Length).Min(corner => 180 * double.Atan2Pi(1, Cotangent(corner)));

    /// <exception cref="InputException">There would be too many nodes.</exception>
    public static Mesh Line(double from, double to, double step, Place place, Problems problems)
    {
        double intervals = Math.Max(2, Math.Ceiling((to - from) / step * (1 - 1e-12))), fitted = (to - from) / intervals;
        CheckSize(intervals + 1, step, (to - from) / MostNodes, place);
        if (Math.Abs(fitted / step - 1) > 1e-9)
            problems.Add(Code.CoarseMesh, place, $"the line is not two or more whole steps long, so the step is {Wording.Number(fitted)} km");

        // In decimals, so that the 680th node of a step of 0.2 is at 136.
        double[] x = [.. Enumerable.Range(0, (int)intervals + 1).Select(node => (double)((decimal)from + ((decimal)to - (decimal)from) * node / (int)intervals))];
        return new Mesh(x, null, [.. Enumerable.Range(1, 2 * (int)intervals).Select(end => end / 2)], [.. x.Select((_, node) => node == 0 || node == intervals)], fitted);
    }

    /// <summary>One node that stands for a whole line or region.</summary>
    public static Mesh Point(double x, bool isRegion, double area, Projection? projection) => new([x], isRegion ? [0] : null, [], [false], 0) { Areas = [area], Projection = projection };

    /// <exception cref="InputException">There are too many nodes.</exception>
    public static void CheckSize(double nodes, double step, double enough, Place place, string within = "")
    {
        if (!(nodes <= MostNodes))
            throw new InputException(Code.LimitExceeded, place, $"a step of {Wording.Number(step)} km{within} makes about {nodes:#,0} vertices, over the limit of {MostNodes:#,0}; use {Wording.RoundedDown(1.05 * enough)} or more");
    }

    /// <summary>The area of a triangle, or the length of an interval.</summary>
    public double Size(int element)
    {
        ReadOnlySpan<int> at = Corners.AsSpan(Sides * element, Sides);
        return Y is null ? X[at[1]] - X[at[0]] : ((X[at[1]] - X[at[0]]) * (Y[at[2]] - Y[at[0]]) - (X[at[2]] - X[at[0]]) * (Y[at[1]] - Y[at[0]])) / 2;
    }

    /// <summary>The steepness, within an element, of values at the nodes.</summary>
    public double Slope(int element, double[] values)
    {
        ReadOnlySpan<int> at = Corners.AsSpan(Sides * element, Sides);
        (double one, double other) = (values[at[1]] - values[at[0]], values[at[^1]] - values[at[0]]);
        return Y is null ? Math.Abs(one) / Size(element)
            : double.Hypot(one * (Y[at[2]] - Y[at[0]]) - other * (Y[at[1]] - Y[at[0]]), one * (X[at[2]] - X[at[0]]) - other * (X[at[1]] - X[at[0]])) / (2 * Size(element));
    }

    /// <summary>" at x = 12.4", to follow a word in a message.</summary>
    public string At(int node) => Count == 1 ? "" : Y is null ? $" at x = {Wording.Number(X[node])}" : $" at longitude {Places[node].Lon:G6}, latitude {Places[node].Lat:G6}";

    private double Cotangent(int corner)
    {
        (int a, int b, int c) = (Corners[corner], Corners[Triangulation.Next(corner)], Corners[Triangulation.Previous(corner)]);
        return ((X[b] - X[a]) * (X[c] - X[a]) + (Y![b] - Y[a]) * (Y[c] - Y[a])) / (2 * Size(corner / 3));
    }

    /// <summary>Gershgorin's circles hold under any positive weights, and those of a few power iterations give a bound about 0.6 of the plain one.</summary>
    private double BoundRadius()
    {
        (double[] outward, double[] weights, double[] around, double bound) = (Exchange.RowSums(), Spans.Filled(Count, 1), new double[Count], 0);
        for (int pass = 0; pass < 5; pass++)
        {
            Exchange.Multiply(weights, around);
            bound = 0;
            for (int node = 0; node < Count; node++)
                (bound, weights[node]) = (Math.Max(bound, outward[node] + around[node] / weights[node]), outward[node] * weights[node] + around[node]);
        }

        return bound;
    }

    private SparseMatrix Assemble()
    {
        int links = Y is null ? Elements : Corners.Length;
        (int[] rows, int[] columns, double[] values) = (new int[2 * links], new int[2 * links], new double[2 * links]);
        for (int k = 0; k < links; k++)
        {
            (int a, int b, double weight) = Y is null ? (k, k + 1, 1 / Size(k)) : (Corners[Triangulation.Next(k)], Corners[Triangulation.Previous(k)], Cotangent(k) / 2);
            (rows[2 * k], columns[2 * k], values[2 * k], rows[2 * k + 1], columns[2 * k + 1], values[2 * k + 1]) = (a, b, weight / Areas[a], b, a, weight / Areas[b]);
        }

        return SparseMatrix.FromEntries(Count, rows, columns, values);
    }
}
