using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Brote.Reports.Page;
using Brote.Spatial;

namespace Brote.Reports.Drawing;

/// <summary>A region's coast and mesh as a drawing, and values at its nodes as the pixels of a picture under them.</summary>
internal sealed class RegionMap
{
    private const double Width = 16_000, Margin = 200;
    private const int MostPixels = 45_000, MostTriangles = 70_000;

    private readonly Mesh mesh;
    private readonly double left, top, scale, side, height;
    private readonly int columns, rows;

    // For each pixel on or beside the land: its triangle, and the weights of that triangle's corners.
    private readonly SortedDictionary<int, (int Element, double A, double B, double C)> pixels = [];

    public RegionMap(Mesh mesh)
    {
        (this.mesh, double across, double down) = (mesh, mesh.X.Max() - mesh.X.Min(), mesh.Y![^1] - mesh.Y[0]);
        scale = Math.Min((Width - 2 * Margin) / across, (0.72 * Width - 2 * Margin) / down);
        (left, top, height) = ((mesh.X.Max() + mesh.X.Min() - Width / scale) / 2, mesh.Y[^1] + Margin / scale, scale * down + 2 * Margin);
        side = Math.Max(Math.Sqrt(mesh.Areas.Sum() / MostPixels), Width / scale / 1000);
        (columns, rows) = ((int)Math.Ceiling(Width / scale / side), (int)Math.Ceiling(height / scale / side));
        for (int element = 0; element < mesh.Elements; element++)
            Cover(element);

        // The picture is smoothed and then cut to the coast, so it needs a rim.
        foreach ((int pixel, var source) in pixels.ToList())
        {
            foreach (int beside in Enumerable.Range(0, 25).Select(k => pixel + (k / 5 - 2) * columns + k % 5 - 2).Where(beside => beside >= 0 && beside < columns * rows && !pixels.ContainsKey(beside)))
                pixels[beside] = source;
        }
    }

    public bool ShowsWholeMesh => mesh.Elements <= MostTriangles;

    /// <summary>The size of the picture, and the gap before each of the pixels that have values.</summary>
    public JsonObject Layout => new()
    {
        ["columns"] = columns,
        ["rows"] = rows,
        ["gaps"] = new JsonArray([.. pixels.Keys.Zip(pixels.Keys.Prepend(0), (pixel, last) => (JsonNode?)(pixel - last))]),
        ["side"] = side,
        ["left"] = left,
        ["top"] = top,
    };

    public double[] Sample(Func<int, double> atNode) => [.. pixels.Values.Select(pixel =>
        pixel.A * atNode(mesh.Corners[3 * pixel.Element]) + pixel.B * atNode(mesh.Corners[3 * pixel.Element + 1]) + pixel.C * atNode(mesh.Corners[3 * pixel.Element + 2]))];

    public Html Draw()
    {
        var coast = new StringBuilder();
        mesh.Rings.ForEach(ring => Path(coast, ring));
        double km = Math.Pow(10, Math.Floor(Math.Log10(0.3 * Width / scale)));
        return new Html().Add($"""
            <svg role="img" aria-label="A map of the region" viewBox="0 0 {Width} {height:0}" font-family="system-ui, sans-serif"><clipPath id="coast"><path d="{coast.ToString()}"/></clipPath>
            <image clip-path="url(#coast)" preserveAspectRatio="none" width="{columns * side * scale:0.#}" height="{rows * side * scale:0.#}"/>
            <path class="mesh" d="{Triangles()}" fill="none" stroke="#33414e" stroke-width="0.3" vector-effect="non-scaling-stroke"/>
            <path d="{coast.ToString()}" fill="none" stroke="#33414e" vector-effect="non-scaling-stroke"/>
            <path d="M300 {height - 300:0}h{km * scale:0}" stroke="#1c2833" stroke-width="40"/><text x="300" y="{height - 420:0}" font-size="260">{km} km</text></svg>
            """);
    }

    private void Path(StringBuilder path, IEnumerable<(double X, double Y)> corners)
    {
        (int X, int Y)[] at = [.. corners.Select(corner => ((int)Math.Round(scale * (corner.X - left)), (int)Math.Round(scale * (top - corner.Y))))];
        path.Append(CultureInfo.InvariantCulture, $"M{at[0].X} {at[0].Y}l").AppendJoin(' ', at.Skip(1).Zip(at, (to, from) => $"{to.X - from.X} {to.Y - from.Y}")).Append('z');
    }

    private string Triangles()
    {
        var path = new StringBuilder();
        for (int element = 0; element < mesh.Elements; element++)
        {
            if (mesh.Corners[(3 * element)..(3 * element + 3)] is var corners && (ShowsWholeMesh || Array.Exists(corners, node => mesh.IsOnEdge[node])))
                Path(path, corners.Select(node => (mesh.X[node], mesh.Y![node])));
        }

        return path.ToString();
    }

    private void Cover(int element)
    {
        (double X, double Y)[] at = Array.ConvertAll(mesh.Corners[(3 * element)..(3 * element + 3)], node => ((mesh.X[node] - left) / side - 0.5, (top - mesh.Y![node]) / side - 0.5));
        double Weight(int k, int column, int row) => ((at[(k + 1) % 3].Y - row) * (at[(k + 2) % 3].X - column) - (at[(k + 1) % 3].X - column) * (at[(k + 2) % 3].Y - row)) * side * side / (2 * mesh.Size(element));
        pixels.TryAdd((int)Math.Round(at[0].Y) * columns + (int)Math.Round(at[0].X), (element, 1, 0, 0));
        for (int row = (int)Math.Ceiling(at.Min(corner => corner.Y)); row <= at.Max(corner => corner.Y); row++)
        {
            for (int column = (int)Math.Ceiling(at.Min(corner => corner.X)); column <= at.Max(corner => corner.X); column++)
            {
                if ((Weight(0, column, row), Weight(1, column, row), Weight(2, column, row)) is ( >= 0 and var a, >= 0 and var b, >= 0 and var c))
                    pixels[row * columns + column] = (element, a, b, c);
            }
        }
    }
}
