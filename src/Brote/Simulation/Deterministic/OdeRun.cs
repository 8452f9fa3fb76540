using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;
using Brote.Numerics.Ode;

namespace Brote.Simulation.Deterministic;

/// <summary>Takes a model's differential equations through its epochs, step by step.</summary>
/// <remarks>
/// <list type="number">
/// <item>At the edge of an epoch: make its moves, load its values, and restart the solver.</item>
/// <item>Step, no further than the next edge, a pulse in time, or the moment when a source runs out or a trigger switches.</item>
/// <item>Check the rates along the step, and hand it to the caller.</item>
/// <item>Advance. What is below zero by no more than the tolerance becomes zero; by more, the step was rejected.</item>
/// </list>
/// </remarks>
internal sealed class OdeRun
{
    // So many steps in a row that together cover next to nothing mean that the run would never end.
    private const int Patience = 10_000;
    private const double LeastProgress = 2e-4;

    /// <summary>Over the spectral radius, it is a step of three stages.</summary>
    private const double CheapStep = 5;

    private readonly ModelOde ode;
    private readonly Timeline timeline;
    private readonly Depletion depletion;
    private readonly RateWatch rates;
    private readonly PulseWatch pulses;
    private readonly Switches? switches;
    private readonly long patience;
    private int epoch = -1, steps;
    private double lastMark, lastStep;
    private bool isPending, wasCut, isBelowZero, isAtEdge;

    public OdeRun(ModelOde ode, Stepper? method = null)
    {
        (this.ode, timeline, LastEdge) = (ode, ode.Dynamics.Timeline, ode.Dynamics.Timeline.Count);
        Solver = new OdeSolver(ode, timeline.Edge(timeline.Count), ode.Stiffness is { } stiffness ? new Chebyshev(ode, stiffness.At) : method);
        (depletion, rates, pulses) = (new Depletion(ode, Solver), new RateWatch(ode), new PulseWatch(ode.Dynamics));
        switches = ode.Dynamics.Triggers.Length > 0 ? new Switches(ode, Solver) { OnSwitch = (time, trigger, isOn) => OnSwitch?.Invoke(time, trigger, isOn) } : null;

        // Each cell that runs out or switches takes a step or two, and a great many may do so at nearly one time.
        patience = Patience + 2 * (ode.Layout.Cells - 1L) * (ode.Terms.Empty.Count(mark => mark is not null) + ode.Dynamics.Triggers.Count(trigger => !trigger.On.IsUniform));
        for (int k = 0; k < ode.Dynamics.Start.Length; k++)
            ode.Dynamics.Start[k].CopyTo(ode.Layout.Row(Solver.State, k));
    }

    /// <summary>Holds the step that <see cref="Step"/> found or, once that returns false, the state at the end.</summary>
    public OdeSolver Solver { get; }

    /// <summary>The steps that ended early, as a source ran out or a trigger switched.</summary>
    public int Cuts { get; private set; }

    /// <summary>Told of each move, with how many it takes from each cell.</summary>
    public Action<Move, double[]>? OnMove { get; init; }

    /// <inheritdoc cref="Switches.OnSwitch"/>
    public Action<double, int, bool>? OnSwitch { get; init; }

    /// <summary>The edge at which the run ends. There the state may be changed, and this moved on.</summary>
    public int LastEdge { get; set; }

    /// <summary>Gives the caller's own variables their values, whenever those of an epoch are loaded.</summary>
    public Action<Evaluator>? Supply { get; init; }

    /// <summary>Set it at an edge to have the values loaded again.</summary>
    public bool IsStale { get; set; }

    /// <inheritdoc cref="Switches.On"/>
    public double[][] Triggers => switches?.On ?? [];

    /// <summary>Turns the clock of a run that has ended back to an edge. The caller restores the state and the triggers.</summary>
    public void Rewind(int edge) => (Solver.Time, IsStale) = (timeline.Edge(epoch = edge), true);

    /// <summary>Leaves the last step behind and finds the next. False at the end of the run.</summary>
    /// <exception cref="ComputationException">A rate is negative or not finite, or no step can be taken.</exception>
    public bool Step()
    {
        bool changed = isPending && Advance();
        if (Solver.Time >= timeline.Edge(epoch + 1))
        {
            MakeMoves(++epoch);
            (isAtEdge, IsStale) = (true, IsStale || !timeline.IsCut(epoch));
            if (epoch == LastEdge)
                return isPending = false;
        }

        if (isAtEdge)
        {
            if (IsStale)
                LoadValues();
            (changed, steps, lastMark, isAtEdge, IsStale) = (true, 0, Solver.Time, false, false);
        }

        if (switches?.Update() == true)
        {
            LoadValues();
            changed = true;
        }

        changed |= ode.Dynamics.Model.Migration is not null && ClearDeserted();
        ode.Tolerances.Follow(Solver.State[..ode.Peopled]);
        if (depletion.Mark() | changed)
        {
            Solver.Restart();
            rates.CheckStart(Solver);
        }

        if (isPending)
            Solver.Review();
        FindStep();
        return isPending = true;
    }

