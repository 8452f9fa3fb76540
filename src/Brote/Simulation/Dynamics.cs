using Brote.Errors;
using Brote.Expressions;
using Brote.Models;

namespace Brote.Simulation;

/// <summary>What every method starts from: a model's rates for one start and one horizon, smooth within each epoch.</summary>
internal sealed class Dynamics
{
    /// <param name="model">The model's terms.</param>
    /// <param name="start">The start, by compartment and cell.</param>
    /// <param name="end">The last day.</param>
    /// <param name="hosts">What N stands for where no one comes or goes, if not its numbers at the start.</param>
    public Dynamics(Equations model, double[][] start, double end, Term? hosts = null)
    {
        (Model, Start, Timeline) = (model, start, new Timeline(model, end));

        // Where no one comes or goes, N is a constant, and so is all that is made of it, such as present(N).
        Dictionary<Term, Term> hoisted = [];
        if (IsClosed())
            hoisted[model.Hosts] = hosts ?? model.Graph.Data(StartingHosts());
        (Rates, Mobility) = (Walk.Substitute(Timeline.Rates, hoisted), Walk.Substitute(Timeline.Mobility, hoisted));
        Guards = [.. Timeline.Guards.Where(guard => guard.Value.Tier > Tier.Epoch).Select(guard => guard with { Value = guard.Value.Substitute(hoisted) })];
        Triggers = Array.ConvertAll(Timeline.Triggers, trigger => trigger with { Next = trigger.Next.Substitute(hoisted) });
        Drains = [.. Flows.Select((flow, k) => flow.Source >= 0 && !Vanishing.WithSource(Rates[k], model.State[flow.Source]))];
    }

    public Equations Model { get; }

    public Flow[] Flows => Model.Structure.Flows;

    public double[][] Start { get; }

    public Timeline Timeline { get; }

    public Term[] Rates { get; }

    public Term[] Mobility { get; }

    /// <summary>The guards that have to be watched during the run.</summary>
    public Guard[] Guards { get; }

    public Trigger[] Triggers { get; }

    /// <summary>For each flow, whether its rate could go on as its source empties, so that the method has to stop it.</summary>
    public bool[] Drains { get; }

    /// <summary>The error for a rate, or past the rates a guard, that is negative or not finite.</summary>
    /// <param name="index">Counts the flows and then the guards.</param>
    /// <param name="value">What it came to.</param>
    /// <param name="cell">Where.</param>
    /// <param name="time">When.</param>
    /// <param name="state">The number in each compartment of that cell.</param>
    /// <param name="run">The run's number, from 1, if there are runs.</param>
    public ComputationException Invalid(int index, double value, int cell, double time, Func<int, double> state, int? run = null) =>
        Invalid(index, value, $"{Model.Cells.In(cell)} at time {Wording.Number(time)}{(run is null ? "" : $" of run {run}")}, {Describe(state)}");

    /// <summary>The same, with the words that say where and when.</summary>
    public ComputationException Invalid(int index, double value, string where)
    {
        if (index >= Flows.Length)
            return new ComputationException(Code.InvalidRate, Guards[index - Flows.Length].Place, Guards[index - Flows.Length].Explain(value, where));

        string remedy = value < 0 ? "a rate must be 0 or more, so check the signs of its parameters, or write the reverse as a flow of its own"
            : "look for a division by 0, a root or logarithm of a negative number, or growth without bound";
        return new ComputationException(Code.InvalidRate, Flows[index].Place, $"the rate of the flow {Wording.Quote(Flows[index].Name)} is {Wording.Number(value)}{where}; {remedy}");
    }

    /// <summary>"with S = 98, I = 2".</summary>
    public string Describe(Func<int, double> state) => "with " + Wording.List(Model.Structure.Compartments.Select((name, k) => $"{name} = {Wording.Number(state(k))}"), 30);

    private bool IsClosed()
    {
        Func<int, bool> isHost = Model.Structure.IsHost;
        return Flows.All(flow => isHost(flow.Source) == isHost(flow.Target))
            && Model.Moves.All(move => isHost(move.Source) == isHost(move.Target))
            && !Timeline.Mobility.Where((scale, compartment) => isHost(compartment) && !scale.IsZero).Any()
            && Model.Hosts.Op == Op.Add;
    }

    private double[] StartingHosts()
    {
        double[] hosts = new double[Model.Cells.Count];
        for (int compartment = 0; compartment < Start.Length; compartment++)
        {
            for (int cell = 0; cell < hosts.Length && Model.Structure.IsHost(compartment); cell++)
                hosts[cell] += Start[compartment][cell];
        }

        return hosts;
    }
}
