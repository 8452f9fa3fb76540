using System.Globalization;
using System.Text;
using Brote.Errors;
using Brote.Files.Maps;
using Brote.Models;
using Brote.Numerics;
using Brote.Reports.Page;
using Brote.Reports.Results;
using Brote.Spatial;
using NetTopologySuite.Geometries;

using Point = (double X, double Y);

namespace Brote.Reports.Drawing;

/// <summary>The patches as outlines, or else as bubbles where they lie, or else as a network. Each has its number in <c>data-patch</c>.</summary>
internal sealed class PatchMap
{
    /// <summary>The drawing's width in its own units, to which outlines are rounded.</summary>
    private const double Width = 8000;

    private const int MostPoints = 400_000, MostLinks = 300, MostLabels = 12;

    private readonly Strata patches;
    private readonly Html parts = new();
    private double height;

    public PatchMap(Draft draft, double[] people, Action<Diagnostic>? warn)
    {
        patches = draft.Patches!;
        void Remark(Diagnostic warning)
        {
            Remarks.Add(warning.Message);
            warn?.Invoke(warning);
        }

        List<Coordinate[]>[]? outlines = null;
        try
        {
            outlines = draft.Shapes is null ? null : ShapeFile.Read(draft.Shapes, patches, Remark);
        }
        catch (InputException failure)
        {
            Remark(new Diagnostic(Code.MapIncomplete, draft.Shapes!.Place, $"the map is drawn without its shapes: {Study.Reason(failure)}"));
        }

        if (outlines is not null)
            DrawOutlines(outlines);
        else
            DrawBubbles(draft, people);
        Drawing = new Html().Add($"<svg role=\"img\" aria-label=\"A map of the places, whose values the table below also gives\" viewBox=\"0 0 {Width} {height:0}\" font-family=\"system-ui, sans-serif\">{parts}</svg>");
    }

    public Html Drawing { get; }

    /// <summary>What a reader should know about the drawing.</summary>
    public List<string> Remarks { get; } = [];

    private static List<(int From, int To, double Weight)> Links(Draft draft, double[] people) =>
        [.. new[] { draft.Residence?.Shares, draft.Migration?.Rates }.OfType<SparseMatrix>()
            .SelectMany(matrix => Enumerable.Range(0, matrix.Size).SelectMany(from => matrix.Columns(from).ToArray().Select(to => (From: from, To: to, Weight: (people[from] + 1e-9) * matrix.At(from, to)))))
            .GroupBy(link => (Math.Min(link.From, link.To), Math.Max(link.From, link.To))).Select(pair => (pair.Key.Item1, pair.Key.Item2, pair.Sum(link => link.Weight)))];

    /// <summary>Scales points into the drawing, with north up, and sets its height.</summary>
    private Func<Point, Point> Fit(IReadOnlyCollection<Point> points, double margin)
    {
        (double left, double right, double bottom, double top) = (points.Min(at => at.X), points.Max(at => at.X), points.Min(at => at.Y), points.Max(at => at.Y));
        double scale = Math.Min((Width - 2 * margin) / (right - left + 1e-300), (0.72 * Width - 2 * margin) / (top - bottom + 1e-300));
        height = scale * (top - bottom) + 2 * margin;
        return at => (Width / 2 + scale * (at.X - (left + right) / 2), margin + scale * (top - at.Y));
    }

