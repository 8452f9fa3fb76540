using System.Globalization;
using System.Text.Json.Nodes;
using Brote.Reports.Results;

namespace Brote.Reports.Page;

/// <summary>What a chart shows. How it looks is up to Assets/charts.js.</summary>
/// <param name="kind">lines, bars, columns or heat.</param>
/// <param name="title">Its caption.</param>
/// <param name="x">The label of the horizontal axis, with its unit.</param>
/// <param name="y">That of the vertical one.</param>
internal sealed class Chart(string kind, string title, string x, string y)
{
    private readonly JsonArray series = [];
    private readonly JsonObject data = [];

    /// <summary>Seven digits are more than a chart shows, and keep the page small.</summary>
    public static JsonArray Numbers(IEnumerable<double> values) =>
        [.. values.Select(value => double.IsFinite(value) ? (JsonNode?)double.Parse(value.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : null)];

    public static JsonArray Texts(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode?)text)];

    /// <summary>A chart over time, with dates if the model has them, and its interventions shaded.</summary>
    public static Chart OverTime(string title, string y, Curves curves, bool shaded = true) =>
        new Chart("lines", title, curves.StartDate is null ? "Time (days)" : "Date", y)
            .With("at", Numbers(curves.Times))
            .With("start", curves.StartDate?.ToString("O", CultureInfo.InvariantCulture))
            .With("canLog", true)
            .With("spans", new JsonArray([.. curves.Calendar.Where(_ => shaded).Select(span => new JsonObject { ["name"] = span.Name, ["from"] = span.From, ["until"] = span.Until })]));

    /// <summary>A chart over time whose series each have days of their own.</summary>
    public static Chart OverDays(string title, string y, DateOnly? start) =>
        new Chart("lines", title, start is null ? "Time (days)" : "Date", y).With("start", start?.ToString("O", CultureInfo.InvariantCulture)).With("ownDays", true);

    /// <summary>Draws it as another kind.</summary>
    public Chart As(string other)
    {
        kind = other;
        return this;
    }

    public Chart With(string key, JsonNode? value)
    {
        data[key] = value;
        return this;
    }

    /// <param name="name">What the legend and the saved data call it.</param>
    /// <param name="values">Its heights.</param>
    /// <param name="role">line, run (one thin run among several), low and high (the edges of a band), dots, level (a dashed line), or a kind of point.</param>
    /// <param name="at">Its own horizontal positions, if not the chart's.</param>
    /// <param name="colour">Its place in the palette, if not the next.</param>
    public Chart Add(string name, IEnumerable<double> values, string role = "line", IEnumerable<double>? at = null, int? colour = null)
    {
        series.Add(new JsonObject { ["name"] = name, ["role"] = role, ["values"] = Numbers(values), ["at"] = at is null ? null : Numbers(at), ["colour"] = colour });
        return this;
    }

    public JsonObject ToJson()
    {
        (data["kind"], data["title"], data["x"], data["y"], data["series"]) = (kind, title, x, y, series);
        return data;
    }

    public void WriteTo(Html html, string note = "") =>
        html.Add($"<figure class=\"chart\"><figcaption>{title}</figcaption><div class=\"plot\"></div>").Data(ToJson()).Paragraph(note, "note").Add($"</figure>\n");
}
