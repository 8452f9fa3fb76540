using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;
using Brote.Numerics.Ode;

namespace Brote.Simulation.Deterministic;

/// <summary>Keeps the triggers of a deterministic run, and ends a step at the moment when one must switch.</summary>
internal sealed class Switches
{
    private const int Samples = 8;

    private readonly ModelOde ode;
    private readonly OdeSolver solver;
    private readonly Trigger[] triggers;
    private readonly CellProgram program;
    private readonly double[][] on, margins;
    private readonly double[] point;
    private readonly int tests;

    public Switches(ModelOde ode, OdeSolver solver)
    {
        (this.ode, this.solver, triggers, point) = (ode, solver, ode.Dynamics.Triggers, new double[ode.Dimension]);
        on = Array.ConvertAll(triggers, trigger => new double[trigger.On.IsUniform ? 1 : ode.Layout.Cells]);
        Term[] next = Array.ConvertAll(triggers, trigger => trigger.Next);
        if (Array.Find(triggers, trigger => Walk.InOrder([trigger.Next]).Exists(term => term is { Op: Op.Equal, Tier: Tier.State } && !Array.Exists(term.Operands, side => side.IsZero))) is { } exact)
            throw new InputException(Code.MethodDoesNotApply, exact.Place, "the solution of differential equations passes a value without resting on it; write >= or <= in place of ==");

        Term[] sides = [.. Walk.InOrder(next).Where(term => term.IsComparison && term.Tier > Tier.Epoch).Select(test => test.Operands[0] - test.Operands[1])];
        (tests, margins) = (sides.Length, [.. Enumerable.Range(0, 3).Select(_ => new double[sides.Length * ode.Layout.Cells])]);
        program = new CellProgram(new ProgramPlan(ode.Layout, ode.Layout.Inputs(Bank.State, ode.Dynamics.Model.State), [], [.. next, .. sides]));
    }

    /// <summary>Told the time and the trigger's number whenever it goes on somewhere after being off everywhere, or back.</summary>
    public Action<double, int, bool>? OnSwitch { get; init; }

    /// <summary>For each trigger, 1 while it is on: in each cell, or in all at once.</summary>
    public double[][] On => on;

    /// <summary>Gives an epoch's evaluator the triggers as they stand, and loads it.</summary>
    public void Enter(Evaluator values)
    {
        for (int k = 0; k < triggers.Length; k++)
            values.With(triggers[k].On, [.. on[k]]);
        program.Prepare(values);
    }

    /// <summary>Switches what the present state calls for. True if it did.</summary>
    public bool Update()
    {
        if (Holds(solver.Time, solver.State))
            return false;
        for (int k = 0; k < triggers.Length; k++)
        {
            bool wasOn = on[k].Contains(1);
            program.Kept(k)[..on[k].Length].CopyTo(on[k]);
            if (on[k].Contains(1) != wasOn)
                OnSwitch?.Invoke(solver.Time, k, !wasOn);
        }

        return true;
    }

    /// <summary>Cuts the pending step at the first time at which a trigger must switch, if there is one.</summary>
    public void CutStep()
    {
        double spacing = (solver.EndTime - solver.Time) / Samples;
        for (int sample = 0; sample <= Samples; sample++)
        {
            double time = sample == Samples ? solver.EndTime : solver.Time + sample * spacing;
            double? failing = HoldsAt(time) ? null : time;
            (margins[0], margins[1], margins[2]) = (margins[1], margins[2], margins[0]);
            for (int test = 0; test < tests; test++)
                program.Kept(triggers.Length + test).CopyTo(margins[2].AsSpan(test * ode.Layout.Cells));

            IEnumerable<double> doubtful = (sample < 2 ? [] : Grazes()).Select(offset => time + (offset - 1) * spacing).Concat(sample < 1 ? [] : Bands(time - spacing, time));
            failing = doubtful.Order().Select(near => (double?)near).FirstOrDefault(near => !HoldsAt(near!.Value)) ?? failing;
            if (failing is { } after)
            {
                solver.CutAt(Roots.FirstFailing(HoldsAt, Math.Max(solver.Time, time - 2 * spacing), after));
                return;
            }
        }
    }

    /// <summary>Where, from −1 to 1, the parabola through a comparison's last three samples comes close to 0 or past it, as at a peak that just reaches a threshold.</summary>
    private List<double> Grazes()
    {
        List<double> offsets = [];
        for (int i = 0; i < margins[0].Length; i++)
        {
            double middle = margins[1][i], slope = (margins[2][i] - margins[0][i]) / 2, curve = margins[2][i] - 2 * middle + margins[0][i];
            if (Math.Abs(slope) < Math.Abs(curve) && Math.Abs(middle) < Math.Abs(curve))
                offsets.Add(-slope / curve);
        }

        return offsets;
    }

    /// <summary>Where several of a cell's comparisons have changed sides since the last sample, the moment just after each did. A condition can hold between two.</summary>
    private List<double> Bands(double from, double to)
    {
        List<double> times = [];
        for (int cell = 0, cells = ode.Layout.Cells; tests > 1 && cell < (on.All(each => each.Length == 1) ? 1 : cells); cell++)
        {
            int changed = 0;
            for (int i = cell; i < margins[1].Length; i += cells)
                changed += margins[1][i] * margins[2][i] < 0 ? 1 : 0;
            for (int i = cell; changed > 1 && i < margins[1].Length; i += cells)
            {
                (int test, int where, double before) = (i / cells, cell, margins[1][i]);
                bool IsBefore(double time)
                {
                    HoldsAt(time);
                    return program.Kept(triggers.Length + test)[where] * before >= 0;
                }

                if (before * margins[2][i] < 0)
                    times.Add(Roots.FirstFailing(IsBefore, Math.Max(from, solver.Time), to));
            }
        }

        return times;
    }

    private bool HoldsAt(double time)
    {
        solver.Interpolate(time, 0, point);
        return Holds(time, point);
    }

    private bool Holds(double time, ReadOnlySpan<double> state)
    {
        program.Variable(ode.Dynamics.Model.Time).Fill(time);
        program.Run(Tier.Time);
        program.Run(Tier.State, state);
        for (int k = 0; k < triggers.Length; k++)
        {
            if (!program.Kept(k)[..on[k].Length].SequenceEqual(on[k]))
                return false;
        }

        return true;
    }
}
