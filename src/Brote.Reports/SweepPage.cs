using Brote.Errors;
using Brote.Files.Output;
using Brote.Reports.Page;

namespace Brote.Reports;

/// <summary>Draws a sweep: a grid as curves or heat maps, and a hypercube as its correlations and scatter.</summary>
internal sealed class SweepPage(SweepResult sweep)
{
    private const int MostCurves = 7, MostPanels = 12, MostDots = 2000, MostPoints = 250_000;

    private readonly SweepPlan plan = sweep.Plan;
    private readonly Html html = new();

    public void Write(Stream stream)
    {
        html.Add($"<header><h1>{plan.Title}</h1>").Paragraph($"A {(plan.IsSampled ? "Latin hypercube" : "grid")} of {Wording.Count(sweep.Points.Count, "point")} over {Wording.List(plan.Parameters)}", "outline").Add($"</header><main>\n");
        foreach ((int k, string measure) in plan.Measures.Index())
        {
            html.Add($"<section><h2>{Wording.Printable(measure)}</h2>\n");
            SweepPoint[] lacking = [.. sweep.Points.Where(point => point.Measured[k] is null)];
            if (lacking.Length > 0)
                html.Paragraph($"There is no value at {Wording.Count(lacking.Length, "point")}, first with {Describe(lacking[0], Enumerable.Range(0, plan.Parameters.Length))}: {lacking[0].Reason}", "missing");
            if (plan.Kinds[k] == Holds.Text)
                html.Table([measure, "Points"], sweep.Points.Select(point => point.Measured[k]).OfType<string>().CountBy(text => text).Select(each => new[] { each.Key, $"{each.Value:#,0}" }));
            else if (lacking.Length < sweep.Points.Count && plan.IsSampled)
                DrawSample(k);
            else if (lacking.Length < sweep.Points.Count)
                DrawGrid(k);
            html.Add($"</section>\n");
        }

        Frame.Write(plan.Title, html.Add($"</main>\n"), stream);
    }

    private static double Value(SweepPoint point, int measure) => point.Measured[measure] switch { double number => number, bool truth => truth ? 1 : 0, _ => double.NaN };

    private string Describe(SweepPoint point, IEnumerable<int> axes) => string.Join(", ", axes.Select(k => $"{plan.Parameters[k]} = {TextPage.Number(point.Values[k])}"));

    private void DrawSample(int measure)
    {
        RankCorrelation[] found = [.. sweep.Correlations.Where(each => each.Measure == plan.Measures[measure] && each.Coefficient is not null).OrderByDescending(each => each.Coefficient)];
        if (found.Length > 0)
        {
            new Chart("bars", "Partial rank correlations", "Correlation", "Parameter").With("at", Chart.Texts(found.Select(each => each.Parameter))).Add("Correlation", found.Select(each => each.Coefficient!.Value))
                .WriteTo(html, "Each is that of the ranks, once the other parameters are allowed for. It misses an effect that rises and then falls, which the points below would show");
        }

        foreach ((int k, string name) in plan.Parameters.Index())
        {
            new Chart("lines", $"{plan.Measures[measure]} against {name}", name, plan.Measures[measure]).With("isPath", true).With("logX", plan.AreLogarithmic[k])
                .Add("Points", sweep.Points.Take(MostDots).Select(point => Value(point, measure)), "dots", sweep.Points.Take(MostDots).Select(point => point.Values[k]))
                .WriteTo(html, sweep.Points.Count > MostDots ? $"These are the first {MostDots:#,0} points" : "");
        }
    }

    /// <summary>The two parameters with the most values make each panel, and the others choose among panels.</summary>
    private void DrawGrid(int measure)
    {
        int[] sizes = [.. plan.Parameters.Select((_, k) => sweep.Points.DistinctBy(point => point.Values[k]).Count())], axes = [.. Enumerable.Range(0, sizes.Length).OrderByDescending(k => sizes[k])];
        (int across, int[] down, int[] others, string name) = (axes[0], [.. axes.Skip(1).Take(1)], [.. axes.Skip(2)], plan.Measures[measure]);
        var panels = sweep.Points.GroupBy(point => string.Join(' ', others.Select(k => point.Values[k]))).ToList();
        int shown = Math.Min(MostPanels, MostPoints / panels[0].Count());
        if (shown < panels.Count)
            html.Paragraph($"{shown} of {Wording.Count(panels.Count, "panel")} fit on the page; the table has every point", "missing");
        foreach (IGrouping<string, SweepPoint> panel in panels.Take(shown))
        {
            SweepPoint[][] rows = [.. panel.GroupBy(point => down.Sum(k => point.Values[k])).OrderBy(row => row.Key).Select(row => row.DistinctBy(point => point.Values[across]).OrderBy(point => point.Values[across]).ToArray())];
            (bool isHeat, string title) = (rows.Length > MostCurves, $"{name} against {Wording.List(axes.Take(2).Select(k => plan.Parameters[k]))}{(others.Length > 0 ? $", with {Describe(rows[0][0], others)}" : "")}");
            Chart chart = new Chart(isHeat ? "heat" : "lines", title, plan.Parameters[across], isHeat ? plan.Parameters[down[0]] : name)
                .With("at", Chart.Numbers(rows[0].Select(point => point.Values[across]))).With("logX", plan.AreLogarithmic[across]).With("logY", isHeat && plan.AreLogarithmic[down[0]]).With("unit", name).With("fitsValues", true);
            foreach (SweepPoint[] row in rows)
                chart.Add(isHeat ? Wording.Number(row[0].Values[down[0]]) : down.Length > 0 ? Describe(row[0], down) : name, row.Select(point => Value(point, measure)));
            chart.WriteTo(html);
        }
    }
}
