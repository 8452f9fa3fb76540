using Brote.Analysis;
using Brote.Errors;
using Brote.Reports.Page;
using Brote.Reports.Results;

using static Brote.Files.Output.TextPage;

namespace Brote.Reports.Sections;

/// <summary>The main questions, answered in plain words.</summary>
internal sealed class Answers : ISection
{
    public string Title => "In short";

    public bool AppliesTo(Study study) => true;

    public void Write(Study study, Html html)
    {
        (ModelAnalysis found, double hosts) = (study.Analysis, study.Hosts);
        string Reason(string field) => found.Notes.GetValueOrDefault(field) is var note && field != "r0" && note == found.Notes.GetValueOrDefault("r0") ? "it needs R0" : note ?? "";
        void Card(string question, string field, (string Answer, string Detail)? known) =>
            html.Add($"<div class=\"card\"><dt>{question}</dt><dd><strong>{known?.Answer ?? "No answer"}</strong>").Paragraph(known?.Detail ?? Reason(field)).Add($"</dd></div>\n");
        string Share(double people) => hosts > 0 && people <= hosts * (1 + 1e-9) && !study.IsInShares ? $", or {Percent(Math.Min(1, people / hosts))} of the population" : "";
        string Amount(double people) => study.IsInShares ? Percent(people / hosts) : people >= 1e7 ? $"{Number(people / 1e6)} million" : Study.People(people);

        Curves? inSpace = study.Model.Draft.Space is null || !study.HasInfection ? null : Study.Quietly(() => study.Curves);
        html.Add($"<dl class=\"cards\">");
        Card("Will it take off?", "r0", found.R0 is not { } r0 ? null
            : r0 > 1 + NextGeneration.Rounding ? ("It can", $"R0 is {Number(r0)}, above 1{(found.DoublingTime is { } days ? $". At first, cases double every {Number(double.Parse(days.ToString("G2", null), null))} days" : "")}")
            : found.R0AtStart is > 1 and var early ? ("At first", $"the reproduction number is {Number(early)} at the start, and R0 is {Number(r0)} once the population has settled")
            : ("No", $"R0 is {Number(r0)}, so a few cases fade away"));
        Card("How likely is a major outbreak?", "outbreak_probability", study.IsInShares || (found.OutbreakProbabilityAtStart ?? found.OutbreakProbability) is not { } chance ? null
            : (Percent(Math.Min(chance, 0.9999)), $"from the first {Wording.Count(Math.Round(study.FirstPeople(study.Equations.Structure.CarriesInfection), 2), "case")}{(found.OutbreakProbabilityAtStart is null ? "" : ", with the population as it starts")}"));
        Card("How large will it get?", "final_size", found.FinalSize is { } size ? (Amount(size.Total), $"people infected by the time it is over{Share(size.Total)}")
            : inSpace is not null && study.Model.Cells.Total(inSpace.Cases) is var cases ? (Amount(cases), $"cases by {study.Day(study.Model.End)}{Share(cases)}")
            : found is { R0: > 1, Endemic: { } endemic, Model.Draft.Space: null } && study.Model.Draft.Infected.Where(name => study.Equations.Structure.IsHost(study.Equations.Structure.Find(name))).Sum(name => endemic.State.GetValueOrDefault(name.Text)) is { } lasting
                ? ("It stays", $"at day 0's rates it {(endemic.IsStable == false ? "swings about" : "settles at")} {Amount(lasting)} infected at a time{Share(lasting)}") : null);
        Card("When is the peak?", "peak", inSpace is not null && inSpace.Infected[^1] == inSpace.Infected.Max() ? ("Later", $"the infected are still rising on {study.Day(study.Model.End)}")
            : (inSpace?.Highest ?? found.Peak) is not { } peak ? null
            : peak.Time == 0 ? ("At the start", "the number infected never passes that of the first cases")
            : (Html.Sentence(study.Day(peak.Time)).TrimEnd('.'), $"{Amount(peak.Value)} infected at once{Share(peak.Value)}{(peak.Time > study.Model.End ? ". That is after the charts below end" : "")}"));
        Card("How many must be immune?", "herd_immunity_threshold", found.HerdImmunityThreshold is not { } share ? null
            : share == 0 ? ("No more", "it cannot take off as things are") : (Percent(share), "of those now susceptible, to keep it from taking off"));
        html.Add($"</dl>");

        if (study.Model.Draft is { Estimates.Count: > 0, Observations.Count: > 0 })
            html.Paragraph("These are for the values in the model file, and not for the fitted ones; 'brote fit --save' writes a model with those", "note");
        if (found.R0 is not null && found.Notes.GetValueOrDefault("r0") is { } caveat)
            html.Paragraph($"For R0, the chance and the immunity needed, {caveat}. The size and the peak follow the whole model", "note");
    }
}
