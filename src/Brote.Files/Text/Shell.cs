using System.Text.RegularExpressions;

namespace Brote.Files.Text;

internal static partial class Shell
{
    /// <summary>Text as one word of a POSIX command line, in which nothing is run or expanded.</summary>
    public static string Word(string text) =>
        text.Length > 0 && text.All(c => char.IsLetterOrDigit(c) || c is '.' or '/' or '-' or '_' or '=' || c == Path.DirectorySeparatorChar) ? text : $"'{text.Replace("'", "'\\''")}'";

    /// <summary>The words of a line, with its quotes taken off and nothing expanded. Null if a quote is not closed.</summary>
    public static string[]? Split(string line) => Words().Replace(line, "").Trim().Length > 0 ? null
        : [.. Words().Matches(line).Select(word => string.Concat(word.Groups["part"].Captures.Select(part => part.Value)))];

    [GeneratedRegex("""(?:'(?<part>[^']*)'|"(?<part>[^"]*)"|(?<part>[^\s'"]))+""")]
    private static partial Regex Words();
}
