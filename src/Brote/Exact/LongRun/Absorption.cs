using System.Runtime.CompilerServices;
using Brote.Errors;
using Brote.Exact.States;
using Brote.Numerics;

namespace Brote.Exact.LongRun;

/// <summary>Follows mass through the states with infection until it comes to one without, under rates that no longer change.</summary>
/// <remarks>The states fall into clusters that mass never comes back to, so one pass in their order does it. In a closed SIR each is a single state.</remarks>
internal sealed class Absorption
{
    private readonly RateTable rates;
    private readonly int[][] targets;
    private readonly int[] members, starts, cluster;
    private readonly int clusters;
    private readonly Dictionary<int, Cluster> eliminated = [];

    /// <param name="rates">The rates, loaded.</param>
    /// <param name="infected">Absorption comes when this is 0.</param>
    public Absorption(RateTable rates, Tally infected)
    {
        (this.rates, IsAlive, targets) = (rates, Array.ConvertAll(rates.Space.Read(infected), count => count > 0), new int[rates.Jumps][]);
        for (int jump = 0; jump < targets.Length; jump++)
        {
            rates.Space.Targets(jump, targets[jump] = new int[Count]);
            for (int state = 0; state < Count; state++)
                targets[jump][state] = rates[jump, state] > 0 ? targets[jump][state] : StateSpace.None;
            CanReturn |= targets[jump].Where((target, state) => target >= 0 && !IsAlive[state] && IsAlive[target]).Any();
        }

        (members, starts, cluster) = (new int[Count], new int[Count + 1], new int[Count]);
        clusters = FindClusters();
    }

    public int Count => IsAlive.Length;

    /// <summary>For each state, whether anyone is infected in it.</summary>
    public bool[] IsAlive { get; }

    /// <summary>True if infection can come to a state that has none.</summary>
    public bool CanReturn { get; }

    /// <summary>True if mass can come back to a state with infection that it has left.</summary>
    public bool HasCycles => clusters < starts[clusters];

    /// <summary>Turns the mass in each state into the days spent in it or, for a state without infection, the chance of ending there.</summary>
    /// <returns>The mass that left the box.</returns>
    /// <exception cref="NoAnswerException">Some of the mass is never absorbed, or a cluster is too large.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Wide Solve(Wide[] mass)
    {
        (Wide lost, CancellationToken stop) = (default, rates.Space.Chain.Horizon.Options.CancellationToken);
        for (int k = clusters - 1; k >= 0; k--)
        {
            stop.ThrowIfCancellationRequested();
            ReadOnlySpan<int> states = members.AsSpan(starts[k]..starts[k + 1]);
            if (states.Length > 1)
                SolveCluster(k, mass, stop);
            else if (!mass[states[0]].IsZero)
                mass[states[0]] /= rates[rates.Jumps, states[0]] is > 0 and var leaving ? Wide.Of(leaving) : throw Endless();

            foreach (int state in states)
            {
                for (int jump = 0; jump < targets.Length; jump++)
                {
                    int target = targets[jump][state];
                    if (target == StateSpace.Outside)
                        lost += mass[state] * rates[jump, state];
                    else if (target >= 0 && cluster[target] != ~k)
                        mass[target] += mass[state] * rates[jump, state];
                }
            }
        }

        return lost;
    }

    private static NoAnswerException Endless() => new("the infection can come to a state from which it never dies out");

    private void SolveCluster(int k, Wide[] mass, CancellationToken stop)
    {
        int[] states = members[starts[k]..starts[k + 1]];
        Wide[] own = Array.ConvertAll(states, state => mass[state]);
        if (Array.TrueForAll(own, each => each.IsZero))
            return;

        Cluster found = eliminated.GetValueOrDefault(k) ?? Describe(k, states);
        found.Solve(own, stop);
        if (found.IsEliminated && 4L * states.Length > Count)
            eliminated[k] = found;
        for (int i = 0; i < states.Length; i++)
            mass[states[i]] = own[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cluster Describe(int k, int[] states)
    {
        (int[] first, List<int> links, List<double> values, double[] leaks) = (new int[states.Length + 1], [], [], new double[states.Length]);
        for (int i = 0; i < states.Length; first[++i] = links.Count)
        {
            for (int jump = 0; jump < targets.Length; jump++)
            {
                if (targets[jump][states[i]] is >= 0 and int target && cluster[target] == ~k)
                {
                    links.Add(Array.BinarySearch(states, target));
                    values.Add(rates[jump, states[i]]);
                }
                else
                {
                    leaks[i] += rates[jump, states[i]];
                }
            }
        }

        return leaks.Max() > 0 ? new Cluster(first, [.. links], [.. values], leaks) : throw Endless();
    }

    /// <summary>Tarjan's search, without recursion. A state's mark is 0 until it is met, then its height on the stack, and last ~ its cluster's number.</summary>
    /// <returns>The number of clusters. Each comes after all to which it leads.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindClusters()
    {
        (int found, List<int> open, Stack<(int State, int Jump, int Low)> path) = (0, [], new());
        for (int root = 0; root < Count; root++)
        {
            if (!IsAlive[root] || cluster[root] != 0)
                continue;

            open.Add(root);
            path.Push((root, 0, cluster[root] = open.Count));
            for (int returned = int.MaxValue; path.TryPop(out (int State, int Jump, int Low) at);)
            {
                (at.Low, returned, int next) = (Math.Min(at.Low, returned), int.MaxValue, -1);
                while (next < 0 && at.Jump < targets.Length)
                {
                    if (targets[at.Jump++][at.State] is >= 0 and int target && IsAlive[target] && cluster[target] >= 0)
                        (next, at.Low) = cluster[target] == 0 ? (target, at.Low) : (-1, Math.Min(at.Low, cluster[target]));
                }

                if (next >= 0)
                {
                    open.Add(next);
                    path.Push(at);
                    path.Push((next, 0, cluster[next] = open.Count));
                }
                else if (at.Low < cluster[at.State])
                {
                    returned = at.Low;
                }
                else
                {
                    Span<int> states = members.AsSpan(starts[found], open.Count - at.Low + 1);
                    open.CopyTo(at.Low - 1, members, starts[found], states.Length);
                    open.RemoveRange(at.Low - 1, states.Length);
                    states.Sort();
                    foreach (int state in states)
                        cluster[state] = ~found;
                    starts[found + 1] = starts[found++] + states.Length;
                }
            }
        }

        return found;
    }
}
