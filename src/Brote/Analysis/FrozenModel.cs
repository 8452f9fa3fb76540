using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Analysis;

/// <summary>A model with its clock stopped, as thresholds and equilibria see it.</summary>
/// <remarks>A state runs over the compartments and then the cells. A vector of types runs over the infected compartments and then the cells.</remarks>
internal sealed class FrozenModel
{
    public FrozenModel(Equations model, Term[] rates, Term[] mobility, double time = 0, Func<Trigger, bool>? isOn = null)
        : this(model, rates, mobility, model.Graph.Constant(time), isOn)
    {
    }

    /// <summary>With the model's own t for the time, the clock runs.</summary>
    public FrozenModel(Equations model, Term[] rates, Term[] mobility, Term time, Func<Trigger, bool>? isOn = null)
    {
        (Model, Cells) = (model, model.Cells.Count);
        Dictionary<Term, Term> stopped = new() { [model.Time] = time };
        foreach (Trigger trigger in model.Triggers)
            stopped[trigger.On] = model.Graph.Constant(isOn?.Invoke(trigger) == true ? 1 : 0);
        (Rates, Mobility) = (Walk.Substitute(rates, stopped), Walk.Substitute(mobility, stopped));
        Infected = [.. Enumerable.Range(0, model.State.Length).Where(IsInfected)];
    }

    public Equations Model { get; }

    public int Cells { get; }

    public Flow[] Flows => Model.Structure.Flows;

    public Term[] Rates { get; }

    public Term[] Mobility { get; }

    /// <summary>The numbers of the infected compartments.</summary>
    public int[] Infected { get; }

    public Term[] InfectedState => Array.ConvertAll(Infected, k => Model.State[k]);

    /// <summary>The model's own start.</summary>
    public double[] Start => Flatten(Model.Initial);

    /// <summary>The first cases of each type, in people.</summary>
    public double[] FirstCases => Types(Model.Draft.Space?.Mixed is { } mixed ? Flatten(mixed.FirstPeople) : Start);

    /// <summary>The model on day 0, without its interventions, and with its space as one well-mixed cell.</summary>
    public static FrozenModel AtStart(Draft draft) => AtStart(new Equations(draft with { Interventions = [] }, new Problems()));

    /// <inheritdoc cref="AtStart(Draft)"/>
    public static FrozenModel AtStart(Model model) => model.Draft.Interventions.Count == 0 ? AtStart(model.Bind()) : AtStart(model.Draft);

    private static FrozenModel AtStart(Equations model)
    {
        if (model.Draft.Space is null)
            return new FrozenModel(model, model.Rates, model.Mobility);

        var mixed = new Equations(model.WellMixed(), new Problems());
        return new FrozenModel(mixed, mixed.Rates, Array.ConvertAll(mixed.Mobility, _ => mixed.Graph.Zero));
    }

    public static double[] Flatten(IEnumerable<double[]> rows)
    {
        List<double> all = [];
        foreach (double[] row in rows)
            all.AddRange(row);
        return [.. all];
    }

    public bool IsInfected(int compartment) => Model.Structure.CarriesInfection(compartment);

    /// <summary>A new infection is a flow into the infected compartments from outside them.</summary>
    public bool IsInfection(Flow flow) => IsInfected(flow.Target) && !IsInfected(flow.Source);

    public bool InvolvesInfected(Flow flow) => IsInfected(flow.Source) || IsInfected(flow.Target);

    /// <summary>The rates, with 0 for the flows that fail the test.</summary>
    public Term[] RatesOf(Func<Flow, bool> test) => [.. Rates.Select((rate, k) => test(Flows[k]) ? rate : Model.Graph.Zero)];

    /// <summary>Each compartment's derivative under these rates.</summary>
    public Term[] Changes(Term[] rates, bool migration = true) => [.. Model.State.Select((x, k) =>
    {
        Graph graph = Model.Graph;
        (Term gained, Term lost) = (graph.Zero, graph.Zero);
        for (int flow = 0; flow < rates.Length; flow++)
            (gained, lost) = (Flows[flow].Target == k ? gained + rates[flow] : gained, Flows[flow].Source == k ? lost + rates[flow] : lost);
        Term net = gained - lost;
        return migration && Model.Migration is { } moves ? net + graph.Couple(moves.Transposed, Mobility[k] * x) - Model.Emigration * (Mobility[k] * x) : net;
    })];

    /// <summary>The derivatives of the infected compartments that make F, and those that make −V.</summary>
    public (Term[] Infections, Term[] Transitions) Split(Term[] rates)
    {
        Term[] Part(bool infections)
        {
            Term[] changes = Changes([.. rates.Select((rate, k) => IsInfection(Flows[k]) == infections ? rate : Model.Graph.Zero)], migration: !infections);
            return Array.ConvertAll(Infected, k => changes[k]);
        }

        return (Part(true), Part(false));
    }

    /// <summary>The rates as they are just above no infection: a test such as I > 0 sees a trace of it.</summary>
    public Term[] RatesNearNoInfection()
    {
        Dictionary<Term, Term> traces = InfectedState.ToDictionary(x => x, x => x.Max(Model.Graph.Constant(1e-100)));
        return Walk.Substitute(Rates, Walk.Outermost(Rates, term => term.IsComparison).ToDictionary(test => test, test => test.Substitute(traces)));
    }

    public Evaluator At(double[] state)
    {
        Evaluator values = Model.Constants.Branch();
        for (int k = 0; k < Model.State.Length; k++)
            values.With(Model.State[k], Row(state, k).ToArray());
        return values;
    }

    public Span<double> Row(double[] vector, int row) => vector.AsSpan(row * Cells, Cells);

    /// <summary>The infected part of a state.</summary>
    public double[] Types(double[] state) => Flatten(Infected.Select(k => Row(state, k).ToArray()));

    /// <summary>Each cell's largest compartment, or a small share of the largest anywhere: the size against which a value there is small.</summary>
    public double[] Scales(double[] state)
    {
        double[] scales = Spans.Filled(Cells, state.Max() is > 0 and double largest ? 1e-9 * largest : 1);
        for (int i = 0; i < state.Length; i++)
            scales[i % Cells] = Math.Max(scales[i % Cells], state[i]);
        return scales;
    }

    /// <summary>"I in patch 'A'".</summary>
    public string DescribeType(int type) => Model.Structure.Compartments[Infected[type / Cells]] + Model.Cells.In(type % Cells);
}
