using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Numerics;
using Brote.Simulation;

namespace Brote.Analysis;

/// <summary>Finds states at which some rates balance, keeping the conserved totals of the state that it starts from.</summary>
/// <remarks>
/// Both ways solve g(x) + pull × (anchor − x) = 0 for ever weaker pulls, which is a step of the implicit Euler method.
/// That is solvable where conserved totals make the Jacobian singular, and it reaches unstable spirals too.
/// </remarks>
internal sealed class SteadyState
{
    /// <summary>A share of a cell's size that counts as no one.</summary>
    private const double Empty = 1e-12;

    /// <summary>A pull, per day, against which even a slow flow shows whether it has settled.</summary>
    private const double Weak = 2e-6;

    private const int MostSteps = 150;

    private readonly FrozenModel frozen;
    private readonly Term[] changes;
    private readonly CancellationToken stop;

    public SteadyState(FrozenModel frozen, Term[] rates, CancellationToken stop)
    {
        (this.frozen, this.stop, Conservation) = (frozen, stop, new Conservation(frozen, rates));
        Term[] state = frozen.Model.State;
        Drains = [.. Enumerable.Range(0, rates.Length).Where(k => frozen.Flows[k].Source >= 0 && !Vanishing.WithSource(rates[k], state[frozen.Flows[k].Source]))];

        // A flow takes only what is there: it fades within the last trace of its source.
        Term[] limited = [.. rates];
        Term trace = frozen.Model.Graph.Data(Array.ConvertAll(frozen.Scales(frozen.Start), scale => 1e-3 * Empty * scale));
        foreach (int k in Drains)
            limited[k] *= state[frozen.Flows[k].Source] / (state[frozen.Flows[k].Source] + trace);
        changes = [.. frozen.Changes(limited).Select((change, k) => Conservation.IsCounter[k] ? frozen.Model.Graph.Zero : change)];
        Jacobian = new Jacobian(changes, state, frozen.Cells);
    }

    public Conservation Conservation { get; }

    public Jacobian Jacobian { get; }

    /// <summary>The flows whose rates would go on as their source empties.</summary>
    public int[] Drains { get; }

    /// <summary>Follows the equations from a state, in ever longer steps, to their limit. That is exact if they are linear, or the state is near it.</summary>
    /// <returns>Null if there is no limit.</returns>
    public double[]? Settle(double[] start, double pull = 1e-3)
    {
        double[] state = [.. start], scales = frozen.Scales(start);
        for (double steps = 0, before = double.PositiveInfinity; steps < MostSteps && pull > 1e-14; steps++)
        {
            double[]? step = Step(state, state, pull);
            if (step is null || Enumerable.Range(0, state.Length).Any(i => !(state[i] + step[i] >= -1e-9 * scales[i % frozen.Cells] - 1e-6 * state[i])))
            {
                pull *= 4;
                continue;
            }

            double change = Move(state, step, start, scales, floor: 1e-3);
            if (change == 0 || (pull <= Weak && change <= (change >= before / 2 ? 1e-10 : 1e-13)))
                return [.. state.Select((value, i) => value <= Empty * scales[i % frozen.Cells] ? 0 : value)];
            (pull, before) = (change < 0.01 * before && pull <= Weak ? pull : pull / 10, change);
        }

        return null;
    }

    /// <summary>Weakens a pull towards a heavily infected state until the infection holds by itself, and settles from there.</summary>
    /// <remarks>While there is any pull the infected stay above 0, so this cannot end at a disease-free state that infection could invade.</remarks>
    /// <returns>Null if the infection fades with the pull.</returns>
    /// <exception cref="NoAnswerException">No steady state was reached.</exception>
    public double[]? Release(double[] infectedState)
    {
        double[] anchor = infectedState, state = anchor, scales = frozen.Scales(anchor);
        double norm = Jacobian.At(frozen.At(state)).Norm(), pull = 10 * norm, ratio = 10, first = frozen.Types(anchor).Sum(), infected = first;
        for (int steps = 0; steps < MostSteps && norm > 0; steps++)
        {
            if (Solve(anchor, state, pull / ratio, scales) is not { } next)
            {
                // Where the branch folds back, a step in time from here crosses over.
                (anchor, ratio) = ratio < 1.2 ? (state, 0.5) : (anchor, Math.Sqrt(ratio));
                continue;
            }

            (double before, state) = (infected, next);
            (pull, infected) = (pull / ratio, frozen.Types(state).Sum());
            if (pull < 1e-3 * Math.Min(norm, 1) && ratio > 3 && Math.Abs(infected - before) < 1e-3 * infected)
                return Settle(state, pull) is { } settled ? (frozen.Types(settled).Sum() > 0 ? settled : null) : throw Unsettled();
            if (pull < 1e-11 * Math.Min(norm, 1) || infected < 1e-10 * first)
                return infected < 1e-4 * first ? null : throw Unsettled();
            ratio = Math.Clamp(ratio * ratio, 2, 10);
        }

        return norm > 0 ? throw Unsettled() : state;
    }

    private static NoAnswerException Unsettled() => new("no steady state with infection was reached; the population may grow without bound");

    /// <summary>Newton's method at one pull, to the few digits that the next pull needs.</summary>
    private double[]? Solve(double[] anchor, double[] guess, double pull, double[] scales)
    {
        double[] state = [.. guess];
        for (int iteration = 0; iteration < (Drains.Length > 0 ? 60 : 12) && Step(anchor, state, pull) is { } step; iteration++)
        {
            if (Move(state, step, anchor, scales, floor: Drains.Length > 0 ? 1e-3 * Empty : Empty) < 0.02)
                return state;
        }

        return null;
    }

    private double[]? Step(double[] anchor, double[] state, double pull)
    {
        stop.ThrowIfCancellationRequested();
        Evaluator values = frozen.At(state);
        double[] step = FrozenModel.Flatten(changes.Select(values.PerCell));
        for (int i = 0; i < step.Length; i++)
            step[i] += pull * (anchor[i] - state[i]);
        if (!step.AsSpan().ContainsAnyExcept(0.0))
            return step;

        try
        {
            new Resolvent(Jacobian.At(values), pull, tolerance: 1e-9).Solve(step);
            return double.IsFinite(Spans.Sum(step)) ? step : null;
        }
        catch (NoAnswerException)
        {
            return null;
        }
    }

    /// <summary>Takes a step, short of zero, and gives its largest relative size.</summary>
    private double Move(double[] state, double[] step, double[] totals, double[] scales, double floor)
    {
        double[] before = [.. state];
        for (int i = 0; i < state.Length; i++)
            state[i] = state[i] + step[i] >= 0 ? state[i] + step[i] : 0.1 * state[i];
        Conservation.Restore(state, totals);

        double change = 0;
        for (int i = 0; i < state.Length; i++)
            change = Math.Max(change, Math.Abs(state[i] - before[i]) / (state[i] + floor * scales[i % frozen.Cells]));
        return change;
    }
}
