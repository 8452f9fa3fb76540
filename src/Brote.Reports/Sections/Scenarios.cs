using Brote.Models;
using Brote.Reports.Page;
using Brote.Reports.Results;

using static Brote.Files.Output.TextPage;

namespace Brote.Reports.Sections;

/// <summary>The model's scenarios side by side.</summary>
internal sealed class Scenarios : ISection
{
    public string Title => "Scenarios";

    public bool AppliesTo(Study study) => study.Model.Scenarios.Count > 0 && study.Model.End > 0;

    public void Write(Study study, Html html)
    {
        List<(string Name, string Changes, Curves Curves)> found = [];
        foreach (Scenario? scenario in study.Model.Draft.Scenarios.Prepend(null))
        {
            string name = scenario?.Name.Text ?? "As written";
            try
            {
                var curves = new Curves(study.ForDrawing(study.Model.Draft.Instead(scenario)), study.Options with { Total = true, Progress = null });
                found.Add((name, string.Join(", ", scenario?.Changes.Select(change => $"{change.Name} = {change.Value}") ?? []), curves));
            }
            catch (BroteException failure)
            {
                html.Paragraph($"The scenario '{name}' could not be computed: {Study.Reason(failure)}", "missing");
            }
        }

        if (found.Count == 0)
            return;

        Chart Compare(string title, Func<Curves, double[]> values) =>
            found.Aggregate(Chart.OverTime(title, $"{(study.HasInfection ? "Infected" : "In it")} ({study.Unit})", found[0].Curves, shaded: false), (chart, each) => chart.Add(each.Name, values(each.Curves)));
        if (!study.HasInfection)
        {
            foreach ((int k, string compartment) in study.Model.Compartments.Index())
                Compare($"{compartment} in each scenario", curves => curves.Totals[k]).WriteTo(html);
            return;
        }

        Compare("Prevalence in each scenario", curves => curves.Infected).WriteTo(html);
        double usual = found[0].Curves.Cases[0];
        html.Table(["Scenario", "Changes", $"Cases by {study.Day(study.Model.End)}", "Against the first", "Peak", "Peak on"], found.Select((each, k) => new[]
        {
            each.Name, each.Changes, Study.People(each.Curves.Cases[0]), k == 0 || usual == 0 ? "" : (each.Curves.Cases[0] >= usual ? "+" : "−") + Percent(Math.Round(Math.Abs(each.Curves.Cases[0] / usual - 1), 4)),
            Study.People(each.Curves.Infected.Max()), study.Day(each.Curves.Times[Array.IndexOf(each.Curves.Infected, each.Curves.Infected.Max())]),
        }));
    }
}
