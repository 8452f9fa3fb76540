using Brote.Models;
using Brote.Reports.Page;
using Brote.Reports.Results;

namespace Brote.Reports.Sections;

/// <summary>The infected against the susceptible, with the equilibria.</summary>
internal sealed class PhasePlane : ISection
{
    public string Title => "Phase plane";

    public bool AppliesTo(Study study) => study.HasInfection && study.Model.Draft.Space is null && study.Model.End > 0 && Susceptible(study.Equations.Structure).Length > 0;

    public void Write(Study study, Html html)
    {
        (Curves curves, Structure structure) = (study.Curves, study.Equations.Structure);
        int[] susceptible = Susceptible(structure), infected = [.. Enumerable.Range(0, structure.Compartments.Length).Where(k => structure.IsInfected[k] && structure.IsHost(k))];
        double[] path = [.. curves.Times.Select((_, row) => susceptible.Sum(k => curves.Totals[k][row]))];
        Chart chart = new Chart("lines", "The path of the epidemic", $"Susceptible ({study.Unit})", $"Infected ({study.Unit})").With("isPath", true)
            .Add("Path", curves.Infected, at: path).Add(Html.Sentence(study.Day(0)).TrimEnd('.'), [curves.Infected[0]], "start", [path[0]]);

        ModelAnalysis? found = Study.Quietly(() => study.Analysis);
        foreach ((string name, Equilibrium? point) in new[] { ("Disease-free", found?.DiseaseFree), ("Endemic", found?.Endemic) })
        {
            double Sum(int[] compartments) => compartments.Sum(k => point!.State[structure.Compartments[k]] ?? 0);
            if (point is not null)
                chart.Add($"{name} equilibrium{point.IsStable switch { true => ", stable", false => ", unstable", null => "" }}", [Sum(infected)], point.IsStable == true ? "stable" : "unstable", [Sum(susceptible)]);
        }

        chart.WriteTo(html, "Each point of the path is one moment, summed over the whole population. The equilibria are those of day 0's rates, without interventions");
    }

    private static int[] Susceptible(Structure structure) =>
        [.. structure.Flows.Where(flow => structure.IsHost(flow.Source) && !structure.IsInfected[flow.Source] && flow.Target >= 0 && structure.IsInfected[flow.Target]).Select(flow => flow.Source).Distinct()];
}
