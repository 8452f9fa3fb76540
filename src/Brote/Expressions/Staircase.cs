using Brote.Numerics;

namespace Brote.Expressions;

/// <summary>A step function: <c>values[k]</c> from <c>times[k]</c> up to the next time, and the end values outside.</summary>
internal sealed class Staircase(double[] times, double[] values)
{
    public IReadOnlyList<double> Times => times;

    public double At(double time) => values[Step(time)];

    public Interval Over(Interval range)
    {
        Interval result = Interval.Point(At(range.High));
        for (int k = Step(range.Low), last = Step(range.High); k < last; k++)
            result = result.Join(Interval.Point(values[k]));
        return result;
    }

    private int Step(double time) => Array.BinarySearch(times, time) is var found && found >= 0 ? found : Math.Max(0, ~found - 1);
}
