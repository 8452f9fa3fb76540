using Brote.Errors;
using Brote.Files.Output;
using Brote.Reports.Page;
using Brote.Reports.Results;

using static Brote.Files.Output.TextPage;

namespace Brote.Reports.Sections;

/// <summary>The strategies for placing a control, and what the best does. The map of priorities is one of the views of <see cref="Places"/>.</summary>
internal sealed class WhereToAct : ISection
{
    private const int Strengths = 10;

    public string Title => "Where to act";

    public bool AppliesTo(Study study) => study.Plan is not null;

    public void Write(Study study, Html html)
    {
        (Priorities found, Priority.Effects effects) = (study.Priorities, study.Planner.Effects);
        (string Name, Choice Choice)[] choices = [.. found.Strategies.Where(each => each.Value is not null).Select(each => (PriorityText.Meaning(each.Key), each.Value!))];
        (Choice best, string what) = (choices[0].Choice, found.Options.Objective == Objective.Peak ? "Fall in the peak" : "Cases averted");
        string Names(Choice choice) => choice.Patches.Count == 0 ? "The mean over random choices" : Wording.List(choice.Patches.Select(id => PriorityText.Name(study.Model, id)), 20);
        html.Paragraph($"The control is {string.Join(" and ", study.Plan!.Value.Control.Select(change => $"{change.Name} = {change.Value}"))}. It does best in {Names(best)}, where it "
            + $"{(best.Averted < 0 ? "still raises" : "lowers")} the {(found.Options.Objective == Objective.Peak ? "peak" : "cases")} by {Number(Math.Abs(best.Averted))} ({Percent(Math.Abs(best.Averted) / found.Baseline)}). The map above shows each place's priority");
        new Chart("bars", "The strategies side by side", $"{what} ({study.Unit})", "Strategy").With("at", Chart.Texts(choices.Select(each => each.Name)))
            .Add(what, choices.Select(each => each.Choice.Averted)).WriteTo(html, found.Notes.GetValueOrDefault("strategies.best", ""));
        html.Table(["Strategy", "Places", what], choices.Select(each => new[] { each.Name, Names(each.Choice), Number(each.Choice.Averted) }));

        int[] places = [.. best.Patches.Select(study.Model.Cells.Patches!.Find)];
        var controlled = new Curves(study.ForDrawing(effects.Under(places)), study.Options with { Total = true, Progress = null });
        Chart.OverTime("Prevalence with and without the control", $"Infected ({study.Unit})", study.Curves).Add("No control", study.Curves.Infected).Add("In the best places", controlled.Infected).WriteTo(html);
        new Chart("lines", "What a weaker control does in the same places", "Strength (% of the full control)", $"{what} ({study.Unit})").With("at", Chart.Numbers(Enumerable.Range(0, Strengths + 1).Select(k => 100.0 * k / Strengths)))
            .Add(what, Numerics.Slices.Map(study.Options.Threads, Strengths + 1, k => k == 0 ? 0 : effects.Averted(places, (double)k / Strengths))).WriteTo(html);
    }
}
