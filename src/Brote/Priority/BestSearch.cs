namespace Brote.Priority;

/// <summary>Looks for the set of patches that averts most, where there are too many sets to try.</summary>
/// <remarks>
/// <list type="number">
/// <item>Each patch of a shortlist is tried alone.</item>
/// <item>Patches are added one by one. Each time, those that gained most when last tried are tried again.</item>
/// <item>From the best set so far, or a rule's if that is better, weak members are swapped for strong outsiders while that helps.</item>
/// </list>
/// </remarks>
internal sealed class BestSearch(Effects effects, Budget budget)
{
    /// <summary>Up to this many patches, every one is tried at every turn.</summary>
    private const int FewPatches = 40;

    private const int TriedAgain = 6, Swapped = 3, MostRounds = 20;

    private readonly Dictionary<int, double> gains = [];
    private int[] ranking = [];

    private bool IsSmall => effects.Patches <= FewPatches;

    /// <param name="promise">A guess at what each patch averts alone.</param>
    /// <param name="rules">The sets that the rules choose.</param>
    public int[] Find(double[] promise, IReadOnlyList<int[]> rules)
    {
        int[] all = [.. budget.Fitting([], Enumerable.Range(0, effects.Patches))], byGain = [.. all.OrderByDescending(patch => promise[patch])];
        ranking = [.. all.OrderByDescending(patch => Worth(patch, promise[patch], byCost: true))];
        (int[] thrifty, int[] bold) = (budget.Take(ranking), budget.Take(byGain));
        int[] shortlist = IsSmall ? all : [.. thrifty.Concat(bold).Concat(ranking.Take(2 * thrifty.Length + 10)).Concat(byGain.Take(10)).Concat(rules.SelectMany(rule => rule.Take(10))).Distinct()];
        foreach ((int patch, double averted) in shortlist.Zip(effects.Averted(shortlist.Select(patch => new[] { patch }))))
            gains[patch] = averted;

        int[] best = Best([Grow([], byCost: true), .. budget.IsEven ? [] : new[] { Grow([], byCost: false) }, thrifty, bold, .. rules]);
        for (int round = 0; round < MostRounds && Best([best, .. Swaps(best)]) is var next && next != best; round++)
            best = next;
        return best;
    }

    /// <summary>The first of those that avert most.</summary>
    public int[] Best(IReadOnlyList<int[]> sets) => sets[effects.Averted(sets).Index().MaxBy(set => set.Item).Index];

    private double Worth(int patch, double gain, bool byCost) => byCost ? gain / Math.Max(budget.Costs[patch], 1e-300) : gain;

    private int[] Outsiders(int[] set, bool byCost) => [.. budget.Fitting(set, gains.Keys).OrderByDescending(patch => Worth(patch, gains[patch], byCost)).Take(IsSmall ? FewPatches : TriedAgain)];

    private int[] Filled(int[] set) => budget.Take([.. set, .. gains.Keys.OrderByDescending(patch => Worth(patch, gains[patch], byCost: true)), .. ranking]);

    private int[] Grow(int[] set, bool byCost)
    {
        while (Outsiders(set, byCost) is { Length: > 0 } tried)
        {
            (double before, int[] known) = (set.Length == 0 ? 0 : effects.Averted([set])[0], set);
            foreach ((int patch, double averted) in tried.Zip(effects.Averted(tried.Select(patch => (int[])[.. known, patch]))))
                gains[patch] = averted - before;
            set = [.. set, tried.MaxBy(patch => Worth(patch, gains[patch], byCost))];
        }

        return Filled(set);
    }

    private IEnumerable<int[]> Swaps(int[] set)
    {
        IEnumerable<int> weakest = IsSmall ? set : set.OrderBy(patch => Worth(patch, gains.GetValueOrDefault(patch), byCost: true)).Take(Swapped);
        foreach (int member in weakest)
        {
            int[] rest = [.. set.Where(patch => patch != member)];
            foreach (int outsider in Outsiders(rest, byCost: false).Where(patch => patch != member))
                yield return Filled([.. rest, outsider]);
        }

        // A dear patch may be worth several cheap ones.
        foreach (int outsider in budget.IsEven ? [] : Outsiders([], byCost: false).Except(set))
            yield return Filled([outsider, .. set.OrderByDescending(patch => Worth(patch, gains.GetValueOrDefault(patch), byCost: true))]);
    }
}
