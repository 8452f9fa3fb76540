using Brote.Numerics;
using Brote.Numerics.Ode;

namespace Brote.Simulation.Deterministic;

/// <summary>Ends a step at the moment when a flow empties its source, and keeps the marks of what is empty.</summary>
internal sealed class Depletion(ModelOde ode, OdeSolver solver)
{
    private const int Samples = 8;

    private readonly int[] rows = [.. Enumerable.Range(0, ode.Terms.Empty.Length).Where(row => ode.Terms.Empty[row] is not null)];
    private readonly double[] values = new double[ode.Layout.Cells];

    /// <summary>Cuts the pending step at the first time that a source runs out, if one does.</summary>
    public void CutStep()
    {
        // Samples within the step catch a source that runs out and then fills again.
        double before = solver.Time, end = solver.EndTime;
        for (int sample = 1; sample <= Samples && rows.Length > 0; sample++)
        {
            double after = sample == Samples ? end : solver.Time + (end - solver.Time) * sample / Samples, first = after;
            bool found = false;
            foreach (int row in rows)
            {
                while (Soonest(row, first) is { } component && Crossing(component, before, first) is var time && (time < first || !found))
                    (first, found) = (time, true);
            }

            if (found)
            {
                solver.CutAt(first);
                return;
            }

            before = after;
        }
    }

    /// <summary>Marks what is empty now, and unmarks the rest. True if a mark changed.</summary>
    public bool Mark()
    {
        bool changed = false;
        foreach (int row in rows)
        {
            for (int i = row * ode.Layout.Stride, stop = i + ode.Layout.Cells; i < stop; i++)
            {
                double mark = solver.State[i] <= 0 ? 1 : 0;
                (changed, ode.Marks[i]) = (changed || mark != ode.Marks[i], mark);
            }
        }

        if (changed)
            ode.LoadMarks();
        return changed;
    }

    /// <summary>Of a compartment's cells that have passed 0 by a time, the one that a straight line would take there first.</summary>
    private int? Soonest(int row, double time)
    {
        solver.Interpolate(time, row * ode.Layout.Stride, values);
        if (Spans.IsNonNegative(values))
            return null;

        (int? soonest, double furthest) = (null, 0);
        ReadOnlySpan<double> start = ode.Layout.Row(solver.State, row);
        for (int cell = 0; cell < values.Length; cell++)
        {
            if (values[cell] < 0 && start[cell] > 0 && -values[cell] / start[cell] >= furthest)
                (soonest, furthest) = (row * ode.Layout.Stride + cell, -values[cell] / start[cell]);
        }

        return soonest;
    }

    private double Value(int component, double time)
    {
        Span<double> value = stackalloc double[1];
        solver.Interpolate(time, component, value);
        return value[0];
    }

    /// <summary>The first double in (before, after] at which the component is no longer positive.</summary>
    private double Crossing(int component, double before, double after) => Roots.FirstFailing(time => Value(component, time) > 0, before, after);
}
