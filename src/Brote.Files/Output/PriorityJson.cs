using System.Text.Json.Nodes;
using static Brote.Files.Output.Json;

namespace Brote.Files.Output;

/// <summary>The JSON of <c>prioritize</c> and <c>trial</c>.</summary>
internal static class PriorityJson
{
    public static JsonObject Of(Priorities priorities)
    {
        var json = new JsonObject { ["baseline"] = Number(priorities.Baseline) };
        if (priorities.Patches is not null)
            json["patches"] = Map(priorities.Patches, Of);
        json["strategies"] = Map(priorities.Strategies, choice => choice is null ? null : new JsonObject { ["patches"] = new JsonArray([.. choice.Patches.Select(id => (JsonNode)id)]), ["averted"] = Number(choice.Averted) });
        json["notes"] = Map(priorities.Notes, note => note);
        return json;
    }

    public static JsonObject Of(TrialResult trial) => new()
    {
        ["wins"] = Map(trial.Wins, rivals => Map(rivals, share => Number(share))),
        ["strategies"] = Map(trial.Strategies, score => new JsonObject
        {
            ["averted"] = Number(score.Averted),
            ["peak_averted"] = Number(score.PeakAverted),
            ["degree"] = Number(score.Degree),
            ["clustering"] = Number(score.Clustering),
            ["betweenness"] = Number(score.Betweenness),
        }),
        ["notes"] = new JsonObject(),
    };

    private static JsonObject Of(PatchPriority patch)
    {
        var json = new JsonObject { ["final_size"] = Number(patch.FinalSize), ["attack_rate"] = Number(patch.AttackRate), ["marginal"] = Number(patch.Marginal) };
        if (patch.Degree is { } degree)
            (json["degree"], json["clustering"], json["betweenness"]) = (degree, Number(patch.Clustering), Number(patch.Betweenness));
        return json;
    }
}
