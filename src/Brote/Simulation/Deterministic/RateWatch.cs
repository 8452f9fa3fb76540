using Brote.Errors;
using Brote.Numerics.Ode;

namespace Brote.Simulation.Deterministic;

/// <summary>Tells a rate that is truly negative or not finite from one that only a solver's trial state or rounding made so.</summary>
internal sealed class RateWatch
{
    /// <summary>By how many tolerances the state may be off before a negative rate is the model's own.</summary>
    private const double Slack = 100;

    private readonly ModelOde ode;
    private readonly double[] state, trial, derivative;
    private double firstTime = double.PositiveInfinity, lastTime = double.NaN;
    private bool isChecking;

    public RateWatch(ModelOde ode)
    {
        (this.ode, state, trial, derivative) = (ode, new double[ode.Dimension], new double[ode.Dimension], new double[ode.Length]);
        ode.OnDoubt = (time, point) =>
        {
            if (isChecking)
                return;
            (firstTime, lastTime) = (Math.Min(firstTime, time), time);
            point.CopyTo(trial);
        };
    }

    public delegate void Doubt(double time, ReadOnlySpan<double> state);

    /// <summary>Checks the solver's present state, if its last evaluation raised a doubt.</summary>
    public void CheckStart(OdeSolver solver)
    {
        if (lastTime == solver.Time)
            Check(solver.Time, solver.State);
        (firstTime, lastTime) = (double.PositiveInfinity, double.NaN);
    }

    /// <summary>Checks the solution at the times within the pending step at which trial states raised doubts.</summary>
    public void CheckStep(OdeSolver solver)
    {
        foreach (double time in (ReadOnlySpan<double>)[firstTime, lastTime == firstTime ? double.NaN : lastTime])
        {
            if (time >= solver.Time && time <= solver.EndTime)
            {
                solver.Interpolate(time, 0, state);
                Check(time, state);
            }
        }

        (firstTime, lastTime) = (double.PositiveInfinity, double.NaN);
    }

    /// <summary>The error for a solver that can go no further.</summary>
    public ComputationException Stalled(OdeSolver solver)
    {
        if (lastTime - solver.Time <= 1e-9 * (1 + solver.Time))
            Check(lastTime, trial);

        int worst = 0;
        double Pace(int i) => Math.Abs(solver.Slope[i]) / (ode.AbsoluteTolerance[i] + ode.RelativeTolerance * solver.State[i]);
        for (int i = 1; i < ode.Peopled; i++)
            worst = Pace(i) > Pace(worst) ? i : worst;

        (Dynamics dynamics, int stride, double[] now) = (ode.Dynamics, ode.Layout.Stride, solver.State.ToArray());
        int compartment = worst / stride, cell = worst % stride;
        Place place = dynamics.Flows.FirstOrDefault(flow => flow.Source == compartment || flow.Target == compartment)?.Place ?? dynamics.Model.Draft.Origin;
        return new ComputationException(Code.SolverFailed, place, $"the equations cannot be followed past time {Wording.Number(solver.Time)}, where {dynamics.Model.Structure.Compartments[compartment]} "
            + $"changes fastest{dynamics.Model.Cells.In(cell)}, {dynamics.Describe(k => now[k * stride + cell])}; look for growth without bound, or a rate that jumps back and forth as the state crosses a threshold, and smooth that jump or loosen --rtol"
            + (dynamics.Triggers.Length > 0 ? "; a trigger does so unless there is a gap between its 'when' and its 'release'" : ""));
    }

    private void Check(double time, ReadOnlySpan<double> point)
    {
        for (int i = 0; i < state.Length; i++)
            state[i] = Math.Max(point[i], 0);

        isChecking = true;
        ode.Derivative(time, state, derivative);
        List<(int Index, int Cell, double Value)> wrong = [];
        for (int index = 0; index < ode.Dynamics.Flows.Length + ode.Dynamics.Guards.Length; index++)
        {
            ReadOnlySpan<double> values = ode.Watched(index);
            for (int cell = 0; cell < values.Length; cell++)
            {
                if (!(values[cell] >= 0 && double.IsFinite(values[cell])))
                    wrong.Add((index, cell, values[cell]));
            }
        }

        // Each compartment, and then time, is nudged down and up. A rate that then turns positive was 0 to within the tolerance.
        int stride = ode.Layout.Stride, compartments = state.Length / stride;
        for (int nudge = 0; nudge < 2 * (compartments + 1) && wrong.Count > 0; nudge++)
        {
            (int row, int sign) = (nudge / 2, 2 * (nudge % 2) - 1);
            state.CopyTo(trial, 0);
            for (int i = row * stride; row < compartments && i < row * stride + ode.Layout.Cells; i++)
                trial[i] = Math.Max(0, state[i] + sign * Slack * (ode.AbsoluteTolerance[i] + ode.RelativeTolerance * state[i]));
            ode.Derivative(row < compartments ? time : time + sign * 1e-12 * (1 + time), trial, derivative);
            wrong.RemoveAll(rate => double.IsFinite(rate.Value) && ode.Watched(rate.Index)[rate.Cell] > 0);
        }

        isChecking = false;
        if (wrong is [var (first, where, value), ..])
            throw ode.Dynamics.Invalid(first, value, where, time, k => state[k * stride + where]);
    }
}
