using System.Globalization;
using System.Text;

namespace Brote.Errors;

/// <summary>How names and numbers are written in messages.</summary>
internal static class Wording
{
    private const int LongestQuote = 80;

    /// <summary>Spells out whatever could steer a terminal or start a new line.</summary>
    public static string Printable(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            if (c is '\t' or '\n' or '\r')
                safe.Append(' ');
            else if (IsControl(c))
                safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}");
            else
                safe.Append(c);
        }

        return safe.ToString();
    }

    /// <summary>Control codes, line separators and the marks that reverse the direction of text.</summary>
    public static bool IsControl(char c) => char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');

    public static string Quote(ReadOnlySpan<char> text) => text.Length > LongestQuote ? $"'{text[..LongestQuote]}...'" : $"'{text}'";

    public static string Number(double value) =>
        double.IsNaN(value) ? "not a number"
        : double.IsInfinity(value) ? (value < 0 ? "minus infinity" : "infinite")
        : (value + 0.0).ToString("G10", CultureInfo.InvariantCulture).Replace('E', 'e');

    /// <summary>A positive number cut to three digits, so that a limit as written is within the limit.</summary>
    public static string RoundedDown(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 2);
        return Number(Math.Floor(value / unit * (1 + 1e-14)) * unit);
    }

    public static string Count(double count, string noun, string? plural = null) =>
        count.ToString("#,0.##", CultureInfo.InvariantCulture) + " " + (count == 1 ? noun : plural ?? noun + "s");

    public static string List(IEnumerable<string> names, int most = 12)
    {
        List<string> shown = [.. names.Take(most + 1)];
        return shown.Count > most ? string.Join(", ", shown.Take(most)) + ", ..." : string.Join(", ", shown);
    }

    /// <summary>The end of a message about an unknown name: the nearest known one, or else <paramref name="otherwise"/>.</summary>
    public static string Suggest(string name, IEnumerable<string> known, string otherwise) =>
        Nearest(name, known) is { } nearest ? $"did you mean {Quote(nearest)}?" : otherwise;

    public static string? Nearest(string name, IEnumerable<string> known)
    {
        // Enough for any real table, and it bounds the time spent on a file of nothing but mistakes.
        const int MostCandidates = 5000;
        string? nearest = null;
        int least = name.Length > LongestQuote ? 0 : Math.Min(3, (name.Length + 1) / 3) + 1;
        foreach (string candidate in known.Take(MostCandidates))
        {
            if (candidate != name && Math.Abs(candidate.Length - name.Length) < least && Distance(name, candidate) is var distance && distance < least)
                (nearest, least) = (candidate, distance);
        }

        return nearest;
    }

    /// <summary>Edits from one word to the other, whatever their case. Swapping two neighbours is one edit.</summary>
    private static int Distance(string first, string second)
    {
        string a = first.ToUpperInvariant(), b = second.ToUpperInvariant();
        int[] older = new int[b.Length + 1], old = new int[b.Length + 1], row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            (older, old, row) = (old, row, older);
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(old[j], row[j - 1]) + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
            }
        }

        return row[b.Length];
    }
}
