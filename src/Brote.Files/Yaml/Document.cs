using System.Text;
using System.Text.RegularExpressions;
using Brote.Errors;

namespace Brote.Files.Yaml;

/// <summary>A model file's text, mended of what editors and word processors do to YAML, with the place of each character.</summary>
internal sealed partial class Document
{
    private readonly List<int> lineStarts = [0];

    public Document(string name, string text)
    {
        text = text.TrimStart('\ufeff').TrimEnd('\u001a').Replace("\r\n", "\n").Replace('\r', '\n').Replace('\u00a0', ' ').Replace('\u202f', ' ').Replace('\u3000', ' ');
        text = text.Contains('\t') ? WithoutTabs(text) : text;
        (Name, Text) = (name, text.AsSpan().ContainsAnyInRange('‘', '„') || text.Contains('«') ? StraightenQuotes(text) : text);
        for (int i = Text.IndexOf('\n'); i >= 0; i = Text.IndexOf('\n', i + 1))
            lineStarts.Add(i + 1);
    }

    public string Name { get; }

    public string Text { get; }

    public Place PlaceOf(int index)
    {
        const int Reach = 200;
        index = Math.Clamp(index, 0, Text.Length);
        int line = lineStarts.BinarySearch(index) is var found && found >= 0 ? found : ~found - 1;
        int start = lineStarts[line], end = line + 1 < lineStarts.Count ? lineStarts[line + 1] - 1 : Text.Length, first = Math.Max(start, index - Reach);
        return new Place(Name, line + 1, index - start + 1, Text[first..Math.Min(end, index + Reach)], index - first);
    }

    /// <summary>A scalar's value, which is the text from <paramref name="start"/> to <paramref name="end"/> less quotes, escapes and folded line breaks.</summary>
    public SourceText Locate(string value, int start, int end) => new(value, offset =>
    {
        if (end - start == value.Length)
            return PlaceOf(start + offset);

        // Each character of the value is matched to the next one like it in the text.
        int at = start < Text.Length && Text[start] is '"' or '\'' or '>' or '|' ? start + 1 : start;
        for (int k = 0; k <= offset && k < value.Length && at < end; k++)
        {
            if (!char.IsWhiteSpace(value[k]) && Text.IndexOf(value[k], at, end - at) is >= 0 and int match)
                at = k == offset ? match : match + 1;
        }

        return PlaceOf(at);
    });

    /// <summary>YAML forbids tabs as indentation. Each becomes one level of the spaces that the file uses elsewhere.</summary>
    private static string WithoutTabs(string text)
    {
        string[] lines = text.Split('\n');
        int level = lines.Where(line => line.TrimStart(' ') is [not ('\t' or '#'), ..]).Select(line => line.Length - line.TrimStart(' ').Length).Where(indent => indent > 0).DefaultIfEmpty(2).Min();
        var mended = new StringBuilder(text.Length);
        foreach (string line in lines)
        {
            int indent = line.Length - line.AsSpan().TrimStart(" \t").Length;
            mended.Append(line[..indent].Replace("\t", new string(' ', Math.Min(level, 8)))).Append(line[indent..].Replace('\t', ' ')).Append('\n');
        }

        return mended.ToString(0, mended.Length - 1);
    }

    private static string StraightenQuotes(string text) => QuotedScalar().Replace(text, match => match.Groups["curly"].Success
        ? match.Groups["before"].Value + (match.Value.Contains('\'') ? $"\"{match.Groups["curly"].Value}\"" : $"'{match.Groups["curly"].Value}'")
        : match.Value);

    /// <summary>A whole scalar in curly quotes. One in straight quotes matches too, so that nothing inside it is touched.</summary>
    [GeneratedRegex("""(?<before>(?:^|[:\[{,-]) {0,40})(?:"[^"\n]{0,2000}"|'[^'\n]{0,2000}'|(?:[“”„«](?<curly>[^“”„«»"\n]{0,2000})[”“»]|[‘’](?<curly>[^‘’"\n]{0,2000})’)(?= *(?:[:,\]}#]|$)))""", RegexOptions.Multiline)]
    private static partial Regex QuotedScalar();
}
