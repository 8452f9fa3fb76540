using System.Text.Json.Nodes;

namespace Brote.Files.Shards;

/// <summary>Work made of parts that do not depend on each other, so that it can be done in shards.</summary>
/// <param name="kind">Tells a merge how to read them.</param>
/// <param name="model">The model.</param>
/// <param name="seed">The seed, if chance plays a part.</param>
internal abstract class Divisible(string kind, Model model, ulong? seed)
{
    private string? ofModel;

    public string Kind { get; } = kind;

    /// <summary>The runs, points or networks.</summary>
    public abstract int Count { get; }

    /// <summary>All else that the result depends on.</summary>
    protected abstract object?[] Settings { get; }

    public JsonObject Fingerprints() => new() { ["version"] = Fingerprint.Version, ["model"] = ofModel ??= Fingerprint.Of(model.Draft), ["seed"] = $"{seed}", ["flags"] = Fingerprint.Of(Count, Settings) };

    /// <summary>Checks all that can be checked beforehand.</summary>
    /// <returns>What a merge must know, and a way to do some of the parts and write them.</returns>
    public abstract (JsonObject About, Action<BinaryWriter> Write) Prepare(int first, int last, WorkOptions options);

    protected static JsonArray List<T>(IEnumerable<T> values, Func<T, JsonNode?> convert) => [.. values.Select(convert)];

    protected static T[] List<T>(JsonNode? values) => [.. values!.AsArray().GetValues<T>()];
}
