using Brote.Errors;
using YamlDotNet.Core;
using Events = YamlDotNet.Core.Events;

namespace Brote.Files.Yaml;

/// <summary>Builds nodes from the YAML parser's events, within limits.</summary>
/// <remarks>YamlDotNet's own tree overflows the stack on deep nesting and expands aliases without bound, so it is not used.</remarks>
internal sealed class YamlReader
{
    public const int DeepestNesting = 64, MostAliasedNodes = 1_000_000;

    private readonly Document document;
    private readonly Problems problems;
    private readonly Parser parser;
    private readonly Dictionary<string, Node> anchors = [];
    private readonly Stack<int> brackets = [];
    private long aliased;
    private int reached;

    private YamlReader(Document document, Problems problems) => (this.document, this.problems, parser) = (document, problems, new Parser(new StringReader(document.Text)));

    /// <returns>The file's one document, or null if it has none.</returns>
    /// <exception cref="InputException">The text is not YAML, or passes a limit.</exception>
    public static Node? Read(Document document, Problems problems)
    {
        var reader = new YamlReader(document, problems);
        try
        {
            return reader.ReadStream();
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException or ArgumentException or FormatException or OverflowException)
        {
            throw reader.Explain(failure as YamlException);
        }
    }

    private static int Unclosed(string text) => text.AsSpan().Count('(') - text.AsSpan().Count(')');

    private Node? ReadStream()
    {
        Next();
        Node? root = null;
        while (Next() is Events.DocumentStart)
        {
            Node node = ReadNode(Next(), 0);
            if (node is not Scalar { IsMissing: true })
                root = root is null ? node : throw new InputException(Code.InvalidYaml, node.Place, "a second document starts here; a model file holds one model, so remove the '---' before this");
            Next();
        }

        return root;
    }

    private Events.ParsingEvent Next()
    {
        Events.ParsingEvent next = parser.MoveNext() ? parser.Current! : throw new InvalidOperationException();
        reached = (int)next.End.Index;
        return next;
    }

    private Node ReadNode(Events.ParsingEvent first, int depth)
    {
        int start = (int)first.Start.Index;
        if (first is Events.AnchorAlias alias)
            return Alias(alias.Value.Value, start);
        if (first is not Events.Scalar && depth == DeepestNesting)
            throw new InputException(Code.LimitExceeded, document.PlaceOf(start), $"the file nests deeper than the limit of {DeepestNesting}; a model needs five levels at most");

        bool bracketed = first is Events.SequenceStart { Style: Events.SequenceStyle.Flow } or Events.MappingStart { Style: Events.MappingStyle.Flow };
        if (bracketed)
            brackets.Push(start);
        Node node = first switch
        {
            Events.Scalar scalar => new Scalar(document, start, (int)scalar.End.Index, scalar.Value.Trim(), scalar.Style == ScalarStyle.Plain),
            Events.SequenceStart => ReadSequence(start, depth),
            Events.MappingStart => ReadMapping(start, depth, bracketed),
            _ => throw new InvalidOperationException(),
        };
        if (bracketed)
            brackets.Pop();
        if (first is Events.NodeEvent { Tag.IsEmpty: false } tagged && !tagged.Tag.Value.StartsWith("tag:yaml.org", StringComparison.Ordinal))
            problems.Add(Code.InvalidYaml, node.Place, "a value that starts with ! is a YAML tag, which a model has no use for; remove it, or put the value in quotes");
        if (first is Events.NodeEvent { Anchor.IsEmpty: false } anchored)
            anchors[anchored.Anchor.Value] = node;
        return node;
    }

    private Node Alias(string name, int start)
    {
        if (!anchors.TryGetValue(name, out Node? node))
            throw new InputException(Code.InvalidYaml, document.PlaceOf(start), $"*{name} refers to no earlier &{name}; if it is text, put it in quotes");
        if ((aliased += node.Size) > MostAliasedNodes)
            throw new InputException(Code.LimitExceeded, document.PlaceOf(start), $"the file's aliases expand past the limit of {MostAliasedNodes:#,0} nodes; put large data in a table's file");
        return node;
    }

