using System.Globalization;
using Brote.Errors;
using static Brote.Files.Output.TextPage;

namespace Brote.Files.Output;

/// <summary>The text of <c>exact</c>: a few of the times, and the final size by its quantiles. The JSON has them all.</summary>
internal static class ExactText
{
    private const int MostRows = 10;

    public static string Of(ExactSolution solution)
    {
        var page = new TextPage();
        string? Note(string field) => solution.Notes.GetValueOrDefault(field);
        page.Heading(solution.Model.Name ?? "The master equation");
        page.Item("States", Number(solution.States), solution.Options.Step is { } step ? $"of the discrete-time chain with dt = {Wording.Number(step)}" : null);
        page.Item("Error", solution.ErrorBound == 0 ? "rounding alone" : $"at most {Bound(solution.ErrorBound)} in any probability");

        if (solution.Mean is not null || solution.StandardDeviation is not null)
        {
            page.Heading(solution.Mean is null ? "Standard deviations" : solution.StandardDeviation is null ? "Means" : "Means ± standard deviations");
            OverTime(page, solution, [.. solution.Model.Compartments.Select(name =>
                (name, (Func<int, string>)(row => string.Join(" ± ", new[] { solution.Mean, solution.StandardDeviation }.Where(values => values is not null).Select(values => Number(values![name][row]))))))]);
        }

        List<(string Name, IReadOnlyList<double>? Values)> chances =
            [("No one infected", solution.Extinct), .. solution.Invasion?.Select(patch => ($"Reached {patch.Key}", (IReadOnlyList<double>?)patch.Value)) ?? [], ("Estimate from K_21", solution.InvasionShortcuts?.Estimate)];
        chances.RemoveAll(column => column.Values is null);
        if (chances.Count > 0)
        {
            page.Heading("Chances");
            OverTime(page, solution, [.. chances.Select(column => (column.Name, (Func<int, string>)(row => Chance(column.Values![row]))))]);
        }

        if (solution.InvasionShortcuts is { } rules)
        {
            page.Heading($"Rules of thumb for reaching {rules.Patch}");
            page.Item("The bound K_21", Number(rules.Bound), Note("invasion_shortcuts.bound"));
            page.Item("The estimate 1 − K_21^(−n)", rules.Estimate is null ? "none" : $"{Chance(rules.Estimate[^1])} by day {Wording.Number(solution.Times[^1])}", Note("invasion_shortcuts.estimate"));
        }
        else if (solution.Options.Only != ExactQuestions.All)
        {
            foreach (string field in ((string[])["extinct", "invasion", "invasion_shortcuts"]).Where(solution.Notes.ContainsKey))
                page.Item(field, "none", Note(field));
        }

        WriteEnding(page, solution);
        return page.ToString();
    }

    /// <summary>"29.59 days" or "3.0 × 10^8386 days", if the mean time to extinction is known.</summary>
    public static string? Duration(ExactSolution solution) =>
        (solution.MeanExtinctionTime ?? (solution.Log10MeanExtinctionTime is { } log ? Math.Pow(10, log) : null)) is not { } days ? null
        : double.IsFinite(days) ? $"{Number(days)} days"
        : string.Create(CultureInfo.InvariantCulture, $"{Math.Pow(10, solution.Log10MeanExtinctionTime!.Value % 1):F2} × 10^{Math.Floor(solution.Log10MeanExtinctionTime.Value)} days");

    /// <summary>One digit, rounded up.</summary>
    public static string Bound(double error)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(error)));
        return Number(Math.Ceiling(error / unit) * unit);
    }

    private static string Chance(double value) => value.ToString(value is > 0 and < 1e-4 ? "0.00e0" : "F6", CultureInfo.InvariantCulture);

    private static void OverTime(TextPage page, ExactSolution solution, (string Name, Func<int, string> Cell)[] columns)
    {
        (int last, int every) = (solution.Times.Count - 1, Math.Max(1, (int)Math.Ceiling((solution.Times.Count - 1.0) / MostRows)));
        page.Table([["Day", .. columns.Select(column => column.Name)],
            .. Enumerable.Range(0, last + 1).Where(row => row % every == 0 || row == last).Select(row => (string[])[Wording.Number(solution.Times[row]), .. columns.Select(column => column.Cell(row))])]);
    }

    private static void WriteEnding(TextPage page, ExactSolution solution)
    {
        bool Asks(ExactQuestions questions) => (solution.Options.Only & questions) != 0;
        string? Note(string field) => solution.Notes.GetValueOrDefault(field);
        const ExactQuestions Time = ExactQuestions.MeanExtinctionTime | ExactQuestions.Log10MeanExtinctionTime;
        if (Asks(Time | ExactQuestions.FinalSizeDistribution | ExactQuestions.QuasiStationary))
            page.Heading("How it ends");
        if (Asks(Time))
            page.Item("Mean time to extinction", Duration(solution) ?? "none", Note(Asks(ExactQuestions.Log10MeanExtinctionTime) ? "log10_mean_extinction_time" : "mean_extinction_time"));

        if (solution.FinalSizeDistribution is { } sizes)
        {
            double sum = 0;
            double[] upTo = [.. sizes.Select(chance => sum += chance)];
            page.Item("Final size", $"{Number(sizes.Select((chance, size) => chance * size).Sum())} on average, the first cases included");
            page.Table([["Cases", "Chance of just that", "Of that or fewer"], .. ((double[])[1e-9, 0.05, 0.25, 0.5, 0.75, 0.95, 0.999]).Select(level => Array.FindIndex(upTo, share => share >= level)).Distinct()
                .Select(size => (string[])[Number(size), Chance(sizes[size]), Chance(upTo[size])])]);
        }
        else if (Asks(ExactQuestions.FinalSizeDistribution))
        {
            page.Item("Final size", "none", Note("final_size_distribution"));
        }

        if (solution.QuasiStationary is { } law)
        {
            page.Item("Quasi-stationary means", string.Join(", ", law.Mean.Select(mean => $"{mean.Key} = {Number(mean.Value)}")), "where the outbreaks that last settle");
            page.Item("Their rate of dying out", law.DecayRate is { } rate ? $"{Number(rate)} a day" : "all but 0", Note("quasi_stationary.decay_rate"));
        }
        else if (Asks(ExactQuestions.QuasiStationary))
        {
            page.Item("Quasi-stationary law", "none", Note("quasi_stationary"));
        }
    }
}
