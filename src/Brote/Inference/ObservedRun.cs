using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;
using Brote.Numerics.Ode;
using Brote.Simulation;
using Brote.Simulation.Deterministic;

namespace Brote.Inference;

/// <summary>Follows a model's differential equations from mark to mark, and reads what each series expects there.</summary>
/// <remarks>
/// The state is a block of rows: the compartments, and then each counted flow since the last mark. Each parameter that is
/// differentiated by adds another block, of the derivatives of those.
/// </remarks>
internal sealed class ObservedRun
{
    private readonly Schedule schedule;
    private readonly ModelOde ode;
    private readonly OdeRun run;
    private readonly CellProgram readings;
    private readonly Term now;
    private readonly Term[] block, hosts;
    private readonly Dictionary<Term, Term>[] directions;
    private readonly Term[][] blocks;
    private readonly double[] point;
    private readonly bool readingsChange, keepsHosts;
    private int mark = -1, nextMove;
    private bool isPrepared;

    /// <param name="model">The model, with guesses.</param>
    /// <param name="start">Its start, by compartment and cell.</param>
    /// <param name="schedule">The marks.</param>
    /// <param name="tolerance">The solver's relative one.</param>
    /// <param name="by">The parameters to differentiate by, each with the change that is the unit of its derivative.</param>
    /// <param name="keepsHosts">The caller will not change how many hosts a cell has.</param>
    public ObservedRun(Equations model, double[][] start, Schedule schedule, double tolerance, IReadOnlyList<(int Unknown, double Unit)> by, bool keepsHosts = false)
    {
        (Model, this.schedule, Graph graph) = (model, schedule, model.Graph);
        (block, now) = ([.. model.State, .. model.Counted.Select(counted => counted.Variable)], graph.Variable("now", Tier.Epoch, isUniform: true));
        blocks = [block, .. by.Select(_ => Array.ConvertAll(block, _ => graph.Variable("slope", Tier.State)))];
        hosts = Array.ConvertAll(blocks, _ => graph.Variable("hosts", Tier.Epoch));
        directions = [.. by.Select((each, k) => new Dictionary<Term, Term>(block.Zip(blocks[k + 1], KeyValuePair.Create)) { [model.Free[each.Unknown]] = graph.Constant(each.Unit), [hosts[0]] = hosts[k + 1] })];

        var dynamics = new Dynamics(model.WithoutMoves(), start, schedule.Marks[^1], (this.keepsHosts = keepsHosts) ? null : hosts[0]);
        dynamics.Timeline.Cut([.. schedule.Marks, .. model.Moves.Select(move => move.Time)]);
        ode = new ModelOde(dynamics, new Ode { RelativeTolerance = tolerance }, countsByCell: false, Riders);
        (run, point) = (new OdeRun(ode, tolerance > 1e-6 ? new FifthOrderPair(ode) : null) { Supply = Supply }, new double[ode.Dimension]);
        for (int k = 1; k < blocks.Length; k++)
        {
            foreach ((int compartment, Term slope) in Derivatives.Along(model.StartTerms, directions[k - 1]).Index())
                model.Constants.PerCell(slope).CopyTo(Row(k * block.Length + compartment));
        }

        var plan = new ProgramPlan(ode.Layout, ode.Layout.Inputs(Bank.State, ode.Variables), [], WithSlopes([.. model.Readings.SelectMany(reading => new[] { reading.Expected, reading.Spread })]));
        (readings, readingsChange) = (new CellProgram(plan), plan.Prepared.Any(term => term.Tier == Tier.Epoch));
    }

    public Equations Model { get; }

    /// <summary>Each estimated parameter in each cell, for copies side by side. Call <see cref="Refresh"/> after a change.</summary>
    public double[][]? Parameters { get; set; }

    /// <summary>The flows counted so far from the start of each window that is open, laid out as the state.</summary>
    public SortedList<double, double[]> Windows { get; private set; } = [];

    /// <inheritdoc cref="OdeRun.Triggers"/>
    public double[][] Triggers => run.Triggers;

    public CellLayout Layout => ode.Layout;

    public Span<double> Row(int row) => ode.Layout.Row(run.Solver.State, row);

    /// <summary>Takes in a change to the state or the parameters.</summary>
    public void Refresh() => run.IsStale = true;

    /// <exception cref="ComputationException">The equations cannot be followed.</exception>
    public void AdvanceTo(double time, CancellationToken stop)
    {
        while (mark < 0 || schedule.Marks[mark] < time)
        {
            double next = schedule.Marks[++mark];
            for (; nextMove < Model.Moves.Count && Model.Moves[nextMove].Time <= next; nextMove++)
            {
                Integrate(Model.Moves[nextMove].Time, stop);
                Make(Model.Moves[nextMove]);
            }

            Integrate(next, stop);
            Count(next);
        }
    }

    /// <summary>Computes what a sample expects, for <see cref="Expected"/> and <see cref="Spread"/>. The run must be at its time.</summary>
    public void Read(Sample sample)
    {
        if (readingsChange || !isPrepared)
            readings.Prepare(Values());
        isPrepared = true;
        run.Solver.State.CopyTo(point);
        if (sample.From < sample.To)
            Spans.AddScaled(point, 1, Windows[sample.From]);
        readings.Run(Tier.State, point);
    }