    private void DrawOutlines(List<Coordinate[]>[] outlines)
    {
        // Coordinates that are not degrees have been projected already.
        Coordinate[] corners = [.. outlines.SelectMany(rings => rings).Select(ring => ring[0])];
        Projection? projection = corners.All(at => Projection.IsDegrees(at.X, at.Y)) ? new Projection(corners.Select(at => (at.X, at.Y))) : null;
        Point[][][] flat = Array.ConvertAll(outlines, rings => rings.ConvertAll(ring => Array.ConvertAll(ring, at => projection?.Apply(at.X, at.Y) ?? (at.X, at.Y))).ToArray());
        List<Point> all = [];
        Array.ForEach(flat, rings => Array.ForEach(rings, ring => all.AddRange(ring)));
        Func<Point, Point> fit = Fit(all, margin: 40);

        int least = all.Count > MostPoints ? 6 : 1;
        parts.Add($"<g stroke=\"#ffffff\" stroke-width=\"{(patches.Count > 500 ? 0.15 : 0.7)}\" fill-rule=\"evenodd\" stroke-linejoin=\"round\">");
        foreach ((int patch, Point[][] rings) in flat.Index().Where(each => each.Item.Length > 0))
        {
            var path = new StringBuilder();
            foreach (Point[] ring in rings)
            {
                (int x, int y) = ((int)fit(ring[0]).X, (int)fit(ring[0]).Y);
                path.Append(CultureInfo.InvariantCulture, $"M{x} {y}l0 0");
                foreach (Point corner in ring)
                {
                    if (fit(corner) is var (nextX, nextY) && Math.Abs((int)nextX - x) + Math.Abs((int)nextY - y) >= least)
                    {
                        path.Append(CultureInfo.InvariantCulture, $" {(int)nextX - x} {(int)nextY - y}");
                        (x, y) = ((int)nextX, (int)nextY);
                    }
                }

                path.Append('z');
            }

            parts.Add($"<path data-patch=\"{patch}\" vector-effect=\"non-scaling-stroke\" d=\"{path.ToString()}\"/>\n");
        }

        parts.Add($"</g>");
    }

    private void DrawBubbles(Draft draft, double[] people)
    {
        List<(int From, int To, double Weight)> links = Links(draft, people);
        (double Lon, double Lat)[]? places = patches is { Longitude.Values: { } lon, Latitude.Values: { } lat } && lon.Zip(lat).All(at => Projection.IsDegrees(at.First, at.Second)) ? [.. lon.Zip(lat)] : null;
        Point[] centres = places is not null && new Projection(places) is var projection ? Array.ConvertAll(places, at => projection.Apply(at.Lon, at.Lat)) : NetworkLayout.Of(patches.Count, links);
        double largest = Math.Clamp(0.3 * Width / Math.Sqrt(patches.Count), 40, 420), most = people.Max();
        double Radius(int patch) => Math.Max(largest / 5, most > 0 ? largest * Math.Sqrt(people[patch] / most) : 0);
        centres = [.. centres.Select(Fit(centres, margin: largest + (patches.Count <= MostLabels ? 500 : 250)))];
        Remarks.Add((places is null ? "the places have no coordinates, so they are drawn as a network. " : "") + "The area of a circle follows its population"
            + (links.Count == 0 ? "" : $", and lines show {(links.Count > MostLinks ? $"the {MostLinks} busiest links" : "who travels between them")}"));

        double busiest = links.Select(link => link.Weight).DefaultIfEmpty().Max();
        parts.Add($"<g stroke=\"#9aa7b2\" stroke-opacity=\"0.6\">");
        foreach ((int from, int to, double weight) in links.OrderByDescending(link => link.Weight).Take(MostLinks))
            parts.Add($"<path d=\"M{centres[from].X:0} {centres[from].Y:0}L{centres[to].X:0} {centres[to].Y:0}\" stroke-width=\"{0.4 + 4 * Math.Sqrt(weight / busiest):0.#}\" vector-effect=\"non-scaling-stroke\"/>");

        int[] bySize = [.. Enumerable.Range(0, patches.Count).OrderByDescending(patch => people[patch])];
        parts.Add($"</g><g stroke=\"#33414e\" stroke-width=\"0.6\">");
        foreach (int patch in bySize)
            parts.Add($"<circle data-patch=\"{patch}\" cx=\"{centres[patch].X:0}\" cy=\"{centres[patch].Y:0}\" r=\"{Radius(patch):0}\" vector-effect=\"non-scaling-stroke\"/>\n");

        parts.Add($"</g><g class=\"labels\" font-size=\"125\" text-anchor=\"middle\" fill=\"#1c2833\" stroke=\"#ffffff\" stroke-width=\"30\" paint-order=\"stroke\">");
        List<Point> labelled = [];
        foreach (int patch in bySize.Take(MostLabels))
        {
            Point at = (centres[patch].X, centres[patch].Y + Radius(patch));
            if (labelled.Exists(other => Math.Abs(other.X - at.X) < 900 && Math.Abs(other.Y - at.Y) < 200))
                continue;
            labelled.Add(at);
            parts.Add($"<text x=\"{at.X:0}\" y=\"{at.Y:0}\" dy=\"1.1em\">{Wording.Printable((patches.Names ?? patches.Ids)[patch])}</text>");
        }

        parts.Add($"</g>");
    }
}
