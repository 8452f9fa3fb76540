using Brote.Expressions;
using Brote.Kernels;
using Brote.Numerics;
using Brote.Numerics.Ode;

namespace Brote.Simulation.Deterministic;

/// <summary>A model's differential equations, compiled.</summary>
/// <remarks>
/// The integrals after the state are each flow's total, each compartment's total, and then, if wanted, each flow in each cell.
/// With only totals wanted, the solver's dense output is then a handful of numbers however many the cells.
/// </remarks>
internal sealed class ModelOde : IBlockedSystem
{
    private readonly CellProgram program;
    private readonly Margins? margins;
    private readonly int compartments, flows, watched;
    private readonly bool countsByCell;
    private Linearization? linearization;
    private Evaluator? epoch;
    private double[]? cellWeights;

    public ModelOde(Dynamics dynamics, Ode settings, bool countsByCell, Func<OdeTerms, Rider[]>? ride = null)
    {
        (Dynamics, Terms, Layout, this.countsByCell) = (dynamics, new OdeTerms(dynamics), CellLayout.For(dynamics.Model.Cells.Count), countsByCell);
        (compartments, flows, watched) = (Terms.Derivatives.Length, Terms.Rates.Length, Terms.Rates.Length + dynamics.Guards.Length);
        Rider[] riders = ride?.Invoke(Terms) ?? [];
        (Variables, Changes) = ([.. dynamics.Model.State, .. Array.ConvertAll(riders, rider => rider.Variable)], [.. Terms.Derivatives, .. Array.ConvertAll(riders, rider => rider.Derivative)]);
        (Peopled, Dimension) = (compartments * Layout.Stride, Variables.Length * Layout.Stride);
        FirstCount = Dimension + Simd.RoundUp(flows + compartments, Layout.Width);
        Length = FirstCount + (countsByCell ? flows * Layout.Stride : 0);
        Tolerances = new Tolerances(dynamics, Layout, settings, riders);
        Stiffness = dynamics.Model.Diffusion is null ? null : new Stiffness(dynamics, Layout, Tolerances.Absolute[0]);
        Marks = new double[Terms.Empty.Any(mark => mark is not null) ? Dimension : 0];
        var plan = new ProgramPlan(Layout, Layout.Inputs(Bank.State, Variables), Layout.Outputs(Changes), [.. Terms.Rates, .. dynamics.Guards.Select(guard => guard.Value), .. Terms.Choices.IsConstant ? [] : new[] { Terms.Choices }]);
        (program, margins) = (new CellProgram(plan), Stiffness is null ? null : Margins.Of(plan));
        Blocks = margins is null ? null : Cut(Simd.RoundUp(margins.Reach + 1, SlicedMatrix.Window));
    }

    public Dynamics Dynamics { get; }

    public OdeTerms Terms { get; }

    public CellLayout Layout { get; }

    public Tolerances Tolerances { get; }

    /// <summary>In space.</summary>
    public Stiffness? Stiffness { get; }

    public Blocks? Blocks { get; }

    /// <summary>1 where a compartment is marked empty, laid out as the state. Call <see cref="LoadMarks"/> after changing them.</summary>
    public double[] Marks { get; }

    /// <summary>The compartments, and then the riders.</summary>
    public Term[] Variables { get; }

    /// <summary>The derivative of each.</summary>
    public Term[] Changes { get; }

    /// <summary>The length of the part of the state that holds the compartments.</summary>
    public int Peopled { get; }

    public int Dimension { get; }

    /// <summary>Where the flows in each cell begin.</summary>
    public int FirstCount { get; }

    public int Length { get; }

    public ReadOnlySpan<double> AbsoluteTolerance => Tolerances.Absolute;

    public double RelativeTolerance => Tolerances.Relative;

    public double Piece { get; private set; }

    /// <summary>Called with the time and state whenever a rate or guard comes out negative or not finite, as it may at a trial state.</summary>
    public RateWatch.Doubt? OnDoubt { get; set; }

    public void EnterEpoch(Evaluator values)
    {
        program.Prepare(epoch = values);
        linearization?.Program.Prepare(values);
        Stiffness?.Program.Prepare(values);
    }

