using System.Text.Json.Nodes;
using static Brote.Files.Output.Json;

namespace Brote.Files.Output;

/// <summary>The JSON of <c>fit</c> and <c>forecast</c>.</summary>
internal static class LearningJson
{
    public static JsonObject Of(Fit fit) => new()
    {
        ["estimates"] = Map(fit.Estimates, each => new JsonObject { ["value"] = Number(each.Value), ["se"] = Number(each.StandardError), ["lower"] = Number(each.Lower), ["upper"] = Number(each.Upper) }),
        ["objective"] = Number(fit.Objective),
        ["aic"] = Number(fit.Aic),
        ["converged"] = fit.IsConverged,
        ["fitted"] = new JsonArray([.. fit.Fitted.Select(count => new JsonObject
        {
            ["time"] = Number(count.Time), ["series"] = count.Series, ["patch"] = count.Patch, ["observed"] = Number(count.Observed), ["expected"] = Number(count.Expected),
        })]),
        ["notes"] = Map(fit.Notes, note => note),
    };

    public static JsonObject Of(Forecast forecast) => new()
    {
        ["parameters"] = Map(forecast.Parameters, belief => new JsonObject { ["mean"] = Number(belief.Mean), ["sd"] = Number(belief.StandardDeviation) }),
        ["scores"] = forecast.Scores is not { } scores ? null : new JsonObject
        {
            ["wis"] = Number(scores.Wis),
            ["baseline_wis"] = Number(scores.BaselineWis),
            ["relative_wis"] = Number(scores.RelativeWis),
            ["coverage_50"] = Number(scores.Coverage50),
            ["coverage_90"] = Number(scores.Coverage90),
            ["forecasts"] = scores.Count,
        },
        ["levels"] = List(Forecast.Levels),
        ["forecast"] = Of(forecast.Ahead),
        ["filtered"] = Of(forecast.Filtered),
        ["reproduction_number"] = forecast.ReproductionNumber is { } numbers ? Of(numbers) : null,
        ["parameters_over_time"] = Map(forecast.ParametersOverTime, Of),
        ["notes"] = Map(forecast.Notes, note => note),
    };

    private static JsonArray Of(IEnumerable<Belief> beliefs) => [.. beliefs.Select(belief =>
    {
        var json = new JsonObject { ["time"] = Number(belief.Time) };
        if (belief is Prediction prediction)
            (json["series"], json["patch"]) = (prediction.Series, prediction.Patch);
        (json["mean"], json["quantiles"]) = (Number(belief.Mean), List(belief.Quantiles));
        return json;
    })];
}
