using Brote.Models;
using Brote.Reports.Page;
using Brote.Reports.Results;

namespace Brote.Reports.Sections;

/// <summary>Results for each age or risk group.</summary>
internal sealed class Groups : ISection
{
    public string Title => "Groups";

    public bool AppliesTo(Study study) => study.HasInfection && study.Model.Groups.Count > 1 && study.Model.End > 0;

    public void Write(Study study, Html html)
    {
        (Curves curves, Strata groups) = (study.Curves, study.Model.Cells.Groups!);
        (double[] people, double[] cases, string[] names) = (study.Model.Cells.Collapse(curves.Residents, byPatch: false), study.Model.Cells.Collapse(curves.Cases, byPatch: false), groups.Names ?? groups.Ids);
        new Chart("bars", $"Attack rate by {study.Day(study.Model.End)}", "Cases per 100 people", "Group").With("at", Chart.Texts(names)).Add("Cases per 100 people", cases.Zip(people, (count, size) => 100 * count / size)).WriteTo(html);
        names.Index().Aggregate(Chart.OverTime("Prevalence in each group", "Infected (% of the group)", curves), (chart, group) =>
            chart.Add(group.Item, curves.InfectedByGroup[group.Index].Select(infected => 100 * infected / people[group.Index]))).WriteTo(html);
    }
}
