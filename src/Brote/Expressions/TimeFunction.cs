using Brote.Numerics;

namespace Brote.Expressions;

/// <summary>A term that depends on time alone, in one cell, which can bound itself over a stretch of time.</summary>
internal sealed class TimeFunction
{
    private readonly List<Term> steps;
    private readonly int[][] operands;
    private readonly Interval[] ranges;
    private readonly Term time;

    /// <param name="term">The function.</param>
    /// <param name="time">Its variable. All that lies in an earlier tier is held fixed.</param>
    public TimeFunction(Term term, Term time)
    {
        this.time = time;
        steps = Walk.InOrder([term], IsFixed);
        Dictionary<Term, int> index = [];
        foreach (Term step in steps)
            index[step] = index.Count;
        operands = [.. steps.Select(step => IsFixed(step) ? [] : Array.ConvertAll(step.Operands, operand => index[operand]))];
        ranges = new Interval[steps.Count];
    }

    private TimeFunction(TimeFunction other) => (steps, operands, ranges, time) = (other.steps, other.operands, [.. other.ranges], other.time);

    /// <summary>False if it sums something that changes in time over other cells, which one cell cannot bound.</summary>
    public bool IsLocal => steps.TrueForAll(step => IsFixed(step) || step.Op is not (Op.Couple or Op.Total));

    /// <summary>Takes the fixed parts from a cell. True if any differs from what it was.</summary>
    public bool Fix(Evaluator values, int cell)
    {
        bool changed = false;
        for (int k = 0; k < steps.Count; k++)
        {
            if (IsFixed(steps[k]) && Interval.Point(values.At(steps[k], cell)) is var value && value != ranges[k])
                (ranges[k], changed) = (value, true);
        }

        return changed;
    }

    /// <summary>The function with its fixed parts as they are now.</summary>
    public TimeFunction Copy() => new(this);

    public double At(double t) => Over(t, t).Low;

    public Interval Over(double from, double to)
    {
        for (int k = 0; k < steps.Count; k++)
        {
            int[] at = operands[k];
            if (steps[k] == time)
                ranges[k] = new Interval(from, to);
            else if (steps[k].Payload is Staircase staircase && at.Length > 0)
                ranges[k] = staircase.Over(ranges[at[0]]);
            else if (steps[k].Op == Op.Multiply && at.Length > 0 && at[0] == at[1])
                ranges[k] = ranges[at[0]].Abs() * ranges[at[0]].Abs();
            else if (at.Length > 0)
                ranges[k] = Arithmetic.Apply(steps[k].Op, ranges[at[0]], ranges[at[Math.Min(1, at.Length - 1)]], ranges[at[^1]]);
        }

        return ranges[^1];
    }

    /// <summary>Adds the times in (from, to) at which a function that only jumps does so. False if the budget of bounds ran out.</summary>
    public bool FindJumps(double from, double to, List<double> jumps, ref int budget)
    {
        if (--budget < 0)
            return false;
        if (Over(from, to).IsPoint)
            return true;

        double middle = from + (to - from) / 2;
        if (middle > from && middle < to)
            return FindJumps(from, middle, jumps, ref budget) && FindJumps(middle, to, jumps, ref budget);

        // Neighbouring doubles. The rounder one is what the user wrote, whether the test was t > 20 or t >= 20.
        if (At(from) != At(to))
            jumps.Add((BitConverter.DoubleToInt64Bits(from) & 1) == 0 ? from : to);
        return true;
    }

    private bool IsFixed(Term term) => term.Tier < time.Tier;
}