    private void FindStep()
    {
        // On a mesh a long step takes many stages, and after one cut the next may be close behind.
        double cheap = wasCut && ode.Stiffness is { } stiffness ? Math.Max(CheapStep / stiffness.Last, 2 * lastStep) : double.PositiveInfinity;
        for (double edge = Math.Min(timeline.Edge(epoch + 1), Math.BitIncrement(Solver.Time + cheap)); ; Solver.Reject())
        {
            if (!Solver.TryStep(pulses.Find(Solver.Time, Math.Min(edge, Solver.Time + Solver.Proposal)) ?? edge) || IsStuck())
                throw rates.Stalled(Solver);

            double end = Solver.EndTime;
            depletion.CutStep();
            switches?.CutStep();
            (wasCut, lastStep) = (Solver.EndTime < end, Solver.EndTime - Solver.Time);
            rates.CheckStep(Solver);
            if (!FallsBelowZero())
                return;
        }
    }

    /// <summary>Empties the cells that migration has left with so little that a division by N would overflow. True if there were any.</summary>
    private bool ClearDeserted()
    {
        const double Deserted = 1e-150;
        Span<double> state = Solver.State[..ode.Peopled];
        bool any = false;
        for (int cell = 0; cell < ode.Layout.Cells; cell++)
        {
            double most = 0;
            for (int i = cell; most < Deserted && i < state.Length; i += ode.Layout.Stride)
                most = Math.Max(most, state[i]);
            for (int i = cell; most is > 0 and < Deserted && i < state.Length; i += ode.Layout.Stride)
                (state[i], any) = (0, true);
        }

        return any;
    }

    private bool IsStuck()
    {
        if (++steps % patience != 0)
            return false;

        (double progress, lastMark) = (Solver.Time - lastMark, Solver.Time);
        return progress < Math.Min(LeastProgress * timeline.Edge(timeline.Count), 0.01 * Solver.Time);
    }

    private bool FallsBelowZero()
    {
        Span<double> end = Solver.End[..ode.Peopled];
        if (!(isBelowZero = !Spans.IsNonNegative(end)))
            return false;

        for (int i = 0; i < end.Length; i++)
        {
            // The last part is how far a value moves in the shortest time that doubles can tell apart.
            if (-end[i] > 10 * (ode.AbsoluteTolerance[i] + ode.RelativeTolerance * Solver.State[i]) + 1e-15 * Solver.EndTime * Math.Abs(Solver.Slope[i]))
                return true;
        }

        return false;
    }

    /// <returns>True if the solver's slope no longer fits its state.</returns>
    private bool Advance()
    {
        ode.Tolerances.Count(Solver.End[ode.Dimension..]);
        Solver.Advance();
        Cuts += wasCut ? 1 : 0;
        for (int k = 0; isBelowZero && ode.Stiffness is not null && k < ode.Dynamics.Start.Length; k++)
            KeepTotal(ode.Layout.Row(Solver.State, k));
        foreach (ref double value in isBelowZero ? Solver.State[..ode.Peopled] : [])
            value = value < 0 ? 0 : value;
        return isBelowZero || wasCut;
    }

    /// <summary>Scales a compartment down by what raising its negative values to zero will add. Over a whole mesh that would add up.</summary>
    private void KeepTotal(Span<double> densities)
    {
        if (Spans.IsNonNegative(densities))
            return;

        (double[] areas, double above, double below) = (ode.Dynamics.Model.Cells.Areas!, 0, 0);
        for (int cell = 0; cell < densities.Length; cell++)
            (above, below) = (above + areas[cell] * double.MaxNative(densities[cell], 0), below - areas[cell] * double.MinNative(densities[cell], 0));
        Spans.Affine(densities, below < above ? 1 - below / above : 1, densities, 0);
    }

    private void LoadValues()
    {
        Evaluator values = timeline.During(epoch);
        Supply?.Invoke(values);
        switches?.Enter(values);
        ode.EnterEpoch(values);
        pulses.EnterEpoch(values);
    }

    private void MakeMoves(int edge)
    {
        foreach (Move move in timeline.MovesAt(edge))
        {
            double[] amounts = move.Make(Solver.State, ode.Layout.Stride, 1);
            if (move.Target >= 0)
                ode.Dynamics.Model.Diffusion?.Absorb(move.Target, ode.Layout.Row(Solver.State, move.Target));
            OnMove?.Invoke(move, amounts);
        }
    }
}
