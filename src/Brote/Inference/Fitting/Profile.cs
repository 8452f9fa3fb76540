namespace Brote.Inference.Fitting;

/// <summary>One end of an interval.</summary>
/// <param name="Position">Where it is on the axis, or null if the cost never rises enough.</param>
/// <param name="IsOpen">The counts allow values up to the bound, or without end.</param>
/// <param name="Lowest">The least cost that was met on the way.</param>
internal sealed record Limit(double? Position, bool IsOpen, Point Lowest);

/// <summary>Follows the least cost while one parameter is moved away from its estimate, until it has risen by a threshold.</summary>
/// <remarks>The root of twice the rise is nearly a straight line, so Newton's method on it takes two or three fits.</remarks>
internal sealed class Profile(Misfit misfit, Point best, Curvature curvature, double threshold)
{
    private const int MostFits = 40, StepsInFit = 60;
    private const double Farthest = 30, Accuracy = 2e-3;

    /// <param name="axis">The parameter.</param>
    /// <param name="side">−1 for the lower end, and 1 for the upper.</param>
    public Limit Find(int axis, int side)
    {
        (double start, double bound, double target) = (best.Position[axis], side < 0 ? misfit.Axes[axis].Low : misfit.Axes[axis].High, Math.Sqrt(2 * threshold));
        (double room, double inside, double outside) = (Math.Min(Math.Abs(bound - start), Farthest), 0, double.PositiveInfinity);
        (Point last, Point lowest, double[] path) = (best, best, curvature.Path(axis));
        double distance = Math.Min(1, target * (curvature.Error(axis) ?? 1));
        for (int fit = 0; fit < MostFits && inside < room && outside - inside > 1e-6 * inside; fit++)
        {
            distance = Math.Min(distance, room);
            Point? point = Refit(axis, distance == Math.Abs(bound - start) ? bound : start + side * distance, last, path);
            double root = point is null ? double.PositiveInfinity : Math.Sqrt(2 * Math.Max(0, point.Cost - best.Cost)), next = distance + (target - root) * root / (side * point?.Gradient[axis] ?? 0);
            if (Math.Abs(root - target) < Accuracy)
                return new Limit(start + side * (Math.Abs(next - distance) < 0.05 * distance ? Math.Min(next, room) : distance), false, lowest);

            lowest = point?.Cost < lowest.Cost ? point : lowest;
            (inside, outside) = root < target ? (distance, outside) : (inside, distance);
            if (point is not null && root < 1.5 * target && point.Position[axis] != last.Position[axis])
                (path, last) = ([.. point.Position.Zip(last.Position, (now, before) => (now - before) / (point.Position[axis] - last.Position[axis]))], point);
            distance = Math.Min(next > inside && next < outside ? next : (inside + outside) / 2, 2.5 * distance);
        }

        return inside < room ? new Limit(start + side * inside, false, lowest) : new Limit(double.IsFinite(bound) ? bound : null, true, lowest);
    }

    private Point? Refit(int axis, double position, Point last, double[] path)
    {
        double[] Along(double share) => [.. misfit.Axes.Select((each, k) => k == axis ? position : Math.Clamp(last.Position[k] + share * path[k] * (position - last.Position[axis]), each.Low, each.High))];
        return (misfit.TryAt(Along(1)) ?? misfit.TryAt(Along(0))) is { } first ? new Descent(misfit, StepsInFit, 1e-5, axis).From(first).Point : null;
    }
}
