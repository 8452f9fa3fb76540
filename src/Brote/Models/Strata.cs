using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>A column of a patch or group table. One that cannot be read as numbers is a mistake only if the model uses it.</summary>
/// <param name="Name">Its header.</param>
/// <param name="Place">Where the header is.</param>
/// <param name="Values">The numbers, or null.</param>
/// <param name="Mistakes">Why there are none.</param>
/// <param name="IsText">True if it holds no number at all, and so lays no claim to its name.</param>
internal sealed record Column(string Name, Place Place, double[]? Values, IReadOnlyList<Diagnostic> Mistakes, bool IsText = false);

/// <summary>The patches or the groups: their ids, populations and other columns.</summary>
internal sealed class Strata
{
    private readonly Dictionary<string, int> index = [];
    private Dictionary<string, string>? loosely;

    /// <param name="noun">"patch" or "group".</param>
    /// <param name="ids">The ids, in the table's order.</param>
    /// <param name="population">The people in each.</param>
    /// <param name="columns">Every column but that of the ids.</param>
    /// <param name="placeOf">The place of a row's id or, given true, of its population.</param>
    /// <param name="problems">Takes empty and repeated ids and negative populations.</param>
    public Strata(string noun, string[] ids, double[] population, IReadOnlyList<Column> columns, Func<int, bool, Place> placeOf, Problems problems)
    {
        (Noun, Ids, Population, Columns, PlaceOf) = (noun, Array.ConvertAll(ids, Accents.Compose), population, columns, row => placeOf(row, false));
        for (int row = 0; row < ids.Length; row++)
        {
            string id = Ids[row];
            if (id.Length == 0)
                problems.Add(Code.InvalidId, PlaceOf(row), $"this {noun} has no id; give it one, or remove the row");
            else if (id.Any(Wording.IsControl))
                problems.Add(Code.InvalidId, PlaceOf(row), $"the id {Wording.Quote(id)} holds a line break or a control code; remove it");
            else if (!index.TryAdd(id, row))
                problems.Add(Code.InvalidId, PlaceOf(row), $"the {noun} {Wording.Quote(id)} is listed twice; give each {noun} one row and an id of its own");

            if (!(population[row] >= 0 && double.IsFinite(population[row])))
                problems.Add(Code.ValueOutOfRange, placeOf(row, true), $"the population of {Wording.Quote(id)} is {Wording.Number(population[row])}; it must be 0 or more");
        }
    }

    public string Noun { get; }

    public string[] Ids { get; }

    public double[] Population { get; }

    public IReadOnlyList<Column> Columns { get; }

    public Func<int, Place> PlaceOf { get; }

    /// <summary>Each row's name for display, where the table has them.</summary>
    public string[]? Names { get; init; }

    public Column? Latitude { get; init; }

    public Column? Longitude { get; init; }

    public int Count => Ids.Length;

    /// <summary>The row with this id, or −1.</summary>
    public int Find(string id) => index.GetValueOrDefault(Accents.Compose(id), -1);

    /// <summary>The same as <see cref="Find(string)"/>, without making a string in the usual case.</summary>
    public int Find(ReadOnlySpan<char> id) => index.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(id, out int row) ? row : Find(id.ToString());

    /// <summary>The known id that a spreadsheet could have turned into this unknown one, or this into.</summary>
    public string? FindMangled(string id) =>
        (loosely ??= Ids.DistinctBy(AsNumber).ToDictionary(AsNumber)).GetValueOrDefault(AsNumber(id));

    /// <summary>The message for an id that is not here.</summary>
    public string ExplainUnknown(string id, string otherwise)
    {
        string remedy = FindMangled(id) switch
        {
            { } known when known.Contains('.') || id.Contains('.') =>
                $"the {Noun} table has {Wording.Quote(known)}: a spreadsheet has turned the ids of one table into numbers; store both as text",
            { } known when known.Length > id.Length =>
                $"the {Noun} table has {Wording.Quote(known)}: the leading zeros have been stripped here, as spreadsheets do; store the ids as text",
            { } known =>
                $"the {Noun} table has {Wording.Quote(known)}: the leading zeros have been stripped there, as spreadsheets do; store its ids as text",
            null when Names is not null && Array.IndexOf(Names, Accents.Compose(id)) is >= 0 and int row => $"that is a name; use its id, {Wording.Quote(Ids[row])}",
            null => id.All(char.IsAsciiDigit) ? otherwise : Wording.Suggest(id, Ids, otherwise),
        };
        return $"unknown {Noun} {Wording.Quote(id)}; {remedy}";
    }

    private static string AsNumber(string id) =>
        (id.EndsWith(".0", StringComparison.Ordinal) ? id[..^2] : id) is var digits && digits.All(char.IsAsciiDigit) ? digits.TrimStart('0') : id;
}
