using Brote.Errors;

namespace Brote.Files.Tables;

/// <summary>Keeps a row of totals from being taken for a patch or a group.</summary>
internal static class Totals
{
    private static readonly string[] FirstWords = ["total", "totals", "totales", "totais", "subtotal", "subtotales"];

    // Soma and Suma are towns, so these count only where the sum agrees.
    private static readonly string[] WholeLabels = ["sum", "suma", "soma", "all", "todos", "todas", "ambos", "both", "overall", "nacional", "national"];

    /// <summary>True for "Total", "TOTAL:", "Total nacional" and "Grand total", but not for Totalán.</summary>
    public static bool IsLabel(ReadOnlySpan<char> text) =>
        text.Contains("tota", StringComparison.OrdinalIgnoreCase) && text.ToString().ToLowerInvariant().Split([' ', ':', '*', '(', ')', '_', '-'], StringSplitOptions.RemoveEmptyEntries) is var words
        && (FirstWords.Contains(words[0]) || words is [_, "total"]);

    /// <summary>Takes a row of totals out of the table and out of its populations, or reports one that cannot be told from a place.</summary>
    public static double[] Remove(Table table, int idColumn, double[] people, string noun, Problems problems)
    {
        Grid grid = table.Grid;
        if (people.Length < 2 || grid.Inline is not null || table.Options.SkipTotals == false)
            return people;

        // A label counts in the id or in the first few columns, but not where most rows have it, as in a column "Sex" that says "Total".
        int[] labelColumns = [.. Enumerable.Range(0, Math.Min(table.Headers.Length, 8)).Append(idColumn)
            .Where(column => 2 * table.Rows.Count(row => IsLabel(grid.Span(row, column))) is > 0 and int twice && twice <= people.Length)];
        bool[] dropped = [.. table.Rows.Select(row => labelColumns.Any(column => IsLabel(grid.Span(row, column))))];
        double sum = people.Where((_, k) => !dropped[k]).Sum();
        for (int k = 0; k < people.Length; k++)
        {
            int row = table.Rows[k];
            if (dropped[k] && table.Options.SkipTotals is null && Math.Abs(people[k] - sum) > 1e-3 * sum)
            {
                problems.Add(Code.TotalsRow, grid.PlaceOf(row, idColumn), $"this looks like a row of totals, but it has {Wording.Number(people[k])} people and the other rows add up to {Wording.Number(sum)}; "
                    + $"remove it, or add 'totals: skip' beside the table, or 'totals: keep' if it is a {noun}");
            }
            else if (!dropped[k] && (k == 0 || k == people.Length - 1) && people[k] > 0 && Math.Abs(2 * people[k] - sum) <= (people.Length > 2 ? 5e-4 : 1e-12) * sum)
            {
                dropped[k] = IsUnlabelledTotal(table, row, idColumn, people, noun, problems);
            }
        }

        foreach (int row in table.Rows.Where((_, k) => dropped[k]))
            table.Skip(row, "of totals");
        int[] kept = [.. table.Rows.Where((_, k) => !dropped[k])];
        table.Rows.Clear();
        table.Rows.AddRange(kept);
        return [.. people.Where((_, k) => !dropped[k])];
    }

    /// <summary>Judges a first or last row whose population is, to 0.1 %, that of all the others, as a country's is above its provinces.</summary>
    private static bool IsUnlabelledTotal(Table table, int row, int idColumn, double[] people, string noun, Problems problems)
    {
        string id = table.Grid.Text(row, idColumn);
        if (id.Length == 0 || WholeLabels.Contains(id.ToLowerInvariant().Split(' ')[0]) || (people.Length > 2 && table.Options.SkipTotals == true))
            return true;

        // Round numbers, as in made-up tables, add up by chance.
        double unit = Math.Pow(10, Math.Floor(Math.Log10(people.Max())) - 1);
        bool round = Array.TrueForAll(people, number => Math.Abs(number / unit - Math.Round(number / unit)) < 1e-9);
        if (people.Length > 2)
        {
            problems.Add(round ? Code.PossibleTotal : Code.TotalsRow, table.Grid.PlaceOf(row, idColumn), $"{Wording.Quote(id)} has as many people as all the other rows together; "
                + $"add 'totals: skip' beside the table if it is their total, or 'totals: keep' if it is a {noun}");
        }

        return false;
    }
}
