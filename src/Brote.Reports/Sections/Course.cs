using Brote.Models;
using Brote.Reports.Page;
using Brote.Reports.Results;

namespace Brote.Reports.Sections;

/// <summary>Prevalence, incidence and every compartment over time.</summary>
internal sealed class Course : ISection
{
    private const int SingleRuns = 3, RunsForQuantiles = 100;

    public string Title => "Over time";

    public bool AppliesTo(Study study) => study.Model.End > 0;

    public void Write(Study study, Html html)
    {
        (Curves curves, Runs? runs, Structure structure) = (study.Curves, study.RunsIfAny, study.Equations.Structure);
        if (study.HasInfection)
        {
            string infected = string.Join(" + ", structure.Compartments.Where((_, k) => structure.IsInfected[k] && structure.IsHost(k)));
            WithRuns(Chart.OverTime($"Prevalence: infected at each time ({infected})", $"Infected ({study.Unit})", curves), curves.Infected, runs?.Infected).WriteTo(html);
            WithRuns(Chart.OverTime("Incidence: new infections", $"New infections ({study.Unit} a day)", curves), curves.Incidence, runs?.Incidence).WriteTo(html,
                runs is null ? "" : "The dark line leaves chance out. The bands are taken at each time over all the random runs, those that die out too, so no one run follows their edges");
        }

        foreach (IGrouping<bool, int> kind in Enumerable.Range(0, structure.Compartments.Length).GroupBy(structure.IsHost))
        {
            kind.Aggregate(Chart.OverTime(kind.Key ? "All compartments" : "Vectors", kind.Key ? Html.Sentence(study.Unit).TrimEnd('.') : "Vectors (number)", curves), (chart, k) => chart.Add(structure.Compartments[k], curves.Totals[k]))
                .WriteTo(html);
        }
    }

    private static Chart WithRuns(Chart chart, double[] expected, double[][]? runs)
    {
        if (runs is not null)
        {
            double[][] byTime = [.. expected.Select((_, row) => runs.Select(run => run[row]).Order().ToArray())];
            foreach ((string name, double tail) in runs.Length >= RunsForQuantiles ? new[] { ("90 % of runs", 0.05), ("50 % of runs", 0.25) } : [($"All {runs.Length} runs", 0)])
                chart.Add(name, byTime.Select(values => Runs.Quantile(values, tail)), "low").Add(name, byTime.Select(values => Runs.Quantile(values, 1 - tail)), "high");
            foreach ((int k, double[] run) in runs.Take(SingleRuns).Index())
                chart.Add($"Run {k + 1}", run, "run");
        }

        return chart.Add("Without chance", expected);
    }
}
