using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Stepped;

/// <summary>Runs the classical scheme for a model in space.</summary>
/// <remarks>
/// <list type="number">
/// <item>A step ends at the next point of the grid, or sooner at the edge of an epoch. Triggers switch between steps.</item>
/// <item>The infected compartments are updated and then the others, each from the newest values of all.</item>
/// <item>A compartment's inflows are explicit. Each outflow is its rate per person times the new value, and is counted so.</item>
/// </list>
/// </remarks>
internal sealed class SemiImplicitRun
{
    private readonly Dynamics dynamics;
    private readonly Equations model;
    private readonly StepGrid grid;
    private readonly SimulationOptions options;
    private readonly CellLayout layout;
    private readonly Update[] updates;
    private readonly CellProgram switches;
    private readonly double[] state, counts, losses;
    private readonly double[][] on;

    /// <exception cref="InputException">The model has no space.</exception>
    public SemiImplicitRun(Model given, StepGrid grid, SimulationOptions options)
    {
        if (given.Draft.Space is null)
            throw new InputException(Code.MethodDoesNotApply, given.Draft.Origin, "semi-implicit is for a model with 'space'; use ode or euler");

        (model, this.grid, this.options, layout) = (given.Bind(), grid, options, CellLayout.For(given.Cells.Count));
        dynamics = new Dynamics(model, model.Initial, given.End);
        (state, counts, losses) = (new double[model.State.Length * layout.Stride], new double[dynamics.Flows.Length * layout.Stride], new double[layout.Cells]);
        on = Array.ConvertAll(dynamics.Triggers, trigger => new double[trigger.On.IsUniform ? 1 : layout.Cells]);
        CellProgram Compile(IEnumerable<Term> terms) => new(new ProgramPlan(layout, layout.Inputs(Bank.State, model.State), [], [.. terms]));

        // A flow takes only what is there.
        Term[] rates = [.. dynamics.Rates.Select((rate, k) => dynamics.Drains[k] ? rate.Min(1 / grid.Step * model.State[dynamics.Flows[k].Source]) : rate)];
        switches = Compile(dynamics.Triggers.Select(trigger => trigger.Next));
        updates = [.. Enumerable.Range(0, model.State.Length).OrderBy(k => !model.Structure.IsInfected[k]).Select(k =>
        {
            int[] flows = [.. Enumerable.Range(0, rates.Length).Where(flow => dynamics.Flows[flow].Source == k || dynamics.Flows[flow].Target == k)];
            CellProgram program = Compile([.. flows.Select(flow => dynamics.Flows[flow].Source == k ? PerPerson(rates[flow], model.State[k]) : rates[flow]), dynamics.Mobility[k]]);
            return new Update(k, flows, program, dynamics.Mobility[k].IsZero ? null : new ImplicitDiffusion(model.Cells, model.Diffusion!.IsHeld(k)));
        })];
        for (int k = 0; k < model.State.Length; k++)
            model.Initial[k].CopyTo(Row(k));
    }

    public void Run(RowSink sink)
    {
        (Timeline timeline, OutputTimes times, int row) = (dynamics.Timeline, model.Times, 0);
        double[] values = new double[(model.State.Length + dynamics.Flows.Length) * (options.Total ? 1 : layout.Cells)];
        for (int epoch = 0; ; epoch++)
        {
            foreach (Move move in timeline.MovesAt(epoch))
                move.Make(state, layout.Stride, 1);
            for (int k = 0; k < model.State.Length; k++)
                model.Diffusion!.Absorb(k, Row(k));
            if (epoch == timeline.Count)
                break;

            Load(epoch);
            for (double time = timeline.Edge(epoch), end = timeline.Edge(epoch + 1), next; time < end; time = next)
            {
                options.CancellationToken.ThrowIfCancellationRequested();
                options.Progress?.Report(time / times.End);
                (long index, bool isOn) = grid.Locate(time);
                if (isOn && index == row * grid.StepsPerRow && row < times.Count - 1)
                    sink(row++, Read(values));
                next = grid.Locate(end) is var (last, isEndOn) && (last <= index || (last == index + 1 && isEndOn)) ? end : grid[index + 1];
                Switch(time, epoch);
                foreach (Update update in updates)
                    Advance(update, time, Math.Abs(next - time - grid.Step) < 1e-6 * grid.Step ? grid.Step : next - time);
            }
        }

        while (row < times.Count)
            sink(row++, Read(values));
    }

