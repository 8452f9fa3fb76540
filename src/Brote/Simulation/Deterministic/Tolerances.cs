using System.Runtime.CompilerServices;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Deterministic;

/// <summary>The absolute tolerance of each value, which by default follows the scale of the state.</summary>
/// <remarks>
/// It starts as a small share of the smallest compartment that is not empty. That is not enough for an infection: between waves
/// it can fall a hundred orders of magnitude and come back, at a time set by how low it went. So once a strain has taken
/// hold in a cell, its tolerance there falls with it.
/// </remarks>
internal sealed class Tolerances
{
    /// <summary>The share of a scale down to which values keep their relative accuracy.</summary>
    private const double Depth = 1e-3;

    private const double Smallest = 1e-290, Deserted = 1e-120;

    /// <summary>Riders are held more loosely than what they follow, as they only steer a search or add up what is already held.</summary>
    private const double RiderSlack = 30;

    private readonly CellLayout layout;
    private readonly Rider[] riders;
    private readonly double scale, floor;
    private readonly int[][] strains;
    private readonly bool[][] established;
    private readonly int[] others;
    private readonly bool[] isDeep;
    private readonly bool isInSpace;
    private readonly double[] levels, counted;

    public Tolerances(Dynamics dynamics, CellLayout layout, Ode settings, Rider[] riders)
    {
        (this.riders, isInSpace) = (riders, dynamics.Model.Diffusion is not null);
        (this.layout, Relative, scale) = (layout, settings.RelativeTolerance ?? 1e-8, Scale(dynamics));
        floor = settings.AbsoluteTolerance ?? Math.Max(Smallest, Relative * Depth * scale);
        strains = settings.AbsoluteTolerance is null ? Strains(dynamics) : [];
        established = Array.ConvertAll(strains, _ => new bool[layout.Cells]);
        (others, isDeep) = ([.. Enumerable.Range(0, dynamics.Start.Length).Except(strains.SelectMany(strain => strain))], new bool[layout.Cells]);
        (levels, counted) = (new double[layout.Cells], new double[dynamics.Flows.Length]);
        Absolute = new double[(dynamics.Start.Length + riders.Length) * layout.Stride + counted.Length];
        Array.Fill(Absolute, floor);
    }

    public double Relative { get; }

    /// <summary>For the state, and then for each flow's total.</summary>
    public double[] Absolute { get; }

    /// <summary>Holds each flow's total to the relative tolerance of all that has flowed so far.</summary>
    public void Count(ReadOnlySpan<double> flowed)
    {
        for (int flow = 0; flow < counted.Length; flow++)
            Absolute[^(counted.Length - flow)] = floor + Relative * (counted[flow] += Math.Abs(flowed[flow]));
    }

