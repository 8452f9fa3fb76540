using System.Text.Json.Nodes;
using Brote.Exact;
using static Brote.Files.Output.Json;

namespace Brote.Files.Output;

/// <summary>The JSON of <c>exact</c>.</summary>
internal static class ExactJson
{
    public static JsonObject Of(ExactSolution solution)
    {
        static JsonArray? Maybe(IReadOnlyList<double>? values) => values is null ? null : List(values);
        (ExactQuestions Question, JsonNode? Value)[] fields =
        [
            (ExactQuestions.Mean, Map(solution.Mean, List)),
            (ExactQuestions.Sd, Map(solution.StandardDeviation, List)),
            (ExactQuestions.Extinct, Maybe(solution.Extinct)),
            (ExactQuestions.Invasion, Map(solution.Invasion, List)),
            (ExactQuestions.InvasionShortcuts, solution.InvasionShortcuts is { } rules ? new JsonObject { ["bound"] = Number(rules.Bound), ["estimate"] = Maybe(rules.Estimate) } : null),
            (ExactQuestions.MeanExtinctionTime, Number(solution.MeanExtinctionTime)),
            (ExactQuestions.Log10MeanExtinctionTime, Number(solution.Log10MeanExtinctionTime)),
            (ExactQuestions.FinalSizeDistribution, Maybe(solution.FinalSizeDistribution)),
            (ExactQuestions.QuasiStationary, solution.QuasiStationary is { } law ? new JsonObject { ["mean"] = Map(law.Mean, mean => Number(mean)), ["decay_rate"] = Number(law.DecayRate) } : null),
        ];
        var json = new JsonObject { ["states"] = solution.States, ["times"] = List(solution.Times) };
        foreach ((ExactQuestions question, JsonNode? value) in fields.Where(field => solution.Options.Only.HasFlag(field.Question)))
            json[ExactInquiry.Field(question)] = value;
        (json["error_bound"], json["notes"]) = (Number(solution.ErrorBound), Map(solution.Notes, note => note));
        return json;
    }
}
