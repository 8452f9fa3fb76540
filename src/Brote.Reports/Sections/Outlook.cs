using Brote.Errors;
using Brote.Models;
using Brote.Reports.Page;
using Brote.Reports.Results;

using static Brote.Files.Output.TextPage;

namespace Brote.Reports.Sections;

/// <summary>What the filter makes of the counts: the forecast, the reproduction number and the parameters over time.</summary>
internal sealed class Outlook : ISection
{
    private const int MostPlaces = 4;

    public string Title => "Forecast";

    public bool AppliesTo(Study study) => study.Learns;

    public void Write(Study study, Html html)
    {
        (Model model, DateOnly? start) = (study.Model, study.Model.StartDate);
        double horizon = study.Horizon ?? Math.Max(14, 4 * model.Draft.Observations.Max(series => series.Spacing));
        Forecast forecast = model.Forecast(horizon, study.Quiet.Into(new ForecastOptions { Seed = study.Seed }));
        html.Paragraph($"An ensemble has followed the counts up to {study.Day(forecast.Origin)}, and runs on for {Wording.Count(horizon, "day")}"
            + (forecast.ReproductionNumber is [.., var now] ? $". On that day the reproduction number is {Number(Math.Round(At(now, 0.5), 2))} (90 % interval {Number(Math.Round(At(now, 0.05), 2))} to {Number(Math.Round(At(now, 0.95), 2))})" : ""));

        foreach (ObservedSeries series in model.Draft.Observations)
        {
            IGrouping<int, Count>[] places = [.. series.Counts.GroupBy(count => count.Patch).OrderByDescending(place => place.Sum(count => count.Value))];
            foreach (IGrouping<int, Count> place in places.Take(MostPlaces))
            {
                string? patch = place.Key < 0 ? null : model.Patches[place.Key];
                Belief[] Own(IEnumerable<Prediction> all) => [.. all.Where(each => each.Series == series.Name.Text && each.Patch == patch)];
                Chart fan = Chart.OverDays($"{series.Name}{(patch is null ? "" : $" in {Files.Output.PriorityText.Name(model, patch)}")}: the forecast", series.Name.Text, start).With("canLog", true);
                WithBands(fan, "Forecast", Own(forecast.Ahead)).Add("Filtered", Own(forecast.Filtered).Select(each => each.Mean), at: Own(forecast.Filtered).Select(each => each.Time), colour: 1)
                    .Add("Observed", place.Select(count => count.Value), "dots", place.Select(count => count.Time)).WriteTo(html, "The bands include the noise of the counts");
            }

            html.Paragraph(places.Length > MostPlaces ? $"These are the {MostPlaces} of {places.Length:#,0} places with the most {series.Name}; brote forecast gives them all" : "", "note");
        }

        if (forecast.ReproductionNumber is [var first, ..] numbers)
            WithBands(Chart.OverDays("The effective reproduction number", "New cases from each case", start), "Median", numbers).Add("One", [1, 1], "level", [first.Time, numbers[^1].Time]).WriteTo(html, "Each day's value uses only the counts up to that day");
        foreach ((string name, IReadOnlyList<Belief> beliefs) in forecast.ParametersOverTime)
            WithBands(Chart.OverDays($"What is known of {name} over time", name, start), "Median", beliefs).WriteTo(html);
        foreach ((string field, string note) in forecast.Notes.Where(each => each.Key != "scores"))
            html.Paragraph(field.Split('.', 2) is [_, string name] ? $"For {name}: {note}" : field == "reproduction_number" ? $"For the reproduction number: {note}" : note, "note");
    }

    private static double At(Belief belief, double level) => belief.Quantiles[Forecast.Levels.Index().First(each => each.Item == level).Index];

    private static Chart WithBands(Chart chart, string middle, IReadOnlyList<Belief> beliefs)
    {
        double[] times = [.. beliefs.Select(belief => belief.Time)];
        foreach ((string name, double low, double high) in new[] { ("90 % interval", 0.05, 0.95), ("50 % interval", 0.25, 0.75) })
            chart.Add(name, beliefs.Select(belief => At(belief, low)), "low", times).Add(name, beliefs.Select(belief => At(belief, high)), "high", times);
        return chart.Add(middle, beliefs.Select(belief => At(belief, 0.5)), at: times);
    }
}
