namespace Brote.Errors;

/// <summary>A piece of the user's text that can say where each of its characters came from.</summary>
internal sealed class SourceText(string text, Func<int, Place> locate)
{
    public string Text { get; } = text;

    public Place Place => locate(0);

    /// <summary>Text from a flag or a call, which <paramref name="label"/> names.</summary>
    public static SourceText From(string label, string text) => new(text, offset => new Place(label, Excerpt: text, Caret: offset));

    public Place At(int offset) => locate(offset);

    /// <summary>The characters from <paramref name="start"/> up to <paramref name="end"/>, less the space around them.</summary>
    public SourceText Slice(int start, int end)
    {
        ReadOnlySpan<char> part = Text.AsSpan(start..end);
        int first = end - part.TrimStart().Length;
        return new SourceText(part.Trim().ToString(), offset => locate(first + offset));
    }

    public override string ToString() => Text;
}
