using Brote.Errors;
using Brote.Numerics;
using static System.Runtime.InteropServices.CollectionsMarshal;

namespace Brote.Models;

/// <summary>What the numbers in a table of links are.</summary>
internal enum LinkKind
{
    Shares,
    Commuters,
    Rates,
    Contacts,
}

/// <summary>Gathers links between patches or groups by their ids, checks them and makes their matrix. The row is always "from".</summary>
/// <param name="kind">What the numbers are.</param>
/// <param name="strata">The patches or groups that the ids name.</param>
/// <param name="skipUnknown">Leaves out, and reports, links with an id that the table lacks.</param>
/// <param name="placeOf">The place of a field, from the row and column that came with it.</param>
/// <param name="problems">Takes the mistakes and warnings.</param>
/// <param name="capacity">How many links to expect.</param>
internal sealed class LinkList(LinkKind kind, Strata strata, bool skipUnknown, Func<int, int, Place> placeOf, Problems problems, int capacity = 0)
{
    private const double DiagonalTolerance = 1e-3;

    private readonly List<int> sources = new(capacity), targets = new(capacity);
    private readonly List<double> values = new(capacity);
    private readonly double[] leaving = new double[strata.Count];
    private readonly double?[] staying = new double?[strata.Count];
    private readonly (int Row, int Column)[] largestField = new (int, int)[strata.Count], diagonalField = new (int, int)[strata.Count];
    private readonly double[] largest = new double[strata.Count];
    private readonly HashSet<string> unknown = [];
    private readonly Dictionary<int, double> unlisted = [];
    private Place? firstSkipped;
    private double skipped;
    private int skippedLinks;

    /// <summary>The sum of every value given, for <c>check</c> to show.</summary>
    public double Total { get; private set; }

    /// <summary>The row of an id in its table, or −1 after noting that it has none.</summary>
    public int Find(ReadOnlySpan<char> id, int row, int column)
    {
        if (strata.Find(id) is >= 0 and int found)
            return found;

        // Stripped zeros are never skipped: that would quietly drop a tenth of a country's links.
        string text = id.ToString();
        if (!unknown.Add(text) || unknown.Count > 10_000)
            return -1;
        if (text.Length == 0)
            problems.Add(Code.InvalidId, placeOf(row, column), $"this link has no {strata.Noun} id; fill the cell in, or remove the row");
        else if (skipUnknown && strata.FindMangled(text) is null)
            firstSkipped ??= placeOf(row, column);
        else
            problems.Add(Code.UnknownId, placeOf(row, column), strata.ExplainUnknown(text, $"add it to the {strata.Noun} table, or add 'unknown: skip' to leave its links out"));
        return -1;
    }

    public void Add(int from, int to, double value, int row, int column)
    {
        Total += value;
        if (from < 0 || to < 0)
        {
            (skipped, skippedLinks) = (skipped + value, skippedLinks + (value != 0 ? 1 : 0));

            // Time spent in a place that is left out counts as spent at home.
            if (from >= 0 && kind == LinkKind.Shares)
                unlisted[from] = unlisted.GetValueOrDefault(from) + value;
        }
        else if (from == to && kind == LinkKind.Rates)
        {
            // A move that ends where it began changes nothing, and a generator matrix has minus the row's sum there.
        }
        else if (!(value >= 0 && double.IsFinite(value)))
        {
            problems.Add(Code.ValueOutOfRange, placeOf(row, column), $"the link from {Name(from)} to {Name(to)} is {Wording.Number(value)}; it must be 0 or more");
        }
        else if (from == to && kind != LinkKind.Contacts)
        {
            (staying[from], diagonalField[from]) = (staying[from].GetValueOrDefault() + value, (row, column));
        }
        else if (value > 0)
        {
            sources.Add(from);
            targets.Add(to);
            values.Add(value);
            leaving[from] += value;
            if (value > largest[from])
                (largest[from], largestField[from]) = (value, (row, column));
        }
    }

    /// <summary>The matrix, with commuters as shares of their home's population.</summary>
    /// <param name="away">The section's <c>away</c> if that is a plain number: a stated share at home may allow for it.</param>
    public SparseMatrix Finish(double away = 1)
    {
        if (firstSkipped is not null)
        {
            problems.Add(Code.LinksSkipped, firstSkipped, $"left out {Wording.Count(skippedLinks, "link")} with {Wording.Count(unknown.Count, "unknown id")} ({Wording.List(unknown, 5)}), "
                + $"holding {Wording.Number(skipped)} of the table's total of {Wording.Number(Total)}");
        }

        for (int row = 0; row < strata.Count; row++)
        {
            if (kind == LinkKind.Commuters)
                CheckCommuters(row);
            else if (kind == LinkKind.Shares && (skipUnknown || unknown.Count == 0))
                CheckShares(row, away);
        }

        for (int k = 0; kind == LinkKind.Commuters && k < values.Count; k++)
            values[k] /= strata.Population[sources[k]];
        return SparseMatrix.FromEntries(strata.Count, AsSpan(sources), AsSpan(targets), AsSpan(values));
    }

    private void CheckCommuters(int patch)
    {
        if (leaving[patch] > strata.Population[patch] * (1 + 1e-12))
        {
            problems.Add(Code.InvalidResidence, placeOf(largestField[patch].Row, largestField[patch].Column),
                $"{Wording.Number(leaving[patch])} commuters leave {Name(patch)}, which has {Wording.Number(strata.Population[patch])} residents; "
                + "check the counts, and that 'from' is where they live");
        }
    }

    private void CheckShares(int patch, double away)
    {
        double elsewhere = leaving[patch] + unlisted.GetValueOrDefault(patch);
        if (staying[patch] is { } home && Math.Min(Math.Abs(1 - elsewhere - home), Math.Abs(1 - away * elsewhere - home)) > DiagonalTolerance + 1e-12)
        {
            problems.Add(Code.InvalidResidence, placeOf(diagonalField[patch].Row, diagonalField[patch].Column),
                $"the shares from {Name(patch)} add up to {Wording.Number(elsewhere + home)}, not 1; "
                + "make each row, which is 'from', add up to 1, or leave the share at home blank");
        }
    }

    private string Name(int row) => Wording.Quote(strata.Ids[row]);
}
