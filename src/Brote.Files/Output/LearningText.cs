using Brote.Errors;
using static Brote.Files.Output.TextPage;

namespace Brote.Files.Output;

/// <summary>The text of <c>fit</c>, and of a backtest.</summary>
internal static class LearningText
{
    public static string[] Headers => ["Parameter", "Value", "Standard error", "95 % interval"];

    public static IEnumerable<string[]> Rows(Fit fit) => fit.Estimates.Select(each => new[]
    {
        each.Key, Number(each.Value.Value), each.Value.StandardError is { } error ? Number(error) : "-",
        (each.Value.Lower, each.Value.Upper) switch
        {
            (null, null) => "-",
            ({ } lower, null) => $"from {Number(lower)}",
            (null, { } upper) => $"up to {Number(upper)}",
            ({ } lower, { } upper) => $"{Number(lower)} to {Number(upper)}",
        },
    });

    public static string Of(Fit fit)
    {
        var page = new TextPage();
        page.Heading(fit.Model.Name ?? "The fit");
        page.Item("Counts", $"{fit.Fitted.Count:#,0}, on days {Number(fit.Fitted.Min(count => count.Time))} to {Number(fit.Fitted.Max(count => count.Time))}");
        page.Item(fit.IsLeastSquares ? "Sum of squares" : "Minus the log-likelihood", Wording.Number(fit.Objective), fit.Notes.GetValueOrDefault("objective"));
        page.Item("AIC", $"{fit.Aic:F2}", "of models fitted to the same counts, the one with the least is the best supported");
        page.Item("Converged", fit.IsConverged ? "yes" : "no", fit.Notes.GetValueOrDefault("converged"));
        page.Heading("Estimates, with intervals by profile likelihood");
        page.Table([Headers, .. Rows(fit)]);
        foreach (IGrouping<string, string> same in fit.Estimates.Keys.Where(name => fit.Notes.ContainsKey($"estimates.{name}")).GroupBy(name => fit.Notes[$"estimates.{name}"]))
            page.Item("Take care with", Wording.List(same), same.Key);
        return page.ToString();
    }

    public static string OfScores(Forecast forecast)
    {
        var page = new TextPage();
        page.Heading(forecast.Model.Name ?? "The backtest");
        if (forecast.Scores is not { } scores)
        {
            page.Item("Forecasts scored", "none", forecast.Notes["scores"]);
            return page.ToString();
        }

        page.Item("Forecasts scored", $"{scores.Count:#,0}", "they were made from every observation after the second, each knowing nothing later");
        page.Item("Weighted interval score", Number(scores.Wis), "it is in the units of the counts, and less is better");
        page.Item("That of the baseline", Number(scores.BaselineWis), "the baseline repeats the last value, with the spread of its past changes");
        page.Item("Relative score", scores.RelativeWis is { } ratio ? Number(ratio) : "none", "under 1, the model beats the baseline");
        page.Item("Counts within the 50 % intervals", Percent(scores.Coverage50));
        page.Item("Counts within the 90 % intervals", Percent(scores.Coverage90), scores.Coverage90 < 0.8 ? "the forecasts are too sure; a larger 'drift' or noise widens them" : null);
        return page.ToString();
    }
}
