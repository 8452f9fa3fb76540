namespace Brote.Exact.States;

/// <summary>Where an open chain is cut off: the least and the most of each coordinate.</summary>
internal sealed record Box(int[] Low, int[] High)
{
    private const int LeastMargin = 6;

    /// <summary>These points, of which there must be one, with room on every side.</summary>
    public static Box Around(IEnumerable<int[]> points)
    {
        Box hull = new([.. points.First()], [.. points.First()]);
        foreach (int[] point in points)
        {
            for (int axis = 0; axis < point.Length; axis++)
                (hull.Low[axis], hull.High[axis]) = (Math.Min(hull.Low[axis], point[axis]), Math.Max(hull.High[axis], point[axis]));
        }

        return hull.Widened(_ => 0.2);
    }

    /// <summary>The face that a point is beyond: 2 × axis for the low one and 1 more for the high one. −1 if it is inside.</summary>
    public int FacePassed(ReadOnlySpan<int> point)
    {
        for (int axis = 0; axis < point.Length; axis++)
        {
            if (point[axis] < Low[axis] || point[axis] > High[axis])
                return 2 * axis + (point[axis] < Low[axis] ? 0 : 1);
        }

        return -1;
    }

    /// <summary>Moves each face out by a share of the box's width.</summary>
    public Box Widened(Func<int, double> share)
    {
        double Margin(int face) => share(face) == 0 ? 0 : Math.Max(LeastMargin, share(face) * (High[face / 2] - Low[face / 2]));
        return new Box([.. Low.Select((low, axis) => (int)Math.Max(0, low - Margin(2 * axis)))], [.. High.Select((high, axis) => (int)Math.Min(2e9, high + Margin(2 * axis + 1)))]);
    }
}
