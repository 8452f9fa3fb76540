using Brote.Models;
using Brote.Reports.Page;

namespace Brote.Reports.Drawing;

/// <summary>Boxes and arrows for a model's compartments and flows.</summary>
/// <remarks>
/// A compartment stands one column to the right of those listed before it that flow into it, and each set of joined
/// compartments has rows of its own. Arrows that go back curve above the boxes, and those that skip a column below.
/// </remarks>
internal sealed class FlowDiagram
{
    private const double BoxHeight = 44, RowHeight = 130, Letter = 7.4, Stub = 46, Margin = 14;
    private const int LongestLabel = 22;

    private readonly Structure structure;
    private readonly int[] columns;
    private readonly (double X, double Y)[] centres;
    private readonly double boxWidth;
    private readonly Html parts = new();
    private (double Left, double Top, double Right, double Bottom) extent;

    public FlowDiagram(Structure structure)
    {
        (this.structure, int count) = (structure, structure.Compartments.Length);
        Flow[] inner = Array.FindAll(structure.Flows, flow => flow.Source >= 0 && flow.Target >= 0);
        (columns, centres, int[] family) = (new int[count], new (double, double)[count], [.. Enumerable.Range(0, count)]);
        foreach (Flow flow in inner.OrderBy(flow => Math.Max(flow.Source, flow.Target)))
        {
            family.AsSpan().Replace(family[flow.Target], family[flow.Source]);
            columns[flow.Target] = flow.Source < flow.Target ? Math.Max(columns[flow.Target], columns[flow.Source] + 1) : columns[flow.Target];
        }

        boxWidth = Math.Max(60, 20 + 10 * structure.Compartments.Max(name => Short(name).Length));
        double pitch = boxWidth + Math.Max(84, 24 + Letter * inner.Select(flow => Short(flow.Name).Length).DefaultIfEmpty().Max()), top = 0;
        foreach (IGrouping<int, int> joined in Enumerable.Range(0, count).GroupBy(k => family[k]))
        {
            int rows = joined.CountBy(k => columns[k]).Max(column => column.Value);
            foreach (IGrouping<int, int> column in joined.GroupBy(k => columns[k]))
            {
                foreach ((int row, int k) in column.Index())
                    centres[k] = (column.Key * pitch, top + RowHeight * (row + (rows - column.Count()) / 2.0));
            }

            top += RowHeight * rows + 10;
        }
    }

