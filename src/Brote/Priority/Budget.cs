using Brote.Errors;
using Brote.Models;

namespace Brote.Priority;

/// <summary>What each patch costs, and how much there is. Every choice goes on until no other patch fits.</summary>
internal sealed class Budget
{
    private readonly double total;

    /// <exception cref="InputException">The costs are negative or not numbers, or the budget is too small or too large.</exception>
    public Budget(Strata patches, double amount, string? column)
    {
        (total, Costs, var place) = (amount, column is null ? Numerics.Spans.Filled(patches.Count, 1) : Read(patches, column), new Place("--budget"));
        if (column is null && !(amount >= 1 && amount <= patches.Count && double.IsInteger(amount)))
            throw new InputException(Code.ValueOutOfRange, place, $"the budget is {Wording.Number(amount)}; it is a number of patches from 1 to {patches.Count}, unless --cost names a column for its units");
        if (!(amount >= Costs.Min() && amount <= Costs.Sum() * (1 + 1e-12)))
            throw new InputException(Code.ValueOutOfRange, place, $"the budget is {Wording.Number(amount)}; it must be from {Wording.Number(Costs.Min())}, the cost of the cheapest patch, to {Wording.Number(Costs.Sum())}, that of them all");
    }

    public double[] Costs { get; }

    public bool IsEven => Costs.Min() == Costs.Max();

    /// <summary>Those of some patches that could be added to a set.</summary>
    public IEnumerable<int> Fitting(int[] set, IEnumerable<int> patches)
    {
        double left = Left(set);
        return patches.Where(patch => Costs[patch] <= left && !set.Contains(patch));
    }

    /// <summary>Goes down a ranking, taking each patch that still fits.</summary>
    public int[] Take(IEnumerable<int> ranking)
    {
        double left = Left([]);
        return [.. ranking.Distinct().Where(patch => Costs[patch] <= left && (left -= Costs[patch]) >= 0)];
    }

    /// <summary>Every full choice, or null if there are more than so many.</summary>
    public List<int[]>? All(int most)
    {
        (List<int[]> found, var pending, IEnumerable<int> all) = ([], new Stack<int[]>([[]]), Enumerable.Range(0, Costs.Length));
        for (int looks = 0; pending.TryPop(out int[]? set); looks++)
        {
            int[] more = [.. Fitting(set, all)];
            if (more.Length == 0)
                found.Add(set);
            if (found.Count > most || looks + pending.Count > 20 * most)
                return null;
            foreach (int patch in more.Where(patch => set.Length == 0 || patch > set[^1]).Reverse())
                pending.Push([.. set, patch]);
        }

        return found;
    }

    private static double[] Read(Strata patches, string name)
    {
        Column? column = patches.Columns.FirstOrDefault(each => each.Name == name);
        IEnumerable<string> names = patches.Columns.Where(each => each.Values is not null).Select(each => each.Name).Prepend("population").Distinct();
        double[] costs = name == "population" ? patches.Population : column?.Values ?? throw (column is { Mistakes.Count: > 0 } ? new InputException(column.Mistakes)
            : new InputException(Code.UnknownName, new Place("--cost"), $"the patches have no column of numbers {Wording.Quote(name)}; {Wording.Suggest(name, names, $"they have {Wording.List(names)}")}"));
        return Array.FindIndex(costs, cost => !(cost >= 0 && double.IsFinite(cost))) is >= 0 and int row
            ? throw new InputException(Code.ValueOutOfRange, patches.PlaceOf(row), $"the cost of {Wording.Quote(patches.Ids[row])} is {Wording.Number(costs[row])}; it must be 0 or more")
            : costs;
    }

    private double Left(int[] set) => total * (1 + 1e-12) - set.Sum(patch => Costs[patch]);
}
