using System.Text.Json.Nodes;
using Brote.Reports.Drawing;
using Brote.Reports.Page;
using Brote.Reports.Results;
using Brote.Spatial;

using static Brote.Files.Output.TextPage;

namespace Brote.Reports.Sections;

/// <summary>The front's speed, with profiles along a line or the map of a region. Assets/region.js brings the map to life.</summary>
internal sealed class Spread : ISection
{
    private const int Profiles = 6, MostPoints = 500;

    public string Title => "In space";

    public bool AppliesTo(Study study) => study.Model.Cells.Mesh is not null && study.HasInfection && study.Model.End > 0;

    public void Write(Study study, Html html)
    {
        (Film film, Mesh mesh, ModelAnalysis? found) = (study.Curves.Film!, study.Model.Cells.Mesh!, Study.Quietly(() => study.Analysis));
        html.Table(["Speed of the front", "km a day"], [["In theory, at the mean density", found?.WaveSpeed is { } limit ? Number(limit) : "none"], ["Measured", film.Speed() is { } speed ? Number(speed) : "none"]]);
        html.Paragraph($"The front is where the cases so far pass {Percent(Film.Level)} of the people, and its speed is the median over the half of the ground that it reached last. "
            + "It nears the theory only slowly, and differs where the density does" + (found?.Notes.GetValueOrDefault("wave_speed") is { } reason ? $". There is no speed in theory, as {reason}" : ""), "note");
        if (mesh.Y is null)
            WriteLine(study, film, mesh, html);
        else
            WriteRegion(study, film, mesh, html);
    }

    private static void WriteLine(Study study, Film film, Mesh mesh, Html html)
    {
        int[] nodes = [.. Enumerable.Range(0, mesh.Count).Where(node => node % ((mesh.Count - 2) / MostPoints + 1) == 0 || node == mesh.Count - 1)];
        Chart Along(string kind, string title, string y) => new Chart(kind, title, "Position (km)", y).With("at", Chart.Numbers(nodes.Select(node => mesh.X[node])));
        string Day(double time) => Html.Sentence(study.Day(time)).TrimEnd('.');
        var some = Enumerable.Range(0, Profiles + 1).Select(k => k * (film.Frames.Count - 1) / Profiles).Distinct().Select(k => film.Frames[k]).ToList();

        some.Aggregate(Along("lines", "Profiles: the infected along the line", "Infected (people per km)"), (chart, frame) => chart.Add(Day(frame.Time), nodes.Select(node => (double)frame.Infected[node]))).WriteTo(html);
        film.Frames.Aggregate(Along("heat", "The infected in space and time", "Time (days)").With("unit", "People per km"), (chart, frame) => chart.Add(Errors.Wording.Number(frame.Time), nodes.Select(node => (double)frame.Infected[node])))
            .WriteTo(html, "A straight edge is a front of constant speed");
        Along("lines", "The people, and the cases left behind", "People per km").Add("People at the start", nodes.Select(node => film.People[node]))
            .Add($"Cases by {study.Day(study.Model.End)}", nodes.Select(node => (double)film.Frames[^1].Cases[node])).WriteTo(html);
    }

    private static void WriteRegion(Study study, Film film, Mesh mesh, Html html)
    {
        var map = new RegionMap(mesh);

        // A byte for each pixel, as the root of its share of the frame's highest, and 255 for no value.
        JsonObject Picture(Func<int, double> atNode)
        {
            double[] values = map.Sample(atNode);
            double most = Numerics.Spans.Largest(values);
            return new JsonObject { ["most"] = most, ["bytes"] = Convert.ToBase64String(Array.ConvertAll(values, value => !double.IsFinite(value) ? byte.MaxValue : most > 0 ? (byte)Math.Round(254 * Math.Sqrt(value / most)) : default)) };
        }

        JsonObject data = map.Layout;
        (data["people"], data["arrival"], data["attack"]) = (Picture(node => film.People[node]), Picture(node => film.Arrivals[node]), Picture(node => 100 * film.Frames[^1].Cases[node] / film.People[node]));
        (data["frames"], data["days"]) = (new JsonArray([.. film.Frames.Select(frame => Picture(node => frame.Infected[node]))]), Chart.Texts(film.Frames.Select(frame => study.Day(frame.Time))));
        html.Add($"<figure class=\"region\">").Data(data).Add($"""
            <figcaption></figcaption>
            <div class="controls">
            <label>Show <select><option value="infected">the infected</option><option value="attack">attack rate</option><option value="arrival">arrival time</option><option value="people">density</option><option value="mesh">the mesh</option></select></label>
            <button type="button" class="play">Play</button>
            <label class="slider">Time <input type="range" min="0" max="{film.Frames.Count - 1}" value="0"> <output></output></label>
            </div>
            <div class="canvas" tabindex="0">{map.Draw()}<div class="zoom"><button type="button" aria-label="Zoom in">+</button><button type="button" aria-label="Zoom out">−</button></div></div>
            <svg class="legend" viewBox="0 0 360 48" role="img"></svg>
            """);
        html.Paragraph($"The mesh has {mesh.Count:#,0} nodes and {mesh.Elements:#,0} triangles, with no angle under {Math.Floor(mesh.LeastAngle)}°{(map.ShowsWholeMesh ? "" : "; only those on the coast are drawn")}. "
            + "The map's values are good to two digits: 'brote simulate' gives them in full", "note").Add($"</figure>\n");
    }
}
