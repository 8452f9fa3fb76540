using System.Globalization;
using System.Text;
using Brote.Errors;

namespace Brote.Files.Output;

/// <summary>Results as text for a person: headings, and under each value a line on what it means.</summary>
internal sealed class TextPage
{
    private const int Width = 100;

    private readonly StringBuilder text = new();

    /// <summary>Four digits, or whole people with their thousands marked.</summary>
    public static string Number(double value) => Math.Abs(value) is >= 1000 and < 1e15
        ? value.ToString("#,0", CultureInfo.InvariantCulture)
        : (value + 0.0).ToString("G4", CultureInfo.InvariantCulture).Replace('E', 'e');

    /// <summary>A share that is not quite all never reads as 100 %.</summary>
    public static string Percent(double share) => share is > 0.9995 and < 1 ? "over 99.9 %" : (100 * share).ToString("G3", CultureInfo.InvariantCulture).Replace('E', 'e') + " %";

    public void Heading(string title) => text.Append(text.Length > 0 ? "\n" : "").Append(Wording.Printable(title)).Append('\n');

    public void Item(string label, string value, params ReadOnlySpan<string?> remarks)
    {
        text.Append(Wording.Printable($"  {label}: {value}")).Append('\n');
        foreach (string? remark in remarks)
        {
            if (remark is { Length: > 0 })
                Wrap(char.ToUpperInvariant(remark[0]) + remark[1..] + ".");
        }
    }

    /// <summary>Rows with the first column to the left and the others to the right.</summary>
    public void Table(IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, Wording.Printable))];
        foreach (string[] row in cells)
            text.Append("      ").AppendJoin("  ", row.Select((cell, k) => cells.Max(other => other[k].Length) is var width && k == 0 ? cell.PadRight(width) : cell.PadLeft(width))).Append('\n');
    }

    public override string ToString() => text.ToString();

    private void Wrap(string sentence)
    {
        string line = "   ";
        foreach (string word in Wording.Printable(sentence).Replace(" %", "\0").Split(' '))
        {
            if (line.Length + word.Length >= Width)
                text.Append(line).Append('\n');
            line = $"{(line.Length + word.Length >= Width ? "   " : line)} {word.Replace("\0", " %")}";
        }

        text.Append(line).Append('\n');
    }
}
