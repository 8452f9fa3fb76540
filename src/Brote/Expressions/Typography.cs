using System.Globalization;

namespace Brote.Expressions;

/// <summary>What counts as a name, and the plain forms of the signs that come with pasting from a paper.</summary>
internal static class Typography
{
    public static bool StartsName(char c) => char.IsLetter(c) || c == '_' || char.IsSurrogate(c);

    public static bool ContinuesName(char c) =>
        StartsName(c) || char.IsAsciiDigit(c) || c is >= '₀' and <= '₉'
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    public static bool IsName(string text)
    {
        foreach (char c in text)
        {
            if (!ContinuesName(c))
                return false;
        }

        return text.Length > 0 && StartsName(text[0]);
    }

    /// <summary>One spelling for a name. The micro sign, which is on keyboards, is the letter mu.</summary>
    public static string Name(string text) => Accents.Compose(text).Replace('\u00b5', '\u03bc');

    /// <summary>Replaces each typeset sign by its plain one, leaving every character at its offset.</summary>
    public static string PlainSigns(string text) => string.Create(text.Length, text, static (plain, typeset) =>
    {
        for (int i = 0; i < plain.Length; i++)
            plain[i] = Plain(typeset[i]);
    });

    public static char Plain(char c) => c switch
    {
        '−' or '–' or '—' or '‐' or '‑' => '-',
        '×' or '·' or '⋅' or '∗' or '∙' => '*',
        '÷' or '∕' or '⁄' => '/',
        '\u200b' or '\ufeff' => ' ',
        >= '！' and <= '～' => (char)(c - '！' + '!'),
        _ => char.IsWhiteSpace(c) ? ' ' : c,
    };
}
