using System.Numerics;

namespace Brote.Spatial;

/// <summary>The points of a lattice of equilateral triangles that lie well within some rings.</summary>
internal static class Lattice
{
    /// <summary>In steps. A point this far from an edge of the coast does not see it under an obtuse angle.</summary>
    private const double Margin = 0.63;

    /// <summary>From a coarse lattice to the finest, each row after row, so that a triangulation takes each point in a few steps.</summary>
    public static IEnumerable<(double X, double Y)> Within(List<(double X, double Y)[]> rings, double step)
    {
        (double height, SortedDictionary<int, List<double>> crossings, HashSet<(int, int)> close) = (step * Math.Sqrt(0.75), [], []);
        double Shift(int row) => (row & 1) * step / 2;
        foreach (((double X, double Y) a, (double X, double Y) b) in rings.SelectMany(ring => ring.Zip(ring.Skip(1).Append(ring[0]))))
        {
            for (int row = (int)Math.Floor(Math.Min(a.Y, b.Y) / height) - 1; row * height < Math.Max(a.Y, b.Y) + step; row++)
            {
                double y = row * height;
                if (a.Y <= y != b.Y <= y)
                    (crossings.TryGetValue(row, out List<double>? found) ? found : crossings[row] = []).Add(double.Lerp(a.X, b.X, (y - a.Y) / (b.Y - a.Y)));
                for (int column = (int)Math.Floor(Math.Min(a.X, b.X) / step) - 2; column * step < Math.Max(a.X, b.X) + step; column++)
                {
                    double x = column * step + Shift(row), along = Math.Clamp(((x - a.X) * (b.X - a.X) + (y - a.Y) * (b.Y - a.Y)) / (Math.Pow(b.X - a.X, 2) + Math.Pow(b.Y - a.Y, 2)), 0, 1);
                    if (double.Hypot(x - double.Lerp(a.X, b.X, along), y - double.Lerp(a.Y, b.Y, along)) < Margin * step)
                        close.Add((row, column));
                }
            }
        }

        List<(double, double)>[] levels = [.. Enumerable.Range(0, 9).Select(_ => new List<(double, double)>())];
        foreach ((int row, List<double> found) in crossings)
        {
            foreach (double[] ends in found.Order().Chunk(2))
            {
                for (int column = (int)Math.Ceiling((ends[0] - Shift(row)) / step); column * step + Shift(row) < ends[1]; column++)
                {
                    if (!close.Contains((row, column)))
                        levels[8 - BitOperations.TrailingZeroCount(row | column | 256)].Add((column * step + Shift(row), row * height));
                }
            }
        }

        return levels.SelectMany(level => level);
    }
}
