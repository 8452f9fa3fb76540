using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Stochastic;

/// <summary>Writes a model's terms out cell by cell in a new graph, where a term's values run over the lanes of an ensemble.</summary>
internal sealed class Unrolling
{
    private readonly Dynamics dynamics;
    private readonly int cells;
    private readonly Dictionary<Term, Term[]> unrolled = [];

    /// <param name="model">The model.</param>
    /// <param name="roots">The terms that will be asked for.</param>
    public Unrolling(RunTerms model, IReadOnlyList<Term> roots)
    {
        (dynamics, cells) = (model.Dynamics, model.Dynamics.Model.Cells.Count);
        unrolled[dynamics.Model.Time] = [Time = Graph.Variable("t", Tier.State)];
        foreach (Term compartment in model.State)
            State.AddRange(unrolled[compartment] = [.. Enumerable.Range(0, cells).Select(_ => Graph.Variable("state", Tier.State))]);

        List<Term> terms = Walk.InOrder(roots, IsFixed);
        UnrollFixed(terms.FindAll(IsFixed));
        foreach (Term term in terms.Where(term => !unrolled.ContainsKey(term)))
            unrolled[term] = [.. Enumerable.Range(0, term.IsUniform ? 1 : cells).Select(cell => Unroll(term, cell))];
    }

    public Graph Graph { get; } = new();

    /// <summary>Stands for t, until the time of the event is put in its place.</summary>
    public Term Time { get; }

    /// <summary>A variable for each compartment and trigger in each cell.</summary>
    public List<Term> State { get; } = [];

    /// <summary>A variable for each value that differs between epochs, since each lane is in an epoch of its own.</summary>
    public List<Term> EpochVariables { get; } = [];

    /// <summary>For each of those variables, its value in each epoch.</summary>
    public List<double[]> EpochValues { get; } = [];

    /// <summary>About how many terms the roots would unroll into.</summary>
    public static long Size(IReadOnlyList<Term> roots, int cells) =>
        Walk.InOrder(roots, IsFixed).Sum(term => IsFixed(term) ? 0 : term.Payload is Coupling coupling ? 2 * coupling.Entries : cells);

    public Term In(Term term, int cell) => unrolled[term] is [var uniform] ? uniform : unrolled[term][cell];

    private static bool IsFixed(Term term) => term.Tier <= Tier.Epoch;

    private Term Unroll(Term term, int cell) =>
        term.Payload is Coupling coupling ? Graph.Sum(coupling.Row(cell).Select(link => link.Weight * In(term.Operands[0], link.Cell)))
        : term.Op == Op.Total ? Graph.Sum(Enumerable.Range(0, cells).Select(other => In(term.Operands[0], other)))
        : Graph.Apply(term.Op, Array.ConvertAll(term.Operands, operand => In(operand, cell)));

    private void UnrollFixed(List<Term> terms)
    {
        Timeline timeline = dynamics.Timeline;
        List<Evaluator> epochs = [.. Enumerable.Range(0, Math.Max(1, timeline.Count)).Select(timeline.During)];
        foreach (Term term in terms)
        {
            unrolled[term] = new Term[term.IsUniform ? 1 : cells];
            for (int cell = 0; cell < unrolled[term].Length; cell++)
            {
                double[] values = new double[term.Tier == Tier.Constant ? 1 : epochs.Count];
                for (int epoch = 0; epoch < values.Length; epoch++)
                    values[epoch] = epochs[epoch].At(term, cell);
                unrolled[term][cell] = Array.TrueForAll(values, values[0].Equals) ? Graph.Constant(values[0]) : Changing(values);
            }
        }
    }

    private Term Changing(double[] values)
    {
        EpochValues.Add(values);
        EpochVariables.Add(Graph.Variable("epoch", Tier.State));
        return EpochVariables[^1];
    }
}
