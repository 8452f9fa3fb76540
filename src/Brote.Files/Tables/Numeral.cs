using System.Globalization;
using Brote.Expressions;

namespace Brote.Files.Tables;

/// <summary>One number as people write it.</summary>
internal static class Numeral
{
    private const int Longest = 400;

    /// <summary>Whether the text is a number with either decimal mark.</summary>
    public static bool Fits(ReadOnlySpan<char> text) => TryRead(text, '.', out _) || TryRead(text, ',', out _);

    /// <summary>Reads a number whose decimal mark is <paramref name="mark"/>.</summary>
    /// <remarks>The other of point and comma, a space or an apostrophe may group the thousands, but only in whole threes. A final % divides by 100.</remarks>
    public static bool TryRead(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        if (text.Length is 0 or > Longest)
            return false;
        if (TryReadShort(text, mark, out value))
            return true;

        bool percent = text[^1] == '%';
        text = percent ? text[..^1].TrimEnd() : text;
        Span<char> plain = stackalloc char[text.Length + 3];
        int length = 0, digits = 0;
        bool inWholePart = true;
        char grouping = '\0';
        foreach (char typed in text)
        {
            char c = typed == '’' ? '\'' : Typography.Plain(typed);
            if (c != mark && c is '.' or ',' or ' ' or '\'')
            {
                if (!inWholePart || (grouping == '\0' ? digits is 0 or > 3 || plain[length - digits] == '0' : c != grouping || digits != 3))
                    return false;
                (grouping, digits) = (c, 0);
                continue;
            }

            if (inWholePart && (c == mark || c is 'e' or 'E') && grouping != '\0' && (digits != 3 || c != mark))
                return false;
            if (c != mark && c is not ((>= '0' and <= '9') or '+' or '-' or 'e' or 'E'))
                return false;
            inWholePart &= c != mark && c is not ('e' or 'E');
            digits += inWholePart && char.IsAsciiDigit(c) ? 1 : 0;
            plain[length++] = c == mark ? '.' : c;
        }

        (percent ? "e-2" : "").CopyTo(plain[length..]);
        return (grouping == '\0' || digits == 3)
            && double.TryParse(plain[..(length + (percent ? 3 : 0))], NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }

    /// <summary>Up to 15 digits and a mark: both they and the power of ten are exact, so one division rounds correctly.</summary>
    private static bool TryReadShort(ReadOnlySpan<char> text, char mark, out double value)
    {
        (long digits, long power, value) = (0, 0, 0);
        if (text.Length > 15 || text is ['.' or ','])
            return false;

        foreach (char c in text)
        {
            if (char.IsAsciiDigit(c))
                (digits, power) = (10 * digits + (c - '0'), 10 * power);
            else if (c == mark && power == 0)
                power = 1;
            else
                return false;
        }

        value = (double)digits / Math.Max(power, 1);
        return true;
    }
}
