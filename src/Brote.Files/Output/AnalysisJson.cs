using System.Text.Json.Nodes;
using Brote.Analysis;
using static Brote.Files.Output.Json;

namespace Brote.Files.Output;

/// <summary>The JSON of <c>analyze</c>, <c>households</c> and <c>branching</c>.</summary>
internal static class AnalysisJson
{
    public static JsonObject Of(ModelAnalysis analysis)
    {
        (Questions Question, JsonNode? Value)[] fields =
        [
            (Questions.R0, Number(analysis.R0)),
            (Questions.R0Formula, analysis.R0Formula),
            (Questions.GrowthRate, Number(analysis.GrowthRate)),
            (Questions.DoublingTime, Number(analysis.DoublingTime)),
            (Questions.HerdImmunityThreshold, Number(analysis.HerdImmunityThreshold)),
            (Questions.OutbreakProbability, Number(analysis.OutbreakProbability)),
            (Questions.Elasticities, Map(analysis.Elasticities, Number)),
            (Questions.NextGeneration, Of(analysis.NextGeneration)),
            (Questions.Equilibria, new JsonObject { ["disease_free"] = Of(analysis.DiseaseFree), ["endemic"] = Of(analysis.Endemic) }),
            (Questions.Peak, analysis.Peak is { } peak ? new JsonObject { ["time"] = Number(peak.Time), ["value"] = Number(peak.Value) } : null),
            (Questions.FinalSize, Of(analysis.FinalSize)),
            (Questions.WaveSpeed, Number(analysis.WaveSpeed)),
        ];
        return new JsonObject(fields.Where(field => analysis.Asked.HasFlag(field.Question)).Select(field => KeyValuePair.Create(Inquiry.Field(field.Question), field.Value)))
        {
            ["notes"] = Map(analysis.Notes, note => note),
        };
    }

    public static JsonObject Of(HouseholdAnalysis analysis)
    {
        var json = new JsonObject
        {
            ["r0"] = Number(analysis.R0),
            ["r_star"] = Number(analysis.RStar),
            ["generation_means"] = List(analysis.GenerationMeans),
            ["outbreak_probability"] = Number(analysis.OutbreakProbability),
            ["attack_rate"] = Number(analysis.AttackRate),
            ["critical_coverage"] = Number(analysis.CriticalCoverage),
            ["critical_household_coverage"] = Number(analysis.CriticalHouseholdCoverage),
        };
        json["notes"] = new JsonObject(json.Where(field => field.Value is null).Select(field => KeyValuePair.Create(field.Key, (JsonNode?)AnalysisText.NeedsSizes)).ToList());
        return json;
    }

    public static JsonObject Of(Extinction extinction) => new()
    {
        ["mean"] = Number(extinction.Mean),
        ["extinction_probability"] = Number(extinction.Probability),
        ["extinct_by_generation"] = List(extinction.ByGeneration),
    };

    private static JsonObject? Of(NextGenerationMatrix? matrix) => matrix is null ? null : new()
    {
        ["types"] = new JsonArray([.. matrix.Types.Select(type => (JsonNode)type)]),
        ["matrix"] = new JsonArray([.. matrix.Matrix.Select(List)]),
    };

    private static JsonObject? Of(Equilibrium? equilibrium) => equilibrium is null ? null : new()
    {
        ["state"] = Map(equilibrium.State, Number),
        ["stable"] = equilibrium.IsStable,
        ["kind"] = equilibrium.Kind?.ToString().ToLowerInvariant(),
        ["eigenvalues"] = equilibrium.Eigenvalues is { } values ? new JsonArray([.. values.Select(value => new JsonObject { ["real"] = Number(value.Real), ["imaginary"] = Number(value.Imaginary) })]) : null,
    };

    private static JsonObject? Of(FinalSize? size) => size is null ? null : new()
    {
        ["total"] = Number(size.Total),
        ["by_patch"] = Map(size.ByPatch, people => Number(people)),
        ["by_group"] = Map(size.ByGroup, people => Number(people)),
        ["relation"] = size.Relation is not { } relation ? null : new JsonObject
        {
            ["total"] = Number(relation.Total),
            ["by_patch"] = Map(relation.ByPatch, people => Number(people)),
            ["exact"] = relation.IsExact,
            ["iterations"] = relation.Iterations,
            ["contraction"] = new JsonObject { ["holds"] = relation.ContractionRatio is not null, ["ratio"] = Number(relation.ContractionRatio) },
        },
    };
}
