using Brote.Errors;
using Brote.Reports.Page;
using Brote.Reports.Results;

using static Brote.Files.Output.TextPage;

namespace Brote.Reports.Sections;

/// <summary>How the stochastic runs differ, and how they were made.</summary>
internal sealed class Chance : ISection
{
    private const int MostBars = 40, RunsForHistogram = 30;

    public string Title => "Chance";

    public bool AppliesTo(Study study) => study.HasInfection && study.WantsRuns && study.Model.End > 0;

    public void Write(Study study, Html html)
    {
        Runs runs = study.Runs;
        string end = study.Day(study.Model.End);
        double[] lasting = [.. runs.Cases.Where((_, run) => !runs.DiedOutEarly(run))];
        int early = runs.Count - lasting.Length;
        html.Paragraph((early == 0 ? $"None of {Wording.Count(runs.Count, "random run")} died out early" : $"{early:#,0} of {Wording.Count(runs.Count, "random run")} ({Percent((double)early / runs.Count)}) died out early")
            + ": with no one left infected, after under a tenth of the cases expected without chance");
        if (lasting.Length > 1)
        {
            (string most, double tail) = lasting.Length >= RunsForHistogram ? ("nine in ten", 0.05) : ("all", 0);
            html.Paragraph($"{(early > 0 ? $"Of the rest, {most}" : most)} had from {Study.People(Runs.Quantile(lasting, tail))} to {Study.People(Runs.Quantile(lasting, 1 - tail))} cases by {end}");
        }

        if (runs.Count >= RunsForHistogram)
            Histogram(runs.Cases, end).WriteTo(html);
        html.Paragraph(runs.Step is { } step
            ? $"The runs are of the binomial chain with a step of {Wording.Number(step)} days, as there are too many events to make one by one. That lengthens each stage of illness by about half a step, "
                + "so they run a little later and larger than exact ones would. For more runs, use --runs"
            : "The runs are exact: each is simulated event by event (Gillespie's method)", "note");
    }

    private static Chart Histogram(double[] cases, string end)
    {
        double range = (cases.Max() - cases.Min() + 1) / MostBars, unit = Math.Pow(10, Math.Floor(Math.Log10(Math.Max(range, 1))));
        double width = unit * ((range / unit) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 }), first = Math.Floor(cases.Min() / width);
        double[] shares = new double[(int)(Math.Floor(cases.Max() / width) - first) + 1];
        foreach (double count in cases)
            shares[(int)(Math.Floor(count / width) - first)] += 100.0 / cases.Length;
        return new Chart("columns", "The spread of final sizes", $"Cases by {end} (people)", "Runs (%)")
            .With("width", width).With("at", Chart.Numbers(shares.Select((_, k) => (first + k) * width + (width - 1) / 2))).Add("Runs (%)", shares);
    }
}