    public void LoadMarks()
    {
        for (int k = 0; k < compartments; k++)
        {
            if (Terms.Empty[k] is { } mark)
            {
                Load(program.Variable(mark), k);
                Load(linearization is null ? [] : linearization.Program.Variable(mark), k);
            }
        }

        void Load(Span<double> variable, int row) => Marks.AsSpan(row * Layout.Stride, variable.Length).CopyTo(variable);
    }

    /// <summary>A rate, or past the rates a guard, in each cell at the last evaluation.</summary>
    public ReadOnlySpan<double> Watched(int index) => program.Kept(index);

    public void Derivative(double time, ReadOnlySpan<double> state, Span<double> derivative)
    {
        program.Variable(Dynamics.Model.Time).Fill(time);
        program.Run(Tier.Time);
        program.Run(Tier.State, state[..Dimension], default, derivative[..Dimension]);
        Layout.ClearPadding(derivative, Variables.Length);
        WriteIntegrands(program, 0, derivative);

        if (!Terms.Choices.IsConstant)
            Piece = Spans.Dot(program.Kept(watched), cellWeights ??= Spans.Irregular(Layout.Cells));

        if (!AreValid(derivative, 0, Layout.Cells))
            OnDoubt?.Invoke(time, state[..Dimension]);
    }

    public bool Derivative(double time, ReadOnlySpan<double> state, Span<double> derivative, int block)
    {
        (int first, int end) = (Blocks!.Start(block), Math.Min(Layout.Cells, Blocks.End(block)));
        program.Variable(Dynamics.Model.Time).Fill(time);
        program.RunBlock(margins!, first, end, state[..Dimension], derivative[..Dimension]);
        if (end == Layout.Cells)
            Layout.ClearPadding(derivative, Variables.Length);
        WriteIntegrands(program, 0, derivative, first, end);
        return AreValid(derivative, first, end);
    }

    /// <summary>Fills in the integrals' part of a vector from its state part and a program's kept rows of flows.</summary>
    public void WriteIntegrands(CellProgram from, int firstRow, Span<double> vector) => WriteIntegrands(from, firstRow, vector, 0, Layout.Cells);

    public void Linearize(double time, ReadOnlySpan<double> state, Span<double> timeDerivative)
    {
        if (linearization is null)
        {
            linearization = new Linearization(this);
            EnterEpoch(epoch!);
            LoadMarks();
        }

        linearization.MoveTo(time, state, timeDerivative);
    }

    public void Factor(double step) => linearization!.Factor(step);

    public bool Solve(Span<double> b) => linearization!.Solve(b);

    private Blocks? Cut(int size) => Layout.Cells <= size ? null : new Blocks(
        size, Layout.Stride, [.. Enumerable.Range(0, Variables.Length).Select(k => k * Layout.Stride), .. Enumerable.Range(0, countsByCell ? flows : 0).Select(flow => FirstCount + flow * Layout.Stride)], Dimension..FirstCount);

    private void WriteIntegrands(CellProgram from, int firstRow, Span<double> vector, int first, int end)
    {
        for (int flow = 0; flow < flows; flow++)
        {
            ReadOnlySpan<double> rates = from.Kept(firstRow + flow)[first..end];
            vector[Dimension + flow] = Dynamics.Model.Cells.Total(rates, first);
            if (countsByCell)
                rates.CopyTo(vector[(FirstCount + flow * Layout.Stride + first)..]);
        }

        for (int k = 0; k < compartments && !countsByCell; k++)
            vector[Dimension + flows + k] = Dynamics.Model.Cells.Total(Layout.Row(vector, k)[first..end], first);
    }

    /// <summary>False if a rate or guard in these cells is negative or not finite.</summary>
    private bool AreValid(ReadOnlySpan<double> derivative, int first, int end)
    {
        bool valid = true;
        for (int k = 0; k < watched; k++)
            valid &= Spans.IsNonNegative(program.Kept(k)[first..end]) && double.IsFinite(k < flows ? derivative[Dimension + k] : Spans.Sum(program.Kept(k)[first..end]));
        return valid;
    }
}
