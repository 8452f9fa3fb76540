using System.Runtime.CompilerServices;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Priority;

/// <summary>The patches as an unweighted, undirected graph, in which two are linked if anyone travels or migrates between them.</summary>
internal sealed class PatchGraph
{
    /// <summary>The sources are summed in this many parts, whatever the threads, so that the sums are always the same.</summary>
    private const int Parts = 16;

    private readonly int[][] neighbours;

    public PatchGraph(Draft draft)
    {
        List<int>[] links = [.. Enumerable.Range(0, draft.Patches!.Count).Select(_ => new List<int>())];
        foreach (SparseMatrix matrix in new[] { draft.Residence?.Shares, draft.Migration?.Rates }.OfType<SparseMatrix>())
        {
            for (int from = 0; from < links.Length; from++)
            {
                for (int k = 0; k < matrix.Columns(from).Length; k++)
                {
                    if (matrix.Columns(from)[k] is var to && to != from && matrix.Values(from)[k] > 0)
                    {
                        links[from].Add(to);
                        links[to].Add(from);
                    }
                }
            }
        }

        neighbours = Array.ConvertAll(links, others => others.Distinct().ToArray());
    }

    public int Degree(int patch) => neighbours[patch].Length;

    /// <summary>The share of the pairs of each patch's neighbours that are linked.</summary>
    public double[] Clustering()
    {
        (int[] seenBy, double[] shares) = (new int[neighbours.Length], new double[neighbours.Length]);
        for (int patch = 0; patch < shares.Length; patch++)
        {
            foreach (int other in neighbours[patch])
                seenBy[other] = patch + 1;
            long closed = 0;
            foreach (int other in neighbours[patch])
            {
                foreach (int third in neighbours[other])
                    closed += seenBy[third] == patch + 1 ? 1 : 0;
            }

            shares[patch] = closed == 0 ? 0 : closed / (Degree(patch) * (Degree(patch) - 1.0));
        }

        return shares;
    }

    /// <summary>The share of the shortest paths between other patches that pass through each, by Brandes's method.</summary>
    public double[] Betweenness(int threads, CancellationToken stop)
    {
        double[] sums = new double[neighbours.Length];
        foreach (double[] part in neighbours.Length > 2 ? Slices.Map(threads, Parts, first => Dependencies(first, stop)) : [])
            Spans.AddScaled(sums, 1 / ((neighbours.Length - 1.0) * (neighbours.Length - 2)), part);
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Dependencies(int first, CancellationToken stop)
    {
        int count = neighbours.Length;
        (double[] sums, double[] paths, double[] shares, int[] distances, int[] order) = (new double[count], new double[count], new double[count], new int[count], new int[count]);
        for (int source = first; source < count; source += Parts)
        {
            stop.ThrowIfCancellationRequested();
            Array.Fill(distances, -1);
            (distances[source], paths[source], order[0], int met) = (0, 1, source, 1);
            for (int k = 0; k < met; k++)
            {
                int patch = order[k], next = distances[patch] + 1;
                foreach (int other in neighbours[patch])
                {
                    if (distances[other] < 0)
                        (distances[other], paths[other], order[met++]) = (next, 0, other);
                    paths[other] += distances[other] == next ? paths[patch] : 0;
                }
            }

            for (int k = met - 1; k > 0; k--)
            {
                (int patch, double onward) = (order[k], 0);
                foreach (int other in neighbours[patch])
                    onward += distances[other] > distances[patch] ? shares[other] : 0;
                (shares[patch], sums[patch]) = (1 / paths[patch] + onward, sums[patch] + paths[patch] * onward);
            }
        }

        return sums;
    }
}
