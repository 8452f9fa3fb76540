using Brote.Errors;
using Brote.Expressions;
using Brote.Files.Tables;
using Brote.Files.Yaml;
using Brote.Models;

namespace Brote.Files.ModelFiles;

/// <summary>A mapping of the model file with a fixed set of keys. Asking for a value of the wrong kind reports it and gives nothing.</summary>
internal sealed class Section
{
    private readonly Dictionary<string, Pair> pairs = [];
    private readonly Problems problems;

    /// <param name="name">What messages call it.</param>
    /// <param name="place">Where it is named.</param>
    /// <param name="node">Its value.</param>
    /// <param name="keys">The keys that it may have.</param>
    /// <param name="problems">Takes the mistakes.</param>
    public Section(string name, Place place, Node node, string[] keys, Problems problems)
    {
        (Name, Place, this.problems, IsWhole) = (name, place, problems, node is Mapping or Scalar { IsMissing: true });
        IReadOnlyList<Pair> given = Pairs(node, name, $"{{ {keys[0]}: ... }}", problems);
        foreach (Pair pair in given)
        {
            string key = pair.Key.Value;
            string? meant = Array.IndexOf(keys, key) >= 0 ? key : Wording.Nearest(key, keys);
            if (meant != key)
                problems.Add(Code.UnknownKey, pair.Key.Place, $"unknown key {Wording.Quote(key)} in {name}; {(meant is null ? Hint(key) ?? $"the keys are {Wording.List(keys, 20)}" : $"did you mean {Wording.Quote(meant)}?")}");

            // A misspelt key is read as the one that was meant, so that it does not set off other errors.
            if (meant == key || (meant is not null && given.All(other => other.Key.Value != meant)))
                pairs[meant] = pair;
            IsWhole &= meant is not null;
        }
    }

    public string Name { get; }

    public Place Place { get; }

    /// <summary>False if some of it could not be read.</summary>
    public bool IsWhole { get; }

    public Node? this[string key] => pairs.GetValueOrDefault(key)?.Value;

    /// <summary>The pairs of a mapping whose keys are the user's own names.</summary>
    public static IReadOnlyList<Pair> Pairs(Node? node, string name, string example, Problems problems)
    {
        if (node is not (null or Mapping or Scalar { IsMissing: true }))
            problems.Add(Code.WrongKindOfValue, node.Place, $"{name} takes keys with values, such as {example}" + (node is Scalar { Value: var text } && text.Contains(':') ? "; put a space after each colon" : ""));
        return (node as Mapping)?.Pairs ?? [];
    }

    public static SourceText? Text(Pair pair, Problems problems)
    {
        if (pair.Value is Scalar { IsMissing: false } scalar)
            return scalar.Text;

        string key = Wording.Quote(pair.Key.Value);
        problems.Add(Code.WrongKindOfValue, pair.Value is Scalar ? pair.Key.Place : pair.Value.Place,
            pair.Value is Scalar ? $"{key} has no value; {Hint(pair.Key.Value) ?? "give it one"}" : $"{key} takes a single value, not a {(pair.Value is Sequence ? "list" : "mapping")}");
        return null;
    }

    /// <summary>An expression. After a mistake it stands for 1, so that its name is still known.</summary>
    public static Formula Formula(Pair pair, Problems problems) =>
        Text(pair, problems) is { } text ? Expressions.Formula.Parse(text, problems) : Expressions.Formula.Of(1, pair.Key.Value);

    public bool Has(string key) => pairs.ContainsKey(key);

    public Place PlaceOf(string key) => pairs[key].Key.Place;

    public bool Require(string key, string example)
    {
        if (!Has(key) && IsWhole)
            problems.Add(Code.MissingKey, Place, $"{Name} needs '{key}'; add it, such as {key}: {example}");
        return Has(key);
    }

    public Section? Child(string key, string[] keys) => this[key] is { } node ? new Section($"'{key}'", PlaceOf(key), node, keys, problems) : null;

    public IReadOnlyList<Pair> Pairs(string key, string example) => Pairs(this[key], $"'{key}'", example, problems);

    public List<Definition> Definitions(string key, string example) => [.. Pairs(key, example).Select(pair => new Definition(pair.Key.Text, Formula(pair, problems)))];

    public SourceText? Text(string key) => pairs.TryGetValue(key, out Pair? pair) ? Text(pair, problems) : null;

    public Formula? Formula(string key) => pairs.TryGetValue(key, out Pair? pair) ? Formula(pair, problems) : null;

    public double? Number(string key) => Formula(key) is { } formula ? Binder.Number(formula, problems) : null;

    /// <summary>The column of a table that a key names.</summary>
    public WantedColumn? Column(string key) => Text(key) is { } name ? new WantedColumn(name.Text, key, name.Place) : null;

    public WantedColumn Column(string key, string usual) => Column(key) ?? new WantedColumn(usual, key, null);

    /// <summary>One of a few words.</summary>
    public string? Choice(string key, params string[] words)
    {
        SourceText? text = Text(key);
        if (text is null || words.Contains(text.Text))
            return text?.Text;

        IEnumerable<string> named = words.Where(word => word.Length > 1);
        problems.Add(Code.WrongKindOfValue, text.Place, $"'{key}' cannot be {Wording.Quote(text.Text)}; {Wording.Suggest(text.Text, named, $"write {string.Join(" or ", named)}")}");
        return null;
    }

    /// <summary>A list of names or ids. A single one needs no brackets.</summary>
    public List<SourceText>? List(string key)
    {
        if (!pairs.TryGetValue(key, out Pair? pair))
            return null;

        IReadOnlyList<Node> items = pair.Value is Sequence sequence ? sequence.Items : pair.Value is Scalar { IsMissing: true } ? [] : [pair.Value];
        foreach (Node item in items.Where(item => item is not Scalar))
            problems.Add(Code.WrongKindOfValue, item.Place, $"'{key}' takes a list of names, such as [a, b]; put quotes round one that holds brackets or ': '");
        return [.. items.OfType<Scalar>().Select(item => item.Text)];
    }

    /// <summary>Reports each of these keys that is here, since it would have no effect.</summary>
    public void Forbid(string reason, params string[] keys)
    {
        foreach (string key in keys.Where(Has))
            problems.Add(Code.ConflictingKeys, PlaceOf(key), $"'{key}' {reason}; remove it");
    }

    private static string? Hint(string key) => key.Contains(':') ? "put a space after the colon" : key.Contains('=') ? "write name: value, with a colon" : null;
}
