using System.Numerics;
using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Analysis;

/// <summary>Finds the endemic equilibrium, and judges the stability of either within the conserved totals.</summary>
internal sealed class Equilibria(FrozenModel frozen, CancellationToken stop)
{
    private const int EigenvaluesShown = 6;

    private readonly SteadyState steady = new(frozen, frozen.RatesNearNoInfection(), stop);

    /// <summary>The steady state with infection wherever it can persist, and with the conserved totals of the model's start.</summary>
    /// <param name="diseaseFree">That state, if there is one.</param>
    /// <param name="infectionsEnd">Every case leaves the infected compartments in time.</param>
    /// <exception cref="NoAnswerException">There is none.</exception>
    public double[] Endemic(DiseaseFreeState? diseaseFree, bool infectionsEnd)
    {
        var paths = new FlowPaths(frozen.Model);
        bool Renews(bool hosts) => paths.Reinfects(hosts) || paths.Replenishes(hosts);
        if (infectionsEnd && !Renews(hosts: true) && !Renews(hosts: false))
            throw new NoAnswerException("no one is born susceptible or becomes so again, so every epidemic ends");
        return steady.Release(HeavilyInfected(diseaseFree)) ?? throw new NoAnswerException("the infection dies out, even from a start with half the susceptibles infected");
    }

    /// <param name="state">A steady state.</param>
    /// <param name="note">Takes the name of a part that is null, and the reason.</param>
    public Equilibrium Describe(double[] state, Action<string, string> note)
    {
        Structure structure = frozen.Model.Structure;
        Evaluator values = frozen.At(state);
        OrderedDictionary<string, double?> totals = [];
        foreach ((int k, string name) in structure.Compartments.Index())
        {
            bool grows = steady.Conservation.IsCounter[k] && frozen.Flows.Where((flow, f) => flow.Target == k && values.Values(frozen.Rates[f]).Max() > 0).Any();
            totals[name] = grows ? null : Spans.Sum(frozen.Row(state, k));
            if (grows)
                note($"state.{name}", "it only counts those who leave, and keeps growing");
        }

        try
        {
            ComposedMatrix jacobian = Linearize(state, values);

            // Each total is given to its fullest member, which at the disease-free state keeps the infected apart from the rest.
            var spectrum = new Spectrum(jacobian.OnZeroSums(steady.Conservation.Sets.ConvertAll(set => set.OrderBy(i => frozen.IsInfected(i / frozen.Cells)).ThenByDescending(i => state[i]).ToArray())), stop);
            Complex[] leading = [.. spectrum.Leading.Take(EigenvaluesShown + 1)];
            if (leading.Length > 0 || spectrum.Values.Count == 0)
                return new Equilibrium(totals.Frozen(), !spectrum.HasGrowth, Kind(spectrum), Array.AsReadOnly(leading.Length > EigenvaluesShown && leading[^1].Imaginary >= 0 ? leading[..^1] : leading));

            // The whole matrix has only zeros besides, and taking them out may be what made it hard.
            note("eigenvalues", FormattableString.Invariant($"too many lie close together for the leading one to converge; its real part is about {spectrum.Values[0].Real:G2}"));
            return new Equilibrium(totals.Frozen(), !(spectrum.HasGrowth ?? new Spectrum(jacobian, stop).HasGrowth), spectrum.HasGrowth is null ? null : Kind(spectrum), null);
        }
        catch (NoAnswerException failure)
        {
            note("eigenvalues", failure.Message);
            return new Equilibrium(totals.Frozen(), null, null, null);
        }
    }

    /// <summary>Where a large block gave only its leading eigenvalue, the rest are taken to include decaying ones, as every case ends.</summary>
    private static EquilibriumKind Kind(Spectrum spectrum) => spectrum.Values.FirstOrDefault() switch
    {
        { Real: 0 } => spectrum.Values.Exists(value => value is { Real: 0, Imaginary: not 0 }) ? EquilibriumKind.Centre : EquilibriumKind.Neutral,
        { Real: > 0, Imaginary: 0 } when !spectrum.IsWhole || spectrum.Values[^1].Real < 0 => EquilibriumKind.Saddle,
        _ => spectrum.Values.Exists(value => value.Imaginary != 0) ? EquilibriumKind.Spiral : EquilibriumKind.Node,
    };

    private ComposedMatrix Linearize(double[] state, Evaluator values)
    {
        foreach (int k in steady.Drains)
        {
            Flow flow = frozen.Flows[k];
            double[] rates = values.PerCell(frozen.Rates[k]);
            if (Enumerable.Range(0, frozen.Cells).Any(cell => state[flow.Source * frozen.Cells + cell] == 0 && rates[cell] > 0))
                throw new NoAnswerException($"the flow {Wording.Quote(flow.Name)} holds its source empty, where the equations have no derivative");
        }

        return steady.Jacobian.At(values);
    }

    /// <summary>The start, moved as the disease-free state settles and then infected. Both keep every total that the model conserves, known or not.</summary>
    private double[] HeavilyInfected(DiseaseFreeState? diseaseFree)
    {
        double[] start = frozen.Start, state = [.. start], settling = diseaseFree is null ? new double[start.Length] : [.. diseaseFree.State.Zip(diseaseFree.Start, (end, first) => end - first)];
        Spans.AddScaled(state, start.Zip(settling, (people, change) => change < 0 ? people / -change : 1).Append(1).Min(), settling);
        state = Array.ConvertAll(state, people => Math.Max(people, 0));
        foreach (int i in steady.Conservation.Sets.SelectMany(set => set))
            state[i] = start[i];

        Flow[] infections = [.. frozen.Flows.Where((flow, k) => frozen.IsInfection(flow) && !frozen.Rates[k].IsZero)];
        double[] before = [.. state], scales = frozen.Scales(state);
        foreach (Flow flow in infections)
        {
            double share = 0.5 / infections.Count(other => other.Source == flow.Source);
            Spans.AddScaled(frozen.Row(state, flow.Target), flow.Source < 0 ? 1e-3 : share, flow.Source < 0 ? scales : frozen.Row(before, flow.Source));
            if (flow.Source >= 0)
                Spans.AddScaled(frozen.Row(state, flow.Source), -share, frozen.Row(before, flow.Source));
        }

        steady.Conservation.Restore(state, start);
        return state;
    }
}