    private Sequence ReadSequence(int start, int depth)
    {
        List<Node> items = [];
        long size = 1;
        for (Events.ParsingEvent next = Next(); next is not Events.SequenceEnd; next = Next())
        {
            items.Add(ReadNode(next, depth + 1));
            size += items[^1].Size;
        }

        return new Sequence(document, start, items) { Size = size };
    }

    private Mapping ReadMapping(int start, int depth, bool bracketed)
    {
        List<Pair> pairs = [], merged = [];
        HashSet<string> keys = [];
        long size = 1;
        for (Events.ParsingEvent next = Next(); next is not Events.MappingEnd; next = Next())
        {
            (Node keyNode, Node value) = (ReadNode(next, depth + 1), ReadNode(Next(), depth + 1));
            size += keyNode.Size + value.Size;
            if (keyNode is not Scalar key)
                problems.Add(Code.WrongKindOfValue, keyNode.Place, "a key must be plain text; put quotes round one that starts with a bracket");
            else if (key is { Value: "<<", IsPlain: true } && value is Mapping shared)
                merged.AddRange(shared.Pairs);
            else if (bracketed && value is Scalar { IsPlain: true, Value: "" } && pairs is [.., { Value: Scalar { IsPlain: true } cut } last] && IsCutAtComma(cut, key))
                pairs[^1] = last with { Value = new Scalar(document, cut.Start, key.End, document.Text[cut.Start..key.End], isPlain: true) };
            else if (!keys.Add(key.Value))
                problems.Add(Code.RepeatedKey, key.Place, $"{Wording.Quote(key.Value)} is given twice; keep one");
            else
                pairs.Add(new Pair(key, value));
        }

        pairs.InsertRange(0, merged.Where(pair => keys.Add(pair.Key.Value)).ToList());
        return new Mapping(document, start, pairs) { Size = size };
    }

    /// <summary>Within braces YAML splits <c>min(a, b)</c> and <c>0,5</c> at the comma. The first is what was meant, and the second gets a better error whole.</summary>
    private static bool IsCutAtComma(Scalar value, Scalar next) =>
        value.Value.Length < 10_000 && next.Start > value.End
        && (Unclosed(value.Value) > 0 || (next.Start == value.End + 1 && value.Value is [.., >= '0' and <= '9'] && next.Value is [>= '0' and <= '9', ..]));

    private InputException Explain(YamlException? failure)
    {
        // The parser looks ahead, so it can fail within a bracket of which it has not yet told.
        string text = document.Text;
        int at = Math.Min(text.Length, failure is null ? reached : (int)Math.Max(failure.Start.Index, failure.End.Index));
        int ahead = text.Length - text.AsSpan(Math.Min(reached, text.Length)).TrimStart(" \n:-").Length;
        int opening = brackets.TryPeek(out int open) ? open : ahead < text.Length && text[ahead] is '[' or '{' ? ahead : -1;
        if (opening >= 0 && text[opening] is '[' or '{' && (text[opening] == '[' ? ']' : '}') is var closing && text.AsSpan(opening).Count(text[opening]) > text.AsSpan(opening).Count(closing))
            return new InputException(Code.InvalidYaml, document.PlaceOf(opening), $"this '{text[opening]}' is never closed; add its '{closing}', or put quotes round text that holds brackets");

        string reason = failure?.Message ?? "";
        string remedy = text.AsSpan(Math.Max(0, at - 1)).TrimStart(" \n").StartsWith("```") ? "remove the ``` lines that came with the paste"
            : reason.Contains("quoted scalar", StringComparison.Ordinal) ? "close the quotation mark, and write a path with / or in single quotes"
            : reason.Contains("any token", StringComparison.Ordinal) ? "put quotes round a value that starts with @, ` or %"
            : opening >= 0 ? "look for a missing comma or bracket, and put quotes round text that holds one"
            : "check that keys of one level are indented alike, that each has ': ' after it, and that text which holds ': ' is in quotes";
        return new InputException(Code.InvalidYaml, document.PlaceOf(reason.Contains("quoted scalar", StringComparison.Ordinal) ? (int)failure!.Start.Index : at), $"this is not valid YAML; {remedy}");
    }
}