    /// <summary>A rate over its source, with the source cancelled where it is a factor, so that γI gives γ where I is 0 too.</summary>
    private static Term PerPerson(Term rate, Term source)
    {
        Term some = source.Max(source.Graph.Constant(1e-150));
        return Walk.Fold<Term?>([rate], (term, parts) => (term.Op, parts) switch
        {
            _ when term == source => source.Graph.One,
            (Op.Multiply, [{ } a, _]) => a * term.Operands[1],
            (Op.Multiply, [_, { } b]) => term.Operands[0] * b,
            (Op.Divide, [{ } a, _]) when !term.Operands[1].Variables().Contains(source) => a / term.Operands[1],
            (Op.Add, [{ } a, { } b]) => a + b,
            _ => null,
        })[0] is { } cancelled && !Walk.InOrder([cancelled]).Exists(term => term is { Op: Op.Divide, Operands: [_, { IsUniform: false }] }) ? cancelled : rate.Substitute(source, some) / some;
    }

    private Span<double> Row(int compartment) => layout.Row(state.AsSpan(), compartment);

    private void Load(int epoch)
    {
        Evaluator values = dynamics.Timeline.During(epoch);
        for (int k = 0; k < on.Length; k++)
            values.With(dynamics.Triggers[k].On, [.. on[k]]);
        foreach (CellProgram program in updates.Select(update => update.Program).Append(switches))
            program.Prepare(values);
    }

    private void Evaluate(CellProgram program, double time)
    {
        program.Variable(model.Time).Fill(time);
        program.Run(Tier.Time);
        program.Run(Tier.State, state);
    }

    private void Switch(double time, int epoch)
    {
        bool changed = false;
        Evaluate(switches, time);
        for (int k = 0; k < on.Length; k++)
        {
            changed |= !switches.Kept(k)[..on[k].Length].SequenceEqual(on[k]);
            switches.Kept(k)[..on[k].Length].CopyTo(on[k]);
        }

        if (changed)
            Load(epoch);
    }

    private void Advance(Update update, double time, double step)
    {
        (int compartment, int[] flows, CellProgram program, ImplicitDiffusion? diffusion) = update;
        Evaluate(program, time);
        for (int k = 0; k <= flows.Length; k++)
            Check(update, k, time);

        Span<double> x = Row(compartment);
        Array.Fill(losses, 1);
        for (int k = 0; k < flows.Length; k++)
            Spans.AddScaled(dynamics.Flows[flows[k]].Source == compartment ? losses : x, step, program.Kept(k));
        diffusion?.Solve(x, losses, step, program.Kept(flows.Length));
        for (int cell = 0; diffusion is null && cell < x.Length; cell++)
            x[cell] /= losses[cell];
        model.Diffusion!.Absorb(compartment, x);

        for (int k = 0; k < flows.Length; k++)
        {
            int source = dynamics.Flows[flows[k]].Source;
            if (source == compartment)
                Spans.Multiply(program.Kept(k), program.Kept(k), x);
            if (source == compartment || source < 0)
                Spans.AddScaled(layout.Row(counts.AsSpan(), flows[k]), step, program.Kept(k));
        }
    }

    private void Check(Update update, int kept, double time)
    {
        Span<double> values = update.Program.Kept(kept);
        if (Spans.IsNonNegative(values) && double.IsFinite(Spans.Sum(values)))
            return;

        int cell = Math.Max(0, Array.FindIndex(values.ToArray(), value => !(value >= 0 && double.IsFinite(value))));
        if (kept == update.Flows.Length)
        {
            SourceText name = model.Draft.Space!.Diffusion.First(each => model.Structure.Find(each.Name) == update.Compartment).Name;
            throw new ComputationException(Code.InvalidRate, name.Place, $"the diffusion of {name} is {Wording.Number(values[cell])}{model.Cells.In(cell)} at time {Wording.Number(time)}; it must be {(values[cell] < 0 ? "0 or more" : "finite")}");
        }

        double people = dynamics.Flows[update.Flows[kept]].Source == update.Compartment && Row(update.Compartment)[cell] is > 0 and double some ? some : 1;
        throw dynamics.Invalid(update.Flows[kept], values[cell] * people, cell, time, k => Row(k)[cell]);
    }

    private double[] Read(double[] values)
    {
        for (int k = 0; k < model.State.Length + dynamics.Flows.Length; k++)
        {
            Span<double> cells = k < model.State.Length ? Row(k) : layout.Row(counts.AsSpan(), k - model.State.Length);
            if (options.Total)
                values[k] = model.Cells.Total(cells);
            else
                cells.CopyTo(values.AsSpan(k * layout.Cells));
        }

        Array.Clear(counts);
        return values;
    }

    /// <param name="Compartment">What it updates.</param>
    /// <param name="Flows">Those into it and out of it.</param>
    /// <param name="Program">Keeps each inflow's rate, each outflow's rate per person, and then the diffusion.</param>
    /// <param name="Diffusion">Null if it does not diffuse.</param>
    private sealed record Update(int Compartment, int[] Flows, CellProgram Program, ImplicitDiffusion? Diffusion);
}
