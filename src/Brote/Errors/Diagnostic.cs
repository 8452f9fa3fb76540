using System.Text;
using Brote.Errors;

namespace Brote;

/// <summary>An error or a warning, with its code and the place that it is about.</summary>
public sealed class Diagnostic
{
    private const int ExcerptReach = 100;
    private readonly Place place;

    internal Diagnostic(Code code, Place place, string message)
    {
        Kind = code;
        this.place = place;
        Message = Wording.Printable(message);
    }

    /// <summary>The code, such as <c>B0203</c>, under which docs/errors.md explains it.</summary>
    public string Code => $"B{(int)Kind:0000}";

    /// <summary>The cause and the remedy, on one line.</summary>
    public string Message { get; }

    /// <summary>The file, or for a value given by a flag or in code, a label for it.</summary>
    public string Source => place.Source;

    /// <summary>The line, counted from 1, or 0 where there is none.</summary>
    public int Line => place.Line;

    /// <summary>The character or, in a table, the field, counted from 1, or 0 where there is none.</summary>
    public int Column => place.Column;

    /// <summary>True when the work goes on all the same.</summary>
    public bool IsWarning => (int)Kind >= 900;

    internal Code Kind { get; }

    /// <summary>The message as the command line prints it: one line, then the source with a caret under it.</summary>
    public override string ToString()
    {
        var text = new StringBuilder(Wording.Printable(Source));
        text.Append(Line > 0 ? $":{Line}" : "").Append(Column > 0 ? $":{Column}" : "");
        text.Append(IsWarning ? ": warning " : ": error ").Append(Code).Append(": ").Append(Message);
        if (place.Excerpt is { Length: > 0 } line)
        {
            int caret = Math.Clamp(place.Caret, 0, line.Length);
            int first = Math.Max(0, caret - ExcerptReach), last = Math.Min(line.Length, caret + ExcerptReach);
            string before = (first > 0 ? "..." : "") + Wording.Printable(line[first..caret]);
            text.Append("\n    ").Append(before).Append(Wording.Printable(line[caret..last])).Append(last < line.Length ? "..." : "");
            text.Append("\n    ").Append(' ', before.Length).Append('^');
        }

        return text.ToString();
    }
}
