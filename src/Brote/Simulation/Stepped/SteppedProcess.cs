using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation.Stochastic;

namespace Brote.Simulation.Stepped;

/// <summary>Takes a batch of runs through one step, from one block of rows to another.</summary>
internal interface IStepRule
{
    void EnterEpoch(Evaluator values);

    /// <param name="time">When the step starts.</param>
    /// <param name="length">How long it is.</param>
    /// <param name="label">Names the step to <see cref="CounterRandom"/>.</param>
    /// <param name="before">The block at its start.</param>
    /// <param name="after">Takes the block at its end.</param>
    /// <returns>The first lane in which the step cannot be taken, or −1.</returns>
    int Step(double time, double length, ulong label, ReadOnlySpan<double> before, Span<double> after);
}

/// <summary>A model compiled for a method with a fixed step, which takes all cells of a batch of runs in each vector loop.</summary>
/// <remarks>
/// A block has a row for each compartment, trigger and flow's count. Along a row, lanes run over the cells and within a
/// cell over the runs, so a sum across cells needs no gathering.
/// </remarks>
internal abstract class SteppedProcess : IRunner
{
    private const int LanesWanted = 256, MostLanes = 400_000, MostBufferedValues = 16_000_000;

    private readonly Coupling gather;

    protected SteppedProcess(RunTerms terms, Shape shape, StepGrid grid, int runsPerThread, int threads, int? width)
    {
        (Terms, Shape, Grid, Equations model) = (terms, shape, grid, terms.Dynamics.Model);
        int cells = model.Cells.Count, wanted = Simd.RoundUp(Math.Max(1, LanesWanted / cells), Simd.MostLanes);
        int most = runsPerThread == 1 ? 1 : Math.Max(1, Math.Min(Math.Min(wanted, MostLanes / cells), MostBufferedValues / threads / shape.RunLength));
        int runs = Math.Min(most, runsPerThread);

        // A width of 1 would use the framework's exp, whose last bit differs.
        Layout = new CellLayout(cells * runs, width ?? Math.Max(2, CellLayout.For(cells * runs).Width)) { Copies = runs };
        Length = model.Graph.Variable("dt", Tier.Time, isUniform: true);
        Block = [.. terms.State, .. terms.Rates.Select(_ => model.Graph.Variable("count", Tier.State))];
        gather = new Coupling(SparseMatrix.FromEntries(cells, new int[cells], [.. Enumerable.Range(0, cells)], Spans.Filled(cells, 1)), 1, 1);
    }

    public RunTerms Terms { get; }

    public Shape Shape { get; }

    public StepGrid Grid { get; }

    public CellLayout Layout { get; }

    /// <summary>A variable for the length of the step.</summary>
    public Term Length { get; }

    /// <summary>A variable for each row of a block.</summary>
    public Term[] Block { get; }

    public abstract bool CountsWholePeople { get; }

    public IWorker NewWorker() => new SteppedRuns(this);

    /// <param name="keys">Each lane's key, which the caller fills in for each batch.</param>
    public abstract IStepRule NewRule(ArraySegment<double> keys);

    /// <summary>The error for a step that failed although its rates are valid.</summary>
    public virtual BroteException Explain(double time, int cell, int? run) => Terms.Overflow(time, run);

    /// <summary>Gives a program the step's time and length, and runs it.</summary>
    public void Run(CellProgram program, double time, double length, ReadOnlySpan<double> block, ReadOnlySpan<double> inputs = default, Span<double> output = default)
    {
        program.Variable(Terms.Dynamics.Model.Time).Fill(time);
        program.Variable(Length).Fill(length);
        program.Run(Tier.Time);
        program.Run(Tier.State, block, inputs, output);
    }

    /// <summary>Compiles terms of the block and of further rows of <paramref name="inputs"/>.</summary>
    protected ProgramPlan Compile(IEnumerable<Term> inputs, Term[] outputs, Term[] kept)
    {
        // Each run has a total of its own: it is gathered in the first cell, and handed back to all.
        Term[] terms = Walk.Fold<Term>([.. outputs, .. kept], (term, parts) =>
            term.Op != Op.Total || term.Tier <= Tier.Epoch ? term.Graph.Remake(term, parts)
            : Layout.Cells == Layout.Copies ? parts[0]
            : term.Graph.Couple(gather.Transposed, term.Graph.Couple(gather, parts[0])));
        return new ProgramPlan(Layout, new Dictionary<Term, Slot>(Layout.Inputs(Bank.State, Block).Concat(Layout.Inputs(Bank.Direction, inputs))), Layout.Outputs(terms[..outputs.Length]), terms[outputs.Length..]);
    }
}
