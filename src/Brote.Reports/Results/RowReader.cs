using Brote.Models;
using Brote.Numerics;

namespace Brote.Reports.Results;

/// <summary>Picks the infected hosts and their new infections out of a simulation's rows.</summary>
internal sealed class RowReader
{
    private readonly int[] infected, infections;
    private readonly int cells;

    /// <param name="structure">The compartments and flows.</param>
    /// <param name="cells">The values that a row has for each.</param>
    public RowReader(Structure structure, int cells)
    {
        (this.cells, infected) = (cells, [.. Enumerable.Range(0, structure.Compartments.Length).Where(k => structure.IsInfected[k] && structure.IsHost(k))]);
        infections = [.. structure.Flows.Index().Where(flow => infected.Contains(flow.Item.Target) && (flow.Item.Source < 0 || !structure.IsInfected[flow.Item.Source]))
            .Select(flow => structure.Compartments.Length + flow.Index)];
        (Infected, Infections) = (new double[cells], new double[cells]);
    }

    /// <summary>In each cell, at the last row read.</summary>
    public double[] Infected { get; }

    /// <summary>In each cell, since the row before it.</summary>
    public double[] Infections { get; }

    public void Read(ReadOnlySpan<double> row)
    {
        Sum(row, infected, Infected);
        Sum(row, infections, Infections);
    }

    private void Sum(ReadOnlySpan<double> row, int[] variables, double[] sums)
    {
        Array.Clear(sums);
        foreach (int variable in variables)
            Spans.AddScaled(sums, 1, row[(variable * cells)..]);
    }
}
