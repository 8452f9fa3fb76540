using Brote.Errors;
using Brote.Reports.Page;
using Brote.Reports.Results;

namespace Brote.Reports.Sections;

/// <summary>The elasticities of R0, and the next-generation matrix.</summary>
internal sealed class Levers : ISection
{
    public string Title => "What drives it";

    public bool AppliesTo(Study study) => study.HasInfection && (study.Equations.Symbols.Any() || study.Model.Cells.Count > 1);

    public void Write(Study study, Html html)
    {
        ModelAnalysis found = study.Analysis;
        KeyValuePair<string, double?>[] moving = [.. (found.Elasticities ?? throw new NoAnswerException(found.Notes["elasticities"])).Where(entry => Math.Abs(entry.Value ?? 0) > 1e-9).OrderByDescending(entry => Math.Round(entry.Value!.Value, 6))];
        string[] idle = [.. found.Elasticities.Where(entry => Math.Abs(entry.Value ?? 1) <= 1e-9).Select(entry => entry.Key)];
        string remark = idle.Length > 0 ? $"R0 does not change with {Wording.List(idle)}" : "";
        if (moving.Length > 0)
        {
            new Chart("bars", "Elasticities: how R0 answers to a rise of 1 % in each parameter", "Change in R0 (%)", "Parameter")
                .With("at", Chart.Texts(moving.Select(entry => entry.Key))).Add("Change in R0 (%)", moving.Select(entry => entry.Value!.Value)).WriteTo(html, remark);
        }
        else
        {
            html.Paragraph(remark);
        }

        foreach (string name in found.Elasticities.Where(entry => entry.Value is null).Select(entry => entry.Key))
            html.Paragraph($"There is no elasticity for {name}: {found.Notes[$"elasticities.{name}"]}", "note");

        if (found.NextGeneration is null)
            html.Paragraph($"The next-generation matrix is not drawn: {found.Notes["next_generation"]}", "note");
        else
            WriteMatrix(study, found.NextGeneration, html);
    }

    /// <summary>Types that no new case enters have rows of zeros, and leaving them out keeps R0.</summary>
    private static void WriteMatrix(Study study, NextGenerationMatrix matrix, Html html)
    {
        int[] types = [.. Enumerable.Range(0, matrix.Types.Count).Where(type => matrix.Matrix[type].Any(cases => cases != 0))];
        if (types.Length < 2)
            return;

        (Models.Cells cells, string[] compartments) = (new Models.Cells(study.Model.Cells.Patches, study.Model.Cells.Groups), [.. study.Model.Compartments.Where((_, k) => study.Equations.Structure.IsInfected[k])]);
        bool severalKinds = types.DistinctBy(type => type / cells.Count).Count() > 1;
        string Name(int type) => string.Join(" · ", new[]
        {
            severalKinds ? compartments[type / cells.Count] : null, (cells.Patches?.Names ?? cells.Patches?.Ids)?[type % cells.Count / cells.GroupCount], (cells.Groups?.Names ?? cells.Groups?.Ids)?[type % cells.GroupCount],
        }.OfType<string>());
        types.Aggregate(new Chart("heat", "The next-generation matrix: who infects whom", "One case here", "Causes new cases here").With("at", Chart.Texts(types.Select(Name))).With("unit", "New cases"),
            (chart, i) => chart.Add(Name(i), types.Select(j => matrix.Matrix[i][j]))).WriteTo(html, "R0 is the largest eigenvalue of this matrix");
    }
}
