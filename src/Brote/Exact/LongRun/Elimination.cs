using System.Runtime.CompilerServices;
using Brote.Errors;
using Brote.Numerics;

namespace Brote.Exact.LongRun;

/// <summary>The sparse LU factors of a cluster's rates, as Grassmann, Taksar and Heyman arranged them.</summary>
/// <remarks>Each pivot is the sum of what leaves its state and never a difference, so even a time of 10^8000 days keeps its digits.</remarks>
internal sealed class Elimination
{
    private const long MostWork = 4_000_000_000, MostEntries = 25_000_000, MostStates = 1_000_000;

    private readonly int[] order, place;
    private readonly Wide[] pivots;
    private readonly (int[] States, Wide[] Values)[] lower, upper;

    /// <exception cref="NoAnswerException">It would take too long.</exception>
    public Elimination(Cluster cluster, CancellationToken stop)
    {
        // Minimum degree would take a row of states in its own order too.
        bool isRow = Enumerable.Range(0, cluster.Count).All(state => cluster.Links.AsSpan(cluster.Starts[state]..cluster.Starts[state + 1]).IndexOfAnyExceptInRange(state - 1, state + 1) < 0);
        (order, place) = (isRow ? [.. Enumerable.Range(0, cluster.Count)] : cluster.Count <= MostStates ? SparseFactors.Order(cluster.Starts, cluster.Links) : throw TooDense(cluster), new int[cluster.Count]);
        for (int k = 0; k < order.Length; k++)
            place[order[k]] = k;
        if (!isRow)
            CheckWork(cluster);

        (pivots, lower, upper) = (new Wide[cluster.Count], new (int[], Wide[])[cluster.Count], new (int[], Wide[])[cluster.Count]);
        Factor(cluster, stop);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Wide[] mass)
    {
        Wide[] x = Array.ConvertAll(order, state => mass[state]);
        for (int k = 0; k < x.Length; k++)
            PassOn(x, x[k] /= pivots[k], upper[k]);
        for (int k = x.Length - 1; k >= 0; k--)
            PassOn(x, mass[order[k]] = x[k], lower[k]);
    }

    private static NoAnswerException TooDense(Cluster cluster) => new($"{cluster.Count:#,0} of the states all lead to one another, and are too densely linked to eliminate");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PassOn(Wide[] x, Wide amount, (int[] States, Wide[] Values) row)
    {
        for (int k = 0; k < row.States.Length; k++)
            x[row.States[k]] += amount * row.Values[k];
    }

    /// <summary>Row by row: each way from the state into one that is gone is replaced by that one's ways out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Factor(Cluster cluster, CancellationToken stop)
    {
        (var row, var leaks, var gone, List<int> earlier, List<int> later) = (new Wide[cluster.Count], new Wide[cluster.Count], new PriorityQueue<int, int>(), [], []);
        (int[] States, Wide[] Values) Take(List<int> states)
        {
            (int[] States, Wide[] Values) taken = ([.. states], new Wide[states.Count]);
            for (int k = 0; k < states.Count; k++)
                (taken.Values[k], row[states[k]]) = (row[states[k]], default);
            states.Clear();
            return taken;
        }

        void Meet(int state, int k)
        {
            if (state < k)
                gone.Enqueue(state, state);
            else if (state > k)
                later.Add(state);
        }

        for (int k = 0; k < order.Length; k++)
        {
            stop.ThrowIfCancellationRequested();
            leaks[k] = Wide.Of(cluster.Leaks[order[k]]);
            for (int link = cluster.Starts[order[k]]; link < cluster.Starts[order[k] + 1]; link++)
            {
                row[place[cluster.Links[link]]] = Wide.Of(cluster.Rates[link]);
                Meet(place[cluster.Links[link]], k);
            }

            for (Wide[] values = row; gone.TryDequeue(out int via, out _);)
            {
                (Wide share, (int[] states, Wide[] rates)) = (values[via] /= pivots[via], upper[via]);
                earlier.Add(via);
                leaks[k] += share * leaks[via];
                for (int link = 0; link < states.Length; link++)
                {
                    ref Wide entry = ref values[states[link]];
                    if (entry.IsZero)
                        Meet(states[link], k);
                    entry += share * rates[link];
                }
            }

            (lower[k], upper[k], row[k]) = (Take(earlier), Take(later), default);
            pivots[k] = leaks[k] + Wide.Sum(upper[k].Values);
        }
    }

    /// <summary>Counts the factors' entries beforehand on the elimination tree, as if every link went both ways.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CheckWork(Cluster cluster)
    {
        var before = new List<int>?[cluster.Count];
        for (int state = 0; state < cluster.Count; state++)
        {
            foreach (int other in cluster.Links.AsSpan(cluster.Starts[state]..cluster.Starts[state + 1]))
                (before[Math.Max(place[state], place[other])] ??= []).Add(Math.Min(place[state], place[other]));
        }

        (int[] parents, int[] seenBy, int[] lengths, long entries, long work) = (new int[cluster.Count], new int[cluster.Count], new int[cluster.Count], 0, 0);
        for (int k = 1; k < cluster.Count; k++)
        {
            foreach (int first in before[k] ?? [])
            {
                for (int node = first; node != k && seenBy[node] != k; node = parents[node] == 0 ? parents[node] = k : parents[node])
                    (seenBy[node], entries, work) = (k, entries + 1, work + 2L * ++lengths[node]);
            }

            if (entries > MostEntries || work > MostWork)
                throw TooDense(cluster);
        }
    }
}
