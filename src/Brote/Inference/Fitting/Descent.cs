using Brote.Numerics;

namespace Brote.Inference.Fitting;

/// <summary>Finds a least cost within the bounds, by Levenberg and Marquardt's steps in a trust region.</summary>
/// <remarks>
/// MathNet's takes only sums of squares, and bends the axes so that no bound is ever reached. Here a parameter can rest on
/// a bound, and a step into values that make the model invalid is just too long.
/// </remarks>
/// <param name="misfit">The cost.</param>
/// <param name="mostSteps">The steps to try, whether or not they are taken.</param>
/// <param name="enough">The gain, in log-likelihood, that is not worth another step.</param>
/// <param name="held">An axis along which not to move, or −1.</param>
internal sealed class Descent(Misfit misfit, int mostSteps, double enough = 1e-10, int held = -1)
{
    private const double LongestStep = 3, ShortestStep = 1e-9;

    public (Point Point, bool IsConverged) From(Point point)
    {
        double radius = 1;
        for (int tried = 0; ; tried++)
        {
            if (Gain(point, Step(point, LongestStep)) is var left && left <= Math.Max(enough, point.Blur))
                return (point, true);

            // Where no step at all helps, the point is on a corner of the cost, or at the edge of what the model allows.
            if (tried == mostSteps || radius < ShortestStep)
                return (point, radius < ShortestStep);

            double[] step = Step(point, radius);
            Point? next = misfit.TryAt([.. misfit.Axes.Select((axis, k) => step[k] == axis.Low - point.Position[k] ? axis.Low : Math.Clamp(point.Position[k] + step[k], axis.Low, axis.High))]);
            double ratio = next is null ? -1 : (point.Cost - next.Cost) / Gain(point, step), length = Spans.Norm(step);
            radius = ratio > 0.7 ? Math.Min(LongestStep, Math.Max(radius, 2.5 * length)) : ratio > 0.25 ? radius : Math.Min(radius, length) / (ratio > 0 ? 2 : 3);
            if (next?.Cost < point.Cost)
                point = next;
            else if (left < 1e-6)
                return (point, true);
        }
    }

    /// <summary>The fall in the cost that its quadratic model promises.</summary>
    private static double Gain(Point point, double[] step) => -step.Select((along, i) => along * (point.Gradient[i] + step.Select((other, j) => point.Information[i, j] * other).Sum() / 2)).Sum();

    /// <summary>The step that is best within the radius. An axis that it would take past a bound stops there, and the rest are solved again.</summary>
    private double[] Step(Point point, double radius)
    {
        (double[] step, double[] u, Axis[] axes) = (new double[point.Position.Length], point.Position, misfit.Axes);
        List<int> free = [.. Enumerable.Range(0, u.Length).Where(k => k != held && !(u[k] <= axes[k].Low && point.Gradient[k] >= 0) && !(u[k] >= axes[k].High && point.Gradient[k] <= 0))];
        while (free.Count > 0)
        {
            double[] move = Damped(point, free, [.. free.Select(i => -point.Gradient[i] - step.Select((other, j) => point.Information[i, j] * other).Sum())], radius);
            double Room(int k) => (move[k] < 0 ? axes[free[k]].Low : axes[free[k]].High) - u[free[k]];
            int first = Enumerable.Range(0, move.Length).MinBy(k => move[k] == 0 ? 2 : Room(k) / move[k]);
            if (move[first] == 0 || Room(first) / move[first] >= 1)
            {
                for (int k = 0; k < move.Length; k++)
                    step[free[k]] = move[k];
                break;
            }

            step[free[first]] = Room(first);
            free.RemoveAt(first);
        }

        return step;
    }

    private static double[] Damped(Point point, List<int> free, double[] downhill, double radius)
    {
        double[]? Solve(double damping) =>
            DenseCholesky.Factor(free.Count, (i, j) => point.Information[free[i], free[j]] * (i == j ? 1 + 1e-12 : 1) + (i == j ? damping + 1e-200 : 0))?.Solve([.. downhill]) is { } move && Spans.Norm(move) <= radius ? move : null;

        if (Solve(0) is { } whole)
            return whole;

        // The most damping surely keeps within the radius. The least that does is found by halving its logarithm.
        (double high, double low) = (1.01 * Spans.Norm(downhill) / radius, 1e-30 * Spans.Norm(downhill) / radius);
        for (int halving = 0; halving < 11; halving++)
            (low, high) = Math.Sqrt(low) * Math.Sqrt(high) is var middle && Solve(middle) is null ? (middle, high) : (low, middle);
        return Solve(high) ?? new double[free.Count];
    }
}
