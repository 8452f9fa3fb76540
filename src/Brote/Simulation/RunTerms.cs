using Brote.Errors;
using Brote.Expressions;
using Brote.Models;

namespace Brote.Simulation;

/// <summary>A model's rates for the methods that keep several runs at once, in which each run's triggers are part of its state.</summary>
internal sealed class RunTerms
{
    /// <param name="dynamics">The model.</param>
    /// <param name="switchesFirst">The rates see the triggers as the state makes them, and not as they were left.</param>
    /// <param name="stopsAtEmpty">A flow's rate is 0 while its source is empty.</param>
    public RunTerms(Dynamics dynamics, bool switchesFirst, bool stopsAtEmpty = true)
    {
        (Dynamics, Equations model) = (dynamics, dynamics.Model);
        Term[] on = Array.ConvertAll(dynamics.Triggers, trigger => model.Graph.Variable("on", Tier.State));
        State = [.. model.State, .. on];
        Switched = [.. dynamics.Triggers.Select((trigger, k) => trigger.Next.Substitute(trigger.On, on[k]))];

        Dictionary<Term, Term> seen = dynamics.Triggers.Select(trigger => trigger.On).Zip(switchesFirst ? Switched : on).ToDictionary();
        Term zero = model.Graph.Zero;
        Rates = [.. Walk.Substitute(dynamics.Rates, seen).Select((rate, k) => stopsAtEmpty && dynamics.Drains[k] ? zero.Below(State[dynamics.Flows[k].Source]).Choose(rate, zero) : rate)];
        Mobility = Walk.Substitute(dynamics.Mobility, seen);
        Watched = [.. Rates, .. dynamics.Guards.Select(guard => guard.Value.Substitute(seen))];
    }

    public Dynamics Dynamics { get; }

    /// <summary>A variable for each compartment, and then for each trigger.</summary>
    public Term[] State { get; }

    /// <summary>What each trigger's variable must become.</summary>
    public Term[] Switched { get; }

    public Term[] Rates { get; }

    public Term[] Mobility { get; }

    /// <summary>What must be finite and not negative: the rates, and then the guards.</summary>
    public Term[] Watched { get; }

    /// <summary>1 where all these are finite and not negative, and else 0.</summary>
    public static Term AreValid(IEnumerable<Term> values, Graph graph) =>
        values.Aggregate(graph.Sum(values).Below(graph.Constant(double.PositiveInfinity)), (all, value) => graph.Zero.AtMost(value).Choose(all, graph.Zero));

    /// <summary>An evaluator for one run, whose <paramref name="state"/> gives each of <see cref="State"/> in each cell.</summary>
    public Evaluator At(int epoch, double time, Func<int, int, double> state)
    {
        Evaluator values = Dynamics.Timeline.During(epoch).With(Dynamics.Model.Time, time);
        foreach ((int k, Term variable) in State.Index())
            values.With(variable, [.. Enumerable.Range(0, Dynamics.Model.Cells.Count).Select(cell => state(k, cell))]);
        return values;
    }

    /// <summary>The error for the first rate or guard that is negative or not finite, if one is.</summary>
    public ComputationException? FindInvalid(int epoch, double time, Func<int, int, double> state, int? run)
    {
        Evaluator values = At(epoch, time, state);
        for (int index = 0; index < Watched.Length; index++)
        {
            if (Array.FindIndex(values.Values(Watched[index]), value => !(value >= 0 && double.IsFinite(value))) is >= 0 and int cell)
                return Dynamics.Invalid(index, values.At(Watched[index], cell), cell, time, k => state(k, cell), run);
        }

        return null;
    }

    public ComputationException Overflow(double time, int? run) => new(Code.InvalidRate, Dynamics.Model.Draft.Origin,
        $"the rates have no finite sum or bound at time {Wording.Number(time)}{(run is null ? "" : $" of run {run}")}; look for growth without bound, or a division by something that passes 0");
}
