using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Analysis;

/// <summary>The totals that a model keeps constant, and the compartments that only count.</summary>
/// <remarks>
/// Flows and migration join the state's entries into sets. A set's total is constant if no one enters or leaves it, or if
/// its births equal its deaths at arbitrary states, as with births at mu * N.
/// </remarks>
internal sealed class Conservation
{
    private readonly FrozenModel frozen;
    private readonly int[] parents;

    public Conservation(FrozenModel frozen, Term[] rates)
    {
        (this.frozen, parents) = (frozen, [.. Enumerable.Range(0, frozen.Model.State.Length * frozen.Cells)]);
        HashSet<Term> read = [.. Walk.InOrder([.. rates, .. frozen.Mobility])];
        (Flow Flow, Term Rate)[] active = [.. frozen.Flows.Zip(rates).Where(pair => !pair.Second.IsZero)];

        // Where people are born, a compartment that no rate reads fills for ever, as one of deaths does. It stands for the outside.
        bool isOpen = active.Any(pair => pair.Flow.Source < 0);
        IsCounter = [.. frozen.Model.State.Select((x, k) => isOpen && !read.Contains(x) && !frozen.IsInfected(k) && active.All(pair => pair.Flow.Source != k) && active.Any(pair => pair.Flow.Target == k))];
        bool IsInside(int compartment) => compartment >= 0 && !IsCounter[compartment];

        for (int cell = 0; cell < frozen.Cells; cell++)
        {
            foreach ((Flow flow, _) in active.Where(pair => IsInside(pair.Flow.Source) && IsInside(pair.Flow.Target)))
                Join(flow.Source, cell, flow.Target, cell);
            for (int k = 0; k < IsCounter.Length; k++)
            {
                foreach ((int other, _) in IsInside(k) && !frozen.Mobility[k].IsZero ? frozen.Model.Migration!.Row(cell) : [])
                    Join(k, cell, k, other);
            }
        }

        (int, Term)[] crossings = [.. active.Where(pair => IsInside(pair.Flow.Source) != IsInside(pair.Flow.Target))
            .Select(pair => IsInside(pair.Flow.Target) ? (pair.Flow.Target, pair.Rate) : (pair.Flow.Source, -pair.Rate))];
        (double[] Net, double[] Gross)[] trials = crossings.Length == 0 ? [] : [Gains(0, crossings), Gains(1, crossings)];
        bool IsBalanced(IEnumerable<int> entries) => Array.TrueForAll(trials, gains => Math.Abs(entries.Sum(i => gains.Net[i])) <= 1e-12 * entries.Sum(i => gains.Gross[i]));
        ILookup<bool, int[]> joined = Enumerable.Range(0, parents.Length).GroupBy(Root).Select(set => set.ToArray()).ToLookup(IsBalanced);
        (Sets, List<int[]> open) = ([.. joined[true]], [.. joined[false]]);

        // Births into one set can match deaths in another: in the same cell, patch or group, or anywhere.
        int groups = frozen.Model.Cells.GroupCount;
        foreach (Func<int, int> place in open.Count < 2 ? [] : (Func<int, int>[])[cell => cell, cell => cell / groups, cell => cell % groups, _ => 0])
        {
            var unions = open.GroupBy(set => (frozen.Model.Structure.IsHost(set[0] / frozen.Cells), place(set[0] % frozen.Cells))).ToLookup(union => IsBalanced(union.SelectMany(set => set)));
            Sets.AddRange(unions[true].Select(union => union.SelectMany(set => set).ToArray()));
            open = [.. unions[false].SelectMany(union => union)];
        }
    }

    /// <summary>The entries of the state whose sum is constant, set by set. Each counter's entry is a set of its own.</summary>
    public List<int[]> Sets { get; }

    /// <summary>For each compartment, whether it only counts what leaves, and so is held still.</summary>
    public bool[] IsCounter { get; }

    /// <summary>Scales each set back to the total that it has in <paramref name="reference"/>.</summary>
    public void Restore(double[] state, double[] reference)
    {
        foreach (int[] set in Sets)
        {
            (double now, double then) = (0, 0);
            foreach (int i in set)
                (now, then) = (now + state[i], then + reference[i]);
            foreach (int i in now > 0 ? set : [])
                state[i] = state[i] / now * then;
        }
    }

    /// <summary>What each entry gains from outside at an arbitrary state, less what it loses, and the sum of both.</summary>
    private (double[] Net, double[] Gross) Gains(int trial, (int Compartment, Term Gain)[] crossings)
    {
        double[] state = Spans.Irregular(parents.Length, trial * parents.Length), scales = frozen.Scales(frozen.Start), net = new double[state.Length], gross = new double[state.Length];
        for (int i = 0; i < state.Length; i++)
            state[i] *= scales[i % frozen.Cells] * (trial == 0 ? 1 : 1e-3);

        Evaluator values = frozen.At(state);
        foreach ((int compartment, Term gain) in crossings)
        {
            double[] rates = values.PerCell(gain);
            Spans.AddScaled(frozen.Row(net, compartment), 1, rates);
            Spans.AddScaled(frozen.Row(gross, compartment), 1, Array.ConvertAll(rates, Math.Abs));
        }

        return (net, gross);
    }

    private void Join(int compartment, int cell, int otherCompartment, int otherCell) =>
        parents[Root(compartment * frozen.Cells + cell)] = Root(otherCompartment * frozen.Cells + otherCell);

    private int Root(int node)
    {
        while (parents[node] != node)
            node = parents[node] = parents[parents[node]];
        return node;
    }
}