    /// <summary>In each cell: the value or, from 1, a derivative.</summary>
    public ReadOnlySpan<double> Expected(int series, int slope = 0) => readings.Kept(2 * (slope * Model.Readings.Length + series));

    /// <inheritdoc cref="Expected"/>
    public ReadOnlySpan<double> Spread(int series, int slope = 0) => readings.Kept(2 * (slope * Model.Readings.Length + series) + 1);

    /// <summary>A way back to the run as it is now.</summary>
    public Action Remember()
    {
        (double[] state, double[][] triggers, int markThen, int moveThen) = (run.Solver.State.ToArray(), Array.ConvertAll(run.Triggers, on => on.ToArray()), mark, nextMove);
        var windows = new SortedList<double, double[]>(Windows.ToDictionary(window => window.Key, window => window.Value.ToArray()));
        return () =>
        {
            state.CopyTo(run.Solver.State);
            foreach ((double[] then, double[] on) in triggers.Zip(run.Triggers))
                then.CopyTo(on, 0);
            (Windows, mark, nextMove) = (windows, markThen, moveThen);
            run.Rewind(ode.Dynamics.Timeline.EdgeAt(schedule.Marks[mark]));
        };
    }

    private Rider[] Riders(OdeTerms terms)
    {
        Term[] changes = [.. terms.Derivatives, .. Model.Counted.Select(counted => terms.Rates[counted.Flow])];
        int Like(int row) => row < Model.State.Length ? row : Model.Structure.Flows[Model.Counted[row - Model.State.Length].Flow] is var flow && flow.Target >= 0 ? flow.Target : Math.Max(flow.Source, 0);
        return [.. blocks.SelectMany((variables, k) => variables.Zip(k == 0 ? changes : Derivatives.Along(changes, directions[k - 1])).Select((pair, row) => new Rider(pair.First, pair.Second, Like(row)))).Skip(Model.State.Length)];
    }

    /// <summary>Terms at the present time, followed by their derivatives by each parameter.</summary>
    private Term[] WithSlopes(Term[] terms)
    {
        Term[] present = Walk.Substitute(terms, new Dictionary<Term, Term> { [Model.Time] = now });
        return [.. present, .. directions.SelectMany(direction => Derivatives.Along(present, direction))];
    }

    private Evaluator Values()
    {
        Evaluator values = Model.Constants.Branch().With(now, run.Solver.Time);
        foreach ((Trigger trigger, double[] on) in Model.Triggers.Zip(run.Triggers))
            values.With(trigger.On, [.. on]);
        for (int k = 0; k < Parameters?.Length; k++)
            values.With(Model.Free[k], Parameters[k]);
        return values;
    }

    private void Supply(Evaluator values)
    {
        for (int k = 0; k < Parameters?.Length; k++)
            values.With(Model.Free[k], Parameters[k]);
        for (int k = 0; k < blocks.Length && !keepsHosts; k++)
        {
            double[] sum = new double[Layout.Cells];
            for (int compartment = 0; compartment < Model.State.Length; compartment++)
                Spans.AddScaled(sum, Model.Structure.IsHost(compartment) ? 1 : 0, Row(k * block.Length + compartment));
            values.With(hosts[k], sum);
        }

        foreach (Guard guard in ode.Dynamics.Timeline.Guards.Where(guard => guard.Value.Tier <= Tier.Epoch))
        {
            if (values.Values(guard.Value) is var numbers && !Spans.IsNonNegative(numbers))
                throw new ComputationException(Code.InvalidRate, guard.Place, guard.Explain(numbers.Min(), $" on day {Wording.Number(run.Solver.Time)}"));
        }
    }

    private void Integrate(double time, CancellationToken stop)
    {
        run.LastEdge = ode.Dynamics.Timeline.EdgeAt(time);
        while (run.Solver.Time < time && run.Step())
            stop.ThrowIfCancellationRequested();
    }

    private void Make(Move move)
    {
        Evaluator values = Values();
        foreach ((int row, Term variable) in ode.Variables.Index())
            values.With(variable, Row(row).ToArray());
        foreach ((int k, Term amounts) in WithSlopes([move.Amounts!]).Index())
        {
            if (move.Source >= 0)
                Spans.AddScaled(Row(k * block.Length + move.Source), -1, values.PerCell(amounts));
            if (move.Target >= 0)
                Spans.AddScaled(Row(k * block.Length + move.Target), 1, values.PerCell(amounts));
        }

        Refresh();
    }

    /// <summary>Hands what has flowed since the last mark to the open windows.</summary>
    private void Count(double time)
    {
        double[]? spare = null;
        for (int k = Windows.Count - 1; k >= 0; k--)
        {
            if (schedule.Windows[Windows.Keys[k]] < time)
            {
                Array.Clear(spare = Windows.Values[k]);
                Windows.RemoveAt(k);
            }
        }

        for (int k = 0; k < blocks.Length && Model.Counted.Count > 0; k++)
        {
            int first = (k * block.Length + Model.State.Length) * Layout.Stride;
            Span<double> flowed = run.Solver.State.Slice(first, Model.Counted.Count * Layout.Stride);
            foreach (double[] window in Windows.Values)
                Spans.AddScaled(window.AsSpan(first, flowed.Length), 1, flowed);
            flowed.Clear();
        }

        if (schedule.Windows.ContainsKey(time))
            Windows[time] = spare ?? new double[ode.Dimension];
    }
}
