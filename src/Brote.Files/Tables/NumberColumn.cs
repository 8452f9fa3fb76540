using Brote.Errors;

namespace Brote.Files.Tables;

/// <summary>Decides, for a whole column or block of cells, which of point and comma is the decimal mark.</summary>
/// <remarks>
/// Most columns decide for themselves: 0.5, 1.25 and 1.234.567 each fit one mark only. When all that a column has is like
/// 1.234, which fits both, the rest of the table may settle it. If it does not, that is an error.
/// </remarks>
internal sealed class NumberColumn
{
    private readonly Table table;
    private readonly int[] columns;

    // The first cell that fits only a decimal point, only a decimal comma, and both with different values.
    private readonly (int Row, int Column)? onlyPoint, onlyComma, either;
    private readonly bool hasLongWhole, hasHundreds, hasWhole, hasTrailingZero, allEndInZeros = true;

    public NumberColumn(Table table, params int[] columns)
    {
        (this.table, this.columns) = (table, columns);
        foreach (int row in table.Rows)
        {
            foreach (int column in columns)
            {
                ReadOnlySpan<char> text = table.Grid.IsNumber(row, column) ? [] : table.Grid.Span(row, column);
                if (!text.ContainsAny(".,．，"))
                {
                    int digits = text.ContainsAnyExceptInRange('0', '9') ? 0 : text.Length;
                    (hasWhole, hasHundreds, hasLongWhole) = (hasWhole || digits > 0, hasHundreds || digits > 2, hasLongWhole || digits > 4);
                }
                else if (text.Contains(',') || onlyPoint is null || text.Count('.') > 1)
                {
                    (bool point, bool comma) = (Numeral.TryRead(text, '.', out _), Numeral.TryRead(text, ',', out _));
                    (point && comma ? ref either : ref point ? ref onlyPoint : ref onlyComma) ??= point || comma ? (row, column) : null;
                    (hasTrailingZero, allEndInZeros) = (hasTrailingZero || text[^1] == '0', allEndInZeros && text.EndsWith("000"));
                }
            }
        }
    }

    /// <summary>The decimal mark, if the cells themselves show it.</summary>
    private char? Shown => onlyPoint is null == onlyComma is null ? null : onlyPoint is null ? ',' : '.';

    /// <summary>The decimal mark, or null after reporting why it cannot be told.</summary>
    /// <param name="counts">The numbers count people, so three decimals are more likely a thousand.</param>
    /// <param name="problems">Takes the mistake.</param>
    public char? Mark(bool counts, Problems problems)
    {
        if (table.Options.Decimal is { } stated)
            return stated;
        if (onlyPoint is { } point && onlyComma is { } comma)
        {
            ((int row, int column), (int firstRow, int firstColumn)) = point.Row > comma.Row ? (point, comma) : (comma, point);
            problems.Add(Code.AmbiguousNumber, table.Grid.PlaceOf(row, column), $"{Wording.Quote(table.Grid.Text(row, column))} does not use points and commas as "
                + $"{Wording.Quote(table.Grid.Text(firstRow, firstColumn))} on line {table.Grid.Line(firstRow)} does; use one decimal mark in the whole column");
            return null;
        }

        if (Shown is not null || either is not { } doubtful)
            return Shown ?? '.';

        string text = table.Grid.Text(doubtful.Row, doubtful.Column);
        char written = text.Contains(',') ? ',' : '.';
        if (Settle(written, counts) is { } mark)
            return mark;

        (string asDecimal, string asThousands) = written == '.' ? ("point", "comma") : ("comma", "point");
        problems.Add(Code.AmbiguousNumber, table.Grid.PlaceOf(doubtful.Row, doubtful.Column), $"{Wording.Quote(text)} could have a decimal {asDecimal} or a thousands mark; "
            + $"add 'decimal: {asDecimal}' beside the table if it is {text.Replace(',', '.')}, or 'decimal: {asThousands}' if it is {text.Replace(written.ToString(), "")}");
        return null;
    }

    /// <summary>The decimal mark that the rest of the table implies for cells written with this mark.</summary>
    private char? Settle(char written, bool counts)
    {
        List<NumberColumn> others = [.. Enumerable.Range(0, table.Headers.Length).Except(columns).Except(table.IdColumns).Select(table.Survey)];
        char[] shown = [.. others.Select(other => other.Shown).OfType<char>().Distinct()];
        bool commaSeparated = table.Grid.Separator == ',';
        char? usual = shown.Length == 1 ? shown[0] : shown.Length == 0 && commaSeparated ? '.' : null;

        // Numbers with decimals are written either all to three places or without trailing zeros: 15.000 beside 900 is neither.
        if (counts || hasHundreds || allEndInZeros || (hasWhole && hasTrailingZero))
            return usual != written ? usual : null;

        bool groupsThousands = table.CountColumn is not { } people || !table.Survey(people).hasLongWhole;
        return (!groupsThousands && written == (table.Grid.Separator == ';' ? ',' : '.')) || usual == written ? written : null;
    }
}
