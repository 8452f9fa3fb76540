using Brote.Errors;

namespace Brote.Spatial;

/// <summary>A raster of people, in degrees.</summary>
/// <param name="Values">Row after row from the north-west. Each is 0 or more.</param>
/// <param name="Columns">The cells in a row.</param>
/// <param name="West">The longitude of its western edge.</param>
/// <param name="South">The latitude of its southern edge.</param>
/// <param name="Cell">The width and height of a cell.</param>
/// <param name="IsDensity">The values are people per km², and not people in the cell.</param>
/// <param name="Place">Where it was given.</param>
internal sealed record PeopleGrid(double[] Values, int Columns, double West, double South, (double Width, double Height) Cell, bool IsDensity, Place Place)
{
    private const double KmInDegree = Projection.Radius * Math.PI / 180;

    private int Rows => Values.Length / Columns;

    /// <summary>Shares each cell's people among the nodes that it covers, and gives their densities.</summary>
    /// <remarks>
    /// A cell on a coast keeps all its people, as none live in the sea. One that has people beyond it, as on a land border,
    /// keeps the share that the mesh covers.
    /// </remarks>
    /// <exception cref="InputException">It has no one in the region.</exception>
    public double[] Densities(Mesh mesh, Problems problems)
    {
        (double[] covered, double[] scales, double[] densities, double all, double kept) = (new double[Values.Length], new double[Values.Length], new double[mesh.Count], 0, 0);
        Sample(mesh, (cell, _, area) => covered[cell] += area);
        for (int cell = 0; cell < Values.Length; cell++)
        {
            double area = Area(cell / Columns), people = IsDensity ? Values[cell] * area : Values[cell];
            if (covered[cell] > 0)
                scales[cell] = (IsDensity || (covered[cell] < 0.9 * area && HasPeopleBeyond(cell, covered)) ? people * covered[cell] / area : people) / covered[cell];
            (all, kept) = (all + people, kept + scales[cell] * covered[cell]);
        }

        Sample(mesh, (cell, node, area) => densities[node] += scales[cell] * area / mesh.Areas[node]);
        if (kept == 0)
        {
            throw new InputException(Code.InvalidGrid, Place, $"the grid has no one in the region: it covers longitudes {West:G6} to {West + Columns * Cell.Width:G6} and latitudes {South:G6} to {South + Rows * Cell.Height:G6}, "
                + $"and the region lies{mesh.At(mesh.Count / 2)}; check that neither has them swapped");
        }

        if (!IsDensity && all - kept > 1e-9 * all)
            problems.Add(Code.PeopleOutside, Place, $"{all - kept:#,0.#} of the grid's {all:#,0} people are outside the region, and are left out");
        if (1 - covered.Sum() / mesh.Areas.Sum() is > 0.01 and double bare)
            problems.Add(Code.PeopleOutside, Place, $"{100 * bare:G2} % of the region is outside the grid, and so has no one");
        return densities;
    }

    private double Area(int row) => KmInDegree * KmInDegree * Cell.Width * Cell.Height * double.CosPi((South + (Rows - row - 0.5) * Cell.Height) / 180);

    private int? CellAt(double lon, double lat)
    {
        (double column, double row) = (Math.Floor((lon - West - 360 * Math.Floor((lon - West) / 360)) / Cell.Width), Rows - 1 - Math.Floor((lat - South) / Cell.Height));
        return column < Columns && row >= 0 && row < Rows ? (int)(row * Columns + column) : null;
    }

    private bool HasPeopleBeyond(int cell, double[] covered) => Enumerable.Range(0, 9).Select(k => (Row: cell / Columns + k / 3 - 1, Column: cell % Columns + k % 3 - 1))
        .Any(at => at.Row >= 0 && at.Row < Rows && at.Column >= 0 && at.Column < Columns && Values[at.Row * Columns + at.Column] > 0 && covered[at.Row * Columns + at.Column] == 0);

    /// <summary>Cuts each triangle that is not within one cell into pieces much smaller than both, and tells of each piece's cell and of its area's share for each corner.</summary>
    private void Sample(Mesh mesh, Action<int, int, double> take)
    {
        double side = Math.Min(Area(0), Area(Rows - 1)) / (KmInDegree * Math.Max(Cell.Width, Cell.Height));
        int most = (int)Math.Clamp(Math.Ceiling(4 * mesh.Step / Math.Max(side, KmInDegree * Cell.Height / 10)), 8, 2000);
        for (int element = 0; element < mesh.Elements; element++)
        {
            (int a, int b, int c) = (mesh.Corners[3 * element], mesh.Corners[3 * element + 1], mesh.Corners[3 * element + 2]);
            ((double Lon, double Lat) p, (double Lon, double Lat) q, (double Lon, double Lat) r) = (mesh.Places[a], mesh.Places[b], mesh.Places[c]);
            int cuts = CellAt(p.Lon, p.Lat) is { } only && CellAt(q.Lon, q.Lat) == only && CellAt(r.Lon, r.Lat) == only ? 1 : most;
            double area = mesh.Size(element) / cuts / cuts;
            for (int piece = 0; piece < cuts * cuts; piece++)
            {
                // A square of pieces is folded along its diagonal, and its far half gives those that point down.
                (int i, int j) = Math.DivRem(piece, cuts);
                (double u, double v) = i + j < cuts ? ((i + 1.0 / 3) / cuts, (j + 1.0 / 3) / cuts) : (1 - (i + 1.0 / 3) / cuts, 1 - (j + 1.0 / 3) / cuts);
                if (CellAt(p.Lon + u * (q.Lon - p.Lon) + v * (r.Lon - p.Lon), p.Lat + u * (q.Lat - p.Lat) + v * (r.Lat - p.Lat)) is { } cell)
                {
                    take(cell, a, area * (1 - u - v));
                    take(cell, b, area * u);
                    take(cell, c, area * v);
                }
            }
        }
    }
}
