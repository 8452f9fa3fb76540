using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Brote.Errors;
using Brote.Files.Output;

namespace Brote.Files.Sweeps;

/// <summary>One value in the JSON of <c>analyze</c> or <c>exact</c>, by its dotted path.</summary>
/// <param name="Path">As it was written.</param>
/// <param name="Steps">The names and indices along it. An id may hold a dot.</param>
/// <param name="Holds">What it is.</param>
internal sealed record Measure(string Path, string[] Steps, Holds Holds)
{
    /// <summary>Every such path. # is an index, and a word in capitals one of the model's names. A test holds them against the JSON.</summary>
    private static readonly string[][] Patterns = [.. """
        r0 r0_formula growth_rate doubling_time herd_immunity_threshold outbreak_probability elasticities.SYMBOL next_generation.types.# next_generation.matrix.#.#
        equilibria.KIND.state.COMPARTMENT equilibria.KIND.stable equilibria.KIND.kind equilibria.KIND.eigenvalues.#.real equilibria.KIND.eigenvalues.#.imaginary
        peak.time peak.value final_size.total final_size.by_patch.PATCH final_size.by_group.GROUP final_size.relation.total final_size.relation.by_patch.PATCH
        final_size.relation.exact final_size.relation.iterations final_size.relation.contraction.holds final_size.relation.contraction.ratio wave_speed
        exact.mean_extinction_time exact.log10_mean_extinction_time exact.states exact.times.# exact.mean.COMPARTMENT.# exact.sd.COMPARTMENT.# exact.extinct.# exact.invasion.PATCH.#
        exact.invasion_shortcuts.bound exact.invasion_shortcuts.estimate.# exact.final_size_distribution.# exact.quasi_stationary.mean.COMPARTMENT exact.quasi_stationary.decay_rate exact.error_bound
        """.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries).Select(pattern => pattern.Split('.'))];

    public bool IsExact => Steps[0] == "exact";

    /// <summary>The field of the JSON that it is in.</summary>
    public string Field => Steps[IsExact ? 1 : 0];

    /// <returns>Null after reporting that there is no such value.</returns>
    public static Measure? Parse(SourceText text, Model model, Problems problems)
    {
        IEnumerable<string> Names(string part) => part switch
        {
            "SYMBOL" => model.Bind().Symbols.Select(symbol => (string)symbol.Payload!).Append("population"),
            "KIND" => ["disease_free", "endemic"],
            "COMPARTMENT" => model.Compartments,
            "PATCH" => model.Patches,
            "GROUP" => model.Groups,
            _ => [part],
        };

        (List<string> steps, string[][] open) = ([], Patterns);
        for (string rest = Expressions.Accents.Compose(text.Text) + "."; open[0].Length > steps.Count || rest.Length > 0; rest = rest[(steps[^1].Length + 1)..])
        {
            (string word, string so) = (rest.Split('.')[0], string.Concat(steps.Select(step => step + ".")));
            string[] parts = [.. open.Select(pattern => pattern.ElementAtOrDefault(steps.Count)).OfType<string>().Distinct()], names = [.. parts.SelectMany(Names)];
            string? step = parts is ["#"] ? (int.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _) ? word : null)
                : names.Where(name => rest.StartsWith(name + ".", StringComparison.Ordinal)).MaxBy(name => name.Length);
            if (step is null)
            {
                problems.Add(Code.UnknownName, text.At(Math.Min(so.Length, text.Text.Length)), $"{Wording.Quote(text.Text)} is not one value; " + (parts is ["#"] ? $"add an index, from 0 or from the end, as in {so}0 or {so}-1"
                    : names.Length == 0 ? $"{Wording.Quote(so.TrimEnd('.'))} has no parts{(parts.Length > 0 ? " in this model" : "")}"
                    : Wording.Nearest(word, names) is { } nearest ? $"did you mean {Wording.Quote(so + nearest)}?" : $"there are {Wording.List(names.Select(name => so + name), 14)}"));
                return null;
            }

            open = Array.FindAll(open, pattern => parts is ["#"] || (pattern.Length > steps.Count && Names(pattern[steps.Count]).Contains(step)));
            steps.Add(step);
        }

        return new Measure(text.Text, [.. steps], open[0] switch { ["r0_formula"] or [.., "kind"] or [_, "types", _] => Holds.Text, [.., "stable" or "exact" or "holds"] => Holds.Truth, _ => Holds.Optional });
    }

    /// <summary>The value, or else why there is none.</summary>
    public (object? Value, string? Reason) Read(JsonObject json)
    {
        (JsonNode? node, string[] path) = (json, Steps[(IsExact ? 1 : 0)..]);
        for (int k = 0; k < path.Length; k++)
        {
            int? index = node is JsonArray list && int.Parse(path[k], CultureInfo.InvariantCulture) is var given ? (given < 0 ? given + list.Count : given) : null;
            if (index < 0 || index >= (node as JsonArray)?.Count)
                return (null, $"{string.Join('.', path[..k])} has {Wording.Count(node!.AsArray().Count, "entry", "entries")}");
            if ((node = index is null ? node![path[k]] : node![index.Value]) is null)
                return (null, (string?)Enumerable.Range(1, k + 1).Reverse().Select(length => json["notes"]![string.Join('.', path[..length])]).FirstOrDefault(note => note is not null) ?? $"{Path} has no value");
        }

        return (node!.GetValueKind() switch { JsonValueKind.String => (string)node!, JsonValueKind.Number => node.AsValue().TryGetValue(out double number) ? number : double.Parse(node.ToJsonString(), CultureInfo.InvariantCulture), _ => (object)(bool)node }, null);
    }
}
