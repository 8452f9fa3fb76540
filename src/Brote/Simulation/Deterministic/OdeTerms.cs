using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Deterministic;

/// <summary>The right-hand side of the differential equations, as terms.</summary>
/// <remarks>
/// A flow takes only what is there. While a compartment is marked empty, the flows that would drain it share whatever
/// comes in, and its derivative is exactly 0 until more comes in than they want. <see cref="Depletion"/> sets the marks.
/// </remarks>
internal sealed class OdeTerms
{
    // What a draining flow sees in its empty source, so that S / (S + R) and S > 0 have their limits from above.
    private const double Trace = 1e-100;

    private readonly Flow[] flows;
    private readonly bool[] drains;
    private readonly Term[] wanted, arrivals;
    private readonly Graph graph;

    public OdeTerms(Dynamics dynamics)
    {
        Equations model = dynamics.Model;
        (flows, drains, graph) = (dynamics.Flows, dynamics.Drains, model.Graph);
        Term[] state = model.State;
        Empty = [.. state.Select((_, k) => Draining(k).Any() ? graph.Variable("empty", Tier.State) : null)];
        Dictionary<Term, Term> traces = state.Where((_, k) => Empty[k] is not null).ToDictionary(x => x, x => x.Max(graph.Constant(Trace)));

        // On a mesh the densities ahead of a front are next to nothing, where a trial state could make a sum such as N pass 0.
        Dictionary<Term, Term> floored = model.Diffusion is null ? [] : state.ToDictionary(x => x, x => x.Max(graph.Zero));
        Term[] mobility = Walk.Substitute(dynamics.Mobility, floored);
        wanted = [.. (model.Diffusion is null ? WithSafeRoots(dynamics.Rates, state) : Walk.Substitute(dynamics.Rates, floored)).Select((rate, k) => drains[k] ? rate.Substitute(traces) : rate)];
        arrivals = [.. state.Select((x, k) => model.Diffusion?.Gain(mobility[k], x) ?? (model.Migration is null ? graph.Zero : graph.Couple(model.Migration.Transposed, mobility[k] * x)))];

        // Each sweep settles one more link of a chain of empty compartments. It starts from nothing passed on, so none gives more than it gets.
        Rates = [.. wanted.Select((rate, k) => drains[k] ? IsHeld(flows[k].Source, state).Choose(graph.Zero, rate) : rate)];
        int[] order = DrainedInOrder(out bool circular);
        var passedOn = new Term?[state.Length];
        for (int sweep = 0; sweep < (circular ? order.Length + 1 : 1); sweep++)
        {
            foreach (int k in order)
                passedOn[k] = Limit(k, IsHeld(k, state));
        }

        List<Term> choices = [.. Walk.InOrder([.. dynamics.Rates, .. dynamics.Mobility], term => term.Tier < Tier.Time)
            .Where(term => term.Tier >= (dynamics.Timeline.IsSmooth ? Tier.State : Tier.Time)).Select(term => term.IsComparison ? term : term.TakesFirst).OfType<Term>()];
        Derivatives = new Term[state.Length];
        for (int k = 0; k < state.Length; k++)
        {
            int compartment = k;
            Term outflow = graph.Sum(Rates.Where((_, flow) => flows[flow].Source == compartment)) + (model.Diffusion is { } diffusion ? diffusion.Loss(mobility[k]) * state[k] : model.Emigration * (mobility[k] * state[k]));
            Derivatives[k] = Inflow(k) - outflow;
            if (passedOn[k] is { } supply)
            {
                choices.Add(IsHeld(k, state) * supply.Below(Demand(k)));
                Derivatives[k] = choices[^1].Choose(Inflow(k) - supply, Derivatives[k]);
            }

            Derivatives[k] = model.Diffusion?.Held(k, Derivatives[k]) ?? Derivatives[k];
        }

        Choices = graph.Sum(Spans.Irregular(choices.Count).Zip(choices, (weight, choice) => weight * choice));
    }

    /// <summary>Each flow's rate, after limiting it to what is there.</summary>
    public Term[] Rates { get; }

    public Term[] Derivatives { get; }

    /// <summary>A number that changes whenever a comparison, a minimum or the like changes sides, and so marks the corners and jumps.</summary>
    public Term Choices { get; }

    /// <summary>For each compartment that a flow can drain, a variable that is 1 in the cells where it is marked empty.</summary>
    public Term?[] Empty { get; }

    /// <summary>A solver's trial states can be a little negative, where I^0.9 is not a number. Under a root they count as 0.</summary>
    private static Term[] WithSafeRoots(Term[] rates, Term[] state)
    {
        Dictionary<Term, Term> floored = state.ToDictionary(x => x, x => x.Max(x.Graph.Zero));
        return Walk.Fold<Term>(rates, (term, operands) =>
            term.Graph.Remake(term, term.Op is Op.Sqrt or Op.Power ? [operands[0].Substitute(floored), .. operands[1..]] : operands));
    }

    private IEnumerable<int> Draining(int compartment) => Enumerable.Range(0, flows.Length).Where(flow => drains[flow] && flows[flow].Source == compartment);

    private Term IsHeld(int compartment, Term[] state) => Empty[compartment]! * state[compartment].AtMost(graph.Zero);

    private Term Inflow(int compartment) => graph.Sum(Rates.Where((_, flow) => flows[flow].Target == compartment)) + arrivals[compartment];

    private Term Demand(int compartment) => graph.Sum(Draining(compartment).Select(flow => wanted[flow]));

    /// <summary>Scales the flows that drain a compartment to its present inflow, which it returns.</summary>
    private Term Limit(int compartment, Term isHeld)
    {
        Term supply = Inflow(compartment), demand = Demand(compartment);
        foreach (int flow in Draining(compartment))
            Rates[flow] = (isHeld * supply.Below(demand)).Choose(supply * (wanted[flow] / demand), wanted[flow]);
        return supply;
    }

    /// <summary>The compartments that can be drained, each after those that drain into it, as far as circles allow.</summary>
    private int[] DrainedInOrder(out bool circular)
    {
        List<int> left = [.. Enumerable.Range(0, Empty.Length).Where(k => Empty[k] is not null)], order = [];
        circular = false;
        while (left.Count > 0)
        {
            int next = left.FindIndex(k => !left.SelectMany(Draining).Any(flow => flows[flow].Target == k));
            circular |= next < 0;
            order.Add(left[Math.Max(next, 0)]);
            left.Remove(order[^1]);
        }

        return [.. order];
    }
}
