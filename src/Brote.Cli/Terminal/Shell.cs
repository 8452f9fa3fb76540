namespace Brote.Cli.Terminal;

internal static class Shell
{
    /// <summary>Text as one word of a POSIX command line, in which nothing is run or expanded.</summary>
    public static string Word(string text) =>
        text.Length > 0 && text.All(c => char.IsLetterOrDigit(c) || c is '.' or '/' or '-' or '_' or '=' || c == Path.DirectorySeparatorChar) ? text : $"'{text.Replace("'", "'\\''")}'";
}