    public void Follow(ReadOnlySpan<double> state)
    {
        if (!isInSpace)
            FollowEachCell(state);

        // Diffusion feeds a node's trace from its neighbours, so on a mesh a strain's tolerance falls only with its highest value.
        for (int strain = 0; isInSpace && strain < strains.Length; strain++)
        {
            double highest = 0;
            foreach (int compartment in strains[strain])
                highest = Math.Max(highest, Spans.Largest(layout.Row(state, compartment)));
            foreach (int compartment in strains[strain])
                layout.Row(Absolute.AsSpan(), compartment).Fill(highest > 0 ? Math.Clamp(Relative * Depth * highest, Smallest, floor) : floor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowEachCell(ReadOnlySpan<double> state)
    {
        for (int strain = 0; strain < strains.Length; strain++)
        {
            double highest = 0;
            Array.Clear(levels);
            foreach (int compartment in strains[strain])
            {
                ReadOnlySpan<double> row = layout.Row(state, compartment);
                for (int cell = 0; cell < row.Length; cell++)
                    highest = double.MaxNative(highest, levels[cell] = double.MaxNative(levels[cell], row[cell]));
            }

            double reference = highest > 0 ? Math.Min(scale, highest) : scale;
            Span<bool> held = established[strain];
            for (int cell = 0; cell < levels.Length; cell++)
            {
                held[cell] = levels[cell] >= Depth * reference || (held[cell] && levels[cell] > 0);
                levels[cell] = double.MaxNative(Smallest, Relative * Depth * (held[cell] ? double.MinNative(reference, levels[cell]) : reference));
            }

            foreach (int compartment in strains[strain])
                levels.CopyTo(layout.Row(Absolute.AsSpan(), compartment));
            for (int cell = 0; cell < levels.Length; cell++)
                isDeep[cell] |= held[cell] && levels[cell] < Depth * floor;
        }

        // Where the whole cell is emptying, S / N would be noise by the time that the infection is followed so far down.
        for (int cell = 0; cell < isDeep.Length; cell++)
        {
            double size = 0;
            for (int i = cell; isDeep[cell] && size < scale && i < state.Length; i += layout.Stride)
                size = double.MaxNative(size, state[i]);
            foreach (int compartment in isDeep[cell] ? others : [])
                Absolute[compartment * layout.Stride + cell] = size > 0 ? Math.Clamp(Relative * Depth * size, Smallest, floor) : floor;

            // Past this, products of two compartments underflow.
            for (int i = cell; isDeep[cell] && others.Length > 0 && size < Deserted && i < state.Length; i += layout.Stride)
                Absolute[i] = Math.Max(Absolute[i], Relative * Deserted);
        }

        for (int k = 0; k < riders.Length; k++)
        {
            int own = state.Length + k * layout.Stride, like = riders[k].Like * layout.Stride;
            Spans.Combine(Absolute.AsSpan(own, layout.Cells), [], RiderSlack, [1], Absolute.AsSpan(like), 0);
            Spans.AddScaled(Absolute.AsSpan(own, layout.Cells), RiderSlack * Relative, state[like..]);
        }
    }

    private static double Scale(Dynamics dynamics)
    {
        double smallest = double.PositiveInfinity;
        foreach (double[] compartment in dynamics.Start)
            smallest = compartment.Max() is > 0 and double size ? Math.Min(smallest, size) : smallest;

        // An empty model may fill with people or with fractions of them.
        return double.IsFinite(smallest) ? smallest : 1e-3;
    }

    /// <summary>The infected compartments, in sets that feed each other.</summary>
    /// <remarks>If none is marked infected, they are those that drive a flow without being its source, and those flows' targets.</remarks>
    private static int[][] Strains(Dynamics dynamics)
    {
        Equations model = dynamics.Model;
        bool[] infected = (bool[])model.Structure.IsInfected.Clone();
        bool infer = !infected.Contains(true);
        List<int[]> reads = [.. dynamics.Rates.Select(rate =>
            Walk.InOrder([rate], term => term == model.Hosts).Select(term => Array.IndexOf(model.State, term)).Where(k => k >= 0).ToArray())];
        for (int k = 0; infer && k < reads.Count; k++)
        {
            foreach (int driver in reads[k].Where(read => read != dynamics.Flows[k].Source && dynamics.Flows[k].Target >= 0))
                infected[driver] = infected[dynamics.Flows[k].Target] = true;
        }

        int[] strainOf = [.. Enumerable.Range(0, infected.Length)];
        for (int k = 0; k < reads.Count; k++)
        {
            int target = dynamics.Flows[k].Target;
            foreach (int read in reads[k].Where(read => target >= 0 && infected[target] && infected[read]))
                strainOf.AsSpan().Replace(strainOf[read], strainOf[target]);
        }

        // What runs out in a finite time cannot be followed down in proportion.
        bool IsDrained(int compartment) => dynamics.Flows.Where((flow, k) => flow.Source == compartment && dynamics.Drains[k]).Any();
        List<int[]> strains = [];
        foreach (int strain in strainOf.Where((_, k) => infected[k]).Distinct())
            strains.Add([.. Enumerable.Range(0, infected.Length).Where(k => strainOf[k] == strain && !IsDrained(k))]);
        return [.. strains];
    }
}