    public Html Draw()
    {
        foreach (IGrouping<(int Source, int Target), Flow> arrow in structure.Flows.GroupBy(flow => (flow.Source, flow.Target)))
            Arrow(arrow.Key.Source, arrow.Key.Target, Short(string.Join(", ", arrow.Select(flow => flow.Name))));
        foreach ((int k, (double x, double y)) in centres.Index())
        {
            Cover(x, y, boxWidth / 2, BoxHeight / 2);
            parts.Add($"<rect x=\"{x - boxWidth / 2}\" y=\"{y - BoxHeight / 2}\" width=\"{boxWidth}\" height=\"{BoxHeight}\" rx=\"{(structure.IsVector[k] ? 22 : 5)}\" stroke-width=\"1.5\" ")
                .Add($"fill=\"{(structure.IsInfected[k] ? "#fbdcc4" : "#ffffff")}\" stroke=\"{(structure.IsInfected[k] ? "#b34a00" : "#33414e")}\"/>")
                .Add($"<text x=\"{x}\" y=\"{y + 6}\" font-size=\"17\" font-weight=\"600\">{Short(structure.Compartments[k])}</text>\n");
        }

        (double width, double height) = (extent.Right - extent.Left + 2 * Margin, extent.Bottom - extent.Top + 2 * Margin);
        return new Html().Add($"<svg role=\"img\" aria-label=\"The flows between the compartments, which the equations below also give\" viewBox=\"{extent.Left - Margin:0} {extent.Top - Margin:0} {width:0} {height:0}\" ")
            .Add($"style=\"max-width:{width:0}px;min-width:{0.62 * width:0}px\" font-family=\"system-ui, sans-serif\" text-anchor=\"middle\" fill=\"#1c2833\">")
            .Add($"<defs><marker id=\"head\" viewBox=\"0 0 10 10\" refX=\"9\" refY=\"5\" markerWidth=\"7\" markerHeight=\"7\" orient=\"auto\"><path d=\"M0 1L10 5L0 9z\" fill=\"#33414e\"/></marker></defs>{parts}</svg>");
    }

    private static string Short(string name) => name.Length > LongestLabel ? name[..(LongestLabel - 1)] + "…" : name;

    private void Arrow(int source, int target, string label)
    {
        (double half, double up) = (boxWidth / 2, BoxHeight / 2);
        ((double X, double Y) a, (double X, double Y) b) = (centres[source < 0 ? target : source], centres[target < 0 ? source : target]);
        if (target < 0)
            Curve((a.X, a.Y + up), (a.X, a.Y + up + Stub - 14), (0, 0), label, (a.X, a.Y + up + Stub));
        else if (source < 0 && columns[target] == 0)
            Curve((a.X - half - Stub - 10, a.Y), (a.X - half, a.Y), (0, 0), label, (a.X - half - 8 - Math.Max(Stub, Letter * label.Length) / 2, a.Y - 9));
        else if (source < 0)
            Curve((a.X, a.Y - up - Stub + 14), (a.X, a.Y - up), (0, 0), label, (a.X, a.Y - up - Stub + 8));
        else if (columns[target] == columns[source] + 1)
            Curve((a.X + half, a.Y + 12 * Math.Sign(b.Y - a.Y)), (b.X - half, b.Y - 12 * Math.Sign(b.Y - a.Y)), (0, 0), label, ((a.X + b.X) / 2, (a.Y + b.Y) / 2 - (a.Y == b.Y ? 9 : -4)));
        else if (columns[target] == columns[source])
            Curve((a.X + half, a.Y), (b.X + half, b.Y), (40, 0), label, (a.X + half + 34 + Letter * label.Length / 2, (a.Y + b.Y) / 2));
        else
            Arch(a, b, columns[target] < columns[source] ? -1 : 1, Math.Abs(columns[target] - columns[source]), label);
    }

    /// <summary>Over (−1) or under (1) whatever stands between, and the higher the longer it is.</summary>
    private void Arch((double X, double Y) a, (double X, double Y) b, int side, int length, string label)
    {
        double inset = Math.Sign(b.X - a.X) * Math.Max(6, boxWidth / 2 - 8 * length), edge = side * BoxHeight / 2;
        double clear = centres.Where(box => box.X > Math.Min(a.X, b.X) && box.X < Math.Max(a.X, b.X) && Math.Abs(box.Y - (a.Y + b.Y) / 2) < RowHeight)
            .Select(box => side * (box.Y - (a.Y + b.Y) / 2) + (side > 0 && structure.Flows.Any(flow => flow.Target < 0) ? Stub : 0)).Append(0).Max();
        double rise = side * (clear + 4 + 18 * length);
        Curve((a.X + inset, a.Y + edge), (b.X - inset, b.Y + edge), (0, rise / 0.75), label, ((a.X + b.X) / 2, (a.Y + b.Y) / 2 + edge + rise + (side < 0 ? -5 : 15)));
    }

    private void Curve((double X, double Y) from, (double X, double Y) to, (double X, double Y) bend, string label, (double X, double Y) at)
    {
        Cover(from.X, from.Y, 0, 0);
        Cover(at.X, at.Y - 4, Letter * label.Length / 2, 9);
        parts.Add($"<path fill=\"none\" stroke=\"#33414e\" stroke-width=\"1.4\" marker-end=\"url(#head)\" d=\"M{from.X:0.#} {from.Y:0.#}");
        if (bend != (0, 0))
            parts.Add($"C{from.X + bend.X:0.#} {from.Y + bend.Y:0.#} {to.X + bend.X:0.#} {to.Y + bend.Y:0.#}");
        parts.Add($" {to.X:0.#} {to.Y:0.#}\"/><text x=\"{at.X:0.#}\" y=\"{at.Y:0.#}\" font-size=\"13\" stroke=\"#ffffff\" stroke-width=\"5\" paint-order=\"stroke\">{label}</text>\n");
    }

    private void Cover(double x, double y, double across, double up) =>
        extent = (Math.Min(extent.Left, x - across), Math.Min(extent.Top, y - up), Math.Max(extent.Right, x + across), Math.Max(extent.Bottom, y + up));
}
