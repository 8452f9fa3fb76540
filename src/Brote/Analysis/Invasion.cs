using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Numerics;

namespace Brote.Analysis;

/// <summary>The infected compartments, linearised at a state with no infection: x′ = (F − V) x.</summary>
internal sealed class Invasion
{
    private readonly Evaluator values;
    private readonly Term[] infections, transitions;

    /// <exception cref="NoAnswerException">The rates are not linear there.</exception>
    public Invasion(FrozenModel frozen, double[] state)
    {
        (Frozen, State, values) = (frozen, state, frozen.At(state));
        Term[] rates = frozen.RatesNearNoInfection();
        CheckLinear(rates);
        (infections, transitions) = frozen.Split(rates);
    }

    public FrozenModel Frozen { get; }

    public double[] State { get; }

    /// <summary>F: entry (i, j) is the rate at which one of type j makes new cases of type i.</summary>
    public ComposedMatrix Infections => field ??= Differentiate(infections);

    /// <summary>−V: the rates of moving between the types, and out of them.</summary>
    public ComposedMatrix Transitions => field ??= Differentiate(transitions);

    /// <summary>F − V.</summary>
    public ComposedMatrix Growth => field ??= Differentiate([.. infections.Zip(transitions, (a, b) => a + b)]);

    /// <summary>Which types can give rise to which.</summary>
    public Digraph Chains => field ??= new Digraph(Growth);

    /// <summary>Checks that V has a non-negative inverse, whose entries are the days that a case spends as each type.</summary>
    /// <exception cref="NoAnswerException">It has not.</exception>
    public void CheckTransitions()
    {
        if (!Transitions.IsMetzler)
            throw new NoAnswerException("a flow out of an infected compartment is negative, or is driven by another compartment than its source, so V is not a matrix of transitions");

        double[] net = new double[Transitions.Rows], leaving = new double[net.Length];
        Transitions.MultiplyTransposed(Spans.Filled(net.Length, 1), net);
        foreach ((int type, _, double rate) in Transitions.Links.Where(link => link.To == link.From))
            leaving[type] -= rate;
        bool[] ends = new Digraph(Transitions).Reach(Enumerable.Range(0, net.Length).Where(type => -net[type] > 1e-13 * Math.Abs(leaving[type])), backwards: true);
        if (Array.LastIndexOf(ends, false) is >= 0 and int stuck)
            throw new NoAnswerException($"no flow ever takes those in {Frozen.DescribeType(stuck)} out of the infected compartments, so V is singular; add a recovery or a death, or take it out of 'infected'");
    }

    private ComposedMatrix Differentiate(Term[] terms) => new Jacobian(terms, Frozen.InfectedState, Frozen.Cells).At(values);

    /// <summary>Compares each rate with its derivative at a few cases. One of three small numbers must agree, since rounding spoils the least and saturation the most.</summary>
    private void CheckLinear(Term[] rates)
    {
        double[] scales = Frozen.Scales(State);
        double[][] cases = [.. Frozen.Infected.Select(k => Spans.Irregular(Frozen.Cells, k * Frozen.Cells))];
        bool[] isEmpty = [.. Enumerable.Range(0, Frozen.Cells).Select(cell => Enumerable.Range(0, Frozen.Model.State.Length).All(k => State[k * Frozen.Cells + cell] == 0))];
        Array.ForEach(cases, row => Spans.Multiply(row, row, scales));
        Term[] slopes = Derivatives.Along(rates, Frozen.InfectedState.Zip(cases.Select(Frozen.Model.Graph.Data)).ToDictionary());

        List<int> doubtful = [.. Enumerable.Range(0, rates.Length).Where(k => Frozen.InvolvesInfected(Frozen.Flows[k]))];
        foreach (double share in (double[])[1e-8, 1e-12, 1e-40])
        {
            Evaluator near = Frozen.At(State);
            foreach ((Term variable, double[] row) in Frozen.InfectedState.Zip(cases))
                near.With(variable, Array.ConvertAll(row, size => share * size));
            doubtful.RemoveAll(k =>
            {
                (double[] rate, double[] slope) = (near.PerCell(rates[k]), values.PerCell(slopes[k]));
                return Enumerable.Range(0, Frozen.Cells).All(cell => isEmpty[cell]
                    || (slope[cell] is >= 0 and < double.PositiveInfinity && Math.Abs(rate[cell] / share - slope[cell]) <= 1e-3 * slope[cell] + 1e-12 * scales[cell]));
            });
            if (doubtful.Count == 0)
                return;
        }

        if (doubtful is [int flow, ..])
            throw new NoAnswerException($"while cases are few, the rate of the flow {Wording.Quote(Frozen.Flows[flow].Name)} is negative or not in proportion to them, so the model has no linear threshold");
    }
}
