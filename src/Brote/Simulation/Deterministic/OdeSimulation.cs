using Brote.Errors;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;
using Brote.Numerics.Ode;

namespace Brote.Simulation.Deterministic;

/// <summary>Reads the output rows off the solver's steps. The steps do not depend on the output times.</summary>
internal sealed class OdeSimulation
{
    // Steps that were cut short, and those times the cells: about a second's work.
    private const int ManyCuts = 500, MuchWork = 20_000_000;

    private readonly ModelOde ode;
    private readonly CellLayout layout;
    private readonly OdeSolver solver;
    private readonly bool byCell;
    private readonly int compartments, flows, cells, firstRead;

    // The solution at an output time; the counts since the last row, less what the pending step had added by then; and the row itself.
    private readonly double[] solution, counts, row, totals;

    private OdeSimulation(ModelOde ode, OdeSolver solver, bool byCell)
    {
        (this.ode, layout, this.solver, this.byCell) = (ode, ode.Layout, solver, byCell);
        (compartments, flows, cells, firstRead) = (ode.Dynamics.Start.Length, ode.Dynamics.Flows.Length, byCell ? layout.Cells : 1, byCell ? 0 : ode.Dimension);
        (solution, counts, row, totals) = (new double[ode.Length], new double[flows * cells], new double[(compartments + flows) * cells], new double[compartments]);
    }

    /// <returns>The solver, for its counts of steps.</returns>
    public static OdeSolver Run(Model model, Ode settings, SimulationOptions options, RowSink sink, Action<double, string, bool>? onSwitch = null)
    {
        (Equations equations, OutputTimes times, bool byCell) = (model.Bind(), model.Times, !options.Total && model.Cells.Count > 1);
        var ode = new ModelOde(new Dynamics(equations, equations.Initial, times.End), equations.Diffusion is null ? settings : settings.InSpace(), byCell);
        var run = new OdeRun(ode) { OnSwitch = (time, trigger, isOn) => onSwitch?.Invoke(time, (string)equations.Triggers[trigger].On.Payload!, isOn) };
        var output = new OdeSimulation(ode, run.Solver, byCell);
        (int next, bool mayWarn) = (0, equations.Diffusion is not null);
        while (run.Step())
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            if (times[next] < run.Solver.EndTime)
                output.SumState();
            for (; times[next] < run.Solver.EndTime; next++)
            {
                options.CancellationToken.ThrowIfCancellationRequested();
                sink(next, output.Row(times[next]));
                options.Progress?.Report(times[next] / times.End);
            }

            if (mayWarn && run.Cuts > ManyCuts && (long)run.Cuts * model.Cells.Count > MuchWork)
            {
                mayWarn = false;
                options.Warn?.Invoke(new Diagnostic(Code.SlowMethod, model.Draft.Origin, "ode stops at each node where a flow empties its source or a trigger switches, so its time grows with the square of the nodes; "
                    + "write such a flow as a rate per person, or use --method semi-implicit"));
            }

            output.CountStep();
            options.Progress?.Report(run.Solver.EndTime / times.End);
        }

        output.SumState();
        sink(next, output.Row(times.End));
        options.Progress?.Report(1);
        return run.Solver;
    }

    private void SumState()
    {
        for (int k = 0; k < compartments && !byCell; k++)
            totals[k] = ode.Dynamics.Model.Cells.Total(layout.Row(solver.State, k));
    }

    private ReadOnlySpan<double> Row(double time)
    {
        if (time > solver.Time)
        {
            solver.Interpolate(time, firstRead, solution.AsSpan(firstRead));
        }
        else
        {
            solver.State[firstRead..].CopyTo(solution.AsSpan(firstRead));
            solution.AsSpan(ode.Dimension).Clear();
        }

        // The polynomial through a step can dip below zero, by less than the tolerance, where the solution is about to touch it.
        for (int k = 0; k < compartments; k++)
        {
            for (int cell = 0; cell < cells; cell++)
                row[k * cells + cell] = Math.Max(0, byCell ? solution[k * layout.Stride + cell] : totals[k] + solution[ode.Dimension + flows + k]);
        }

        for (int flow = 0; flow < flows; flow++)
        {
            ReadOnlySpan<double> flowed = Flowed(solution, flow);
            for (int cell = 0, i = flow * cells; cell < cells; cell++, i++)
                (row[compartments * cells + i], counts[i]) = (Math.Max(0, counts[i] + flowed[cell]), -flowed[cell]);
        }

        return row;
    }

    private void CountStep()
    {
        for (int flow = 0; flow < flows; flow++)
            Spans.AddScaled(counts.AsSpan(flow * cells, cells), 1, Flowed(solver.End, flow));
    }

    private ReadOnlySpan<double> Flowed(ReadOnlySpan<double> vector, int flow) =>
        byCell ? layout.Row(vector[ode.FirstCount..], flow) : vector.Slice(ode.Dimension + flow, 1);
}
