using Brote.Files.Output;
using Brote.Reports.Page;
using Brote.Reports.Results;

namespace Brote.Reports.Sections;

/// <summary>The estimates, each series against the fit, and the residuals.</summary>
internal sealed class FitToCounts : ISection
{
    private const int CellsForAllStarts = 100;

    public string Title => "The fit";

    public bool AppliesTo(Study study) => study.Learns;

    public void Write(Study study, Html html)
    {
        Fit fit = study.Model.Fit(study.Quiet.Into(study.Model.Cells.Count > CellsForAllStarts ? new FitOptions { Starts = 2 } : new FitOptions()) with { Warn = null });
        html.Paragraph($"These fixed values explain the {fit.Fitted.Count:#,0} counts best (AIC {fit.Aic:F1}). The other sections use the values in the model file; to use these, save them with brote fit --save");
        html.Table(LearningText.Headers, LearningText.Rows(fit));
        foreach (string note in fit.Notes.Values.Distinct())
            html.Paragraph(note, "note");

        foreach (IGrouping<string, FittedCount> series in fit.Fitted.GroupBy(count => count.Series))
        {
            IGrouping<double, FittedCount>[] days = [.. series.GroupBy(count => count.Time).OrderBy(day => day.Key)];
            double[] times = [.. days.Select(day => day.Key)];
            Chart.OverDays($"{series.Key}: the counts against the fit", series.Key, study.Model.StartDate).With("canLog", true)
                .Add("Fitted", days.Select(day => day.Sum(count => count.Expected)), at: times).Add("Observed", days.Select(day => day.Sum(count => count.Observed)), "dots", times)
                .WriteTo(html, series.First().Patch is null ? "" : "Each time sums the places that have a count then");
            Chart.OverDays($"{series.Key}: residuals", "Standard deviations above the fit", study.Model.StartDate)
                .Add("Upper", [2, 2], "level", [times[0], times[^1]]).Add("Lower", [-2, -2], "level", [times[0], times[^1]])
                .Add("Residual", series.Select(count => (count.Observed - count.Expected) / count.Deviation), "dots", series.Select(count => count.Time))
                .WriteTo(html, "If the model and its noise are right, about 19 in 20 lie between the dashed lines, with no pattern. Long runs on one side mean that the intervals above are too narrow");
        }
    }
}
