using Brote.Errors;

namespace Brote.Files.Yaml;

/// <summary>A value in a YAML file, with where it starts.</summary>
internal abstract class Node(Document document, int start)
{
    public Document Document { get; } = document;

    public int Start { get; } = start;

    public Place Place => Document.PlaceOf(Start);

    /// <summary>The nodes in it, with each alias counted as all that it stands for.</summary>
    public long Size { get; init; } = 1;
}

/// <summary>Text. Nothing is made a number or a boolean here, so <c>NO</c> and <c>01001</c> survive.</summary>
internal sealed class Scalar(Document document, int start, int end, string value, bool isPlain) : Node(document, start)
{
    public string Value { get; } = value;

    public int End { get; } = end;

    public bool IsPlain { get; } = isPlain;

    /// <summary>True where a key has nothing after it.</summary>
    public bool IsMissing => IsPlain && Value is "" or "~" or "null";

    public SourceText Text => Document.Locate(Value, Start, End);
}

internal sealed class Sequence(Document document, int start, List<Node> items) : Node(document, start)
{
    public IReadOnlyList<Node> Items { get; } = items;
}

internal sealed class Mapping(Document document, int start, List<Pair> pairs) : Node(document, start)
{
    public IReadOnlyList<Pair> Pairs { get; } = pairs;
}

internal sealed record Pair(Scalar Key, Node Value);
