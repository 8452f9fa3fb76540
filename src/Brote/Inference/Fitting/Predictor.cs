using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation;

namespace Brote.Inference.Fitting;

/// <summary>What the model expects of every count, and its derivatives along each axis.</summary>
/// <remarks>
/// The derivatives are integrated with the state, and so exact. Where a parameter moves the time of a jump in the rates, as
/// all do in a model with triggers or with flows that empty their source, they are central differences.
/// </remarks>
internal sealed class Predictor
{
    private const double Nudge = 1e-4;

    private readonly Draft draft;
    private readonly CancellationToken stop;
    private readonly int[] smooth;
    private int runs;

    public Predictor(Model model, Schedule schedule, CancellationToken stop)
    {
        (draft, Schedule, this.stop, Axes) = (model.Draft, schedule, stop, Array.ConvertAll(Unknowns.Of(model, schedule), unknown => new Axis(unknown)));
        Equations first = schedule.Bind(draft, Array.ConvertAll(Axes, axis => axis.Unknown.Start));
        List<Term> jumps = Walk.InOrder([.. first.Rates, .. first.Mobility]).FindAll(term => term.IsComparison && term.Tier > Tier.Constant);
        bool followsState = first.Triggers.Count > 0 || jumps.Exists(test => test.Tier == Tier.State) || new Dynamics(first, first.Initial, 0).Drains.Contains(true);
        List<Term> timing = Walk.InOrder([.. jumps, .. first.Moves.Select(move => move.At!)]);
        smooth = [.. Enumerable.Range(0, Axes.Length).Where(k => !followsState && !timing.Contains(first.Free[k]))];
    }

    public Schedule Schedule { get; }

    public Axis[] Axes { get; }

    /// <summary>The solver's relative tolerance.</summary>
    public double Tolerance { get; } = 1e-10;

    /// <summary>The names of the parameters whose derivatives are differences.</summary>
    public IEnumerable<string> Rough => Axes.Where((_, k) => !smooth.Contains(k)).Select(axis => axis.Unknown.Name);

    /// <summary>How many times the equations have been solved.</summary>
    public int Runs => runs;

    /// <summary>Rows of the mean and the spread of each count in turn: first the values and then, if wanted, the derivatives along each axis.</summary>
    /// <exception cref="BroteException">The model is invalid there, or cannot be followed.</exception>
    public double[][] At(double[] u, bool withSlopes)
    {
        double[][] solved = Solve(u, withSlopes ? smooth : []);
        return !withSlopes ? solved : [solved[0], .. Axes.Select((_, k) => Array.IndexOf(smooth, k) is >= 0 and int row ? solved[row + 1] : Difference(u, k))];
    }

    private double[] Difference(double[] u, int axis)
    {
        (double[] below, double[] above) = ([.. u], [.. u]);
        (below[axis], above[axis]) = (Math.Max(u[axis] - Nudge, Axes[axis].Low), Math.Min(u[axis] + Nudge, Axes[axis].High));
        double[] slopes = Solve(above, [])[0];
        Spans.AddScaled(slopes, -1, Solve(below, [])[0]);
        Spans.Scale(slopes, 1 / (above[axis] - below[axis]));
        return slopes;
    }

    private double[][] Solve(double[] u, int[] by)
    {
        Interlocked.Increment(ref runs);
        Equations model = Schedule.Bind(draft, [.. Axes.Select((axis, k) => axis.Value(u[k]))]);
        var run = new ObservedRun(model, model.Initial, Schedule, Tolerance, Array.ConvertAll(by, k => (k, Axes[k].Unit(u[k]))));
        (double[][] rows, int at, int groups) = ([.. Enumerable.Range(0, by.Length + 1).Select(_ => new double[2 * Schedule.Size])], 0, model.Cells.GroupCount);
        foreach (Sample sample in Schedule.Samples)
        {
            run.AdvanceTo(sample.To, stop);
            run.Read(sample);
            foreach (Count count in sample.Counts)
            {
                (int first, int cells) = count.Patch < 0 ? (0, model.Cells.Count) : (count.Patch * groups, groups);
                for (int row = 0; row < rows.Length; row++)
                    (rows[row][at], rows[row][at + 1]) = (Spans.Sum(run.Expected(sample.Series, row).Slice(first, cells)), Spans.Sum(run.Spread(sample.Series, row).Slice(first, cells)) / cells);
                at += 2;
            }
        }

        return rows;
    }
}
