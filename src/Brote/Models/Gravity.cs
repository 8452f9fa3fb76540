using Brote.Errors;
using Brote.Numerics;

namespace Brote.Models;

/// <summary>Commuting made up from where the patches lie, for those who have no table of journeys.</summary>
/// <param name="Commuting">The share of each patch that commutes.</param>
/// <param name="Decay">The power of distance by which a destination's pull falls.</param>
/// <param name="Nearest">How many of its nearest patches each one sends commuters to.</param>
internal sealed record Gravity(double Commuting = 0.1, double Decay = 2, int Nearest = 50)
{
    private const long MostLinks = 200_000_000;

    /// <summary>Each patch's commuters to each other patch, as shares of its population.</summary>
    /// <exception cref="InputException">A setting is out of range, or the coordinates are missing or unusable.</exception>
    public SparseMatrix Shares(Strata patches, Place place)
    {
        int count = patches.Count, nearest = Math.Min(Nearest, count - 1);
        if (!(Commuting is >= 0 and <= 1 && Decay is >= 0 and <= 20 && Nearest >= 1 && (long)count * nearest <= MostLinks))
            throw new InputException(Code.ValueOutOfRange, place, $"gravity needs 'commuting' from 0 to 1, 'decay' from 0 to 20, and 'nearest' of 1 or more that gives at most {MostLinks:#,0} links");

        Point[] points = Points(patches, place);
        Array.Sort(points, (a, b) => a.Z != b.Z ? a.Z.CompareTo(b.Z) : a.Patch - b.Patch);
        int[] sources = new int[count * nearest], targets = new int[sources.Length];
        double[] shares = new double[sources.Length];
        for (int k = 0, link = 0; k < count; k++)
        {
            int home = points[k].Patch;
            foreach ((int other, (double chordSquared, _)) in Neighbours(points, k, nearest).UnorderedItems)
            {
                if (chordSquared == 0 && Decay > 0)
                {
                    throw new InputException(Code.InvalidResidence, patches.PlaceOf(home),
                        $"{Wording.Quote(patches.Ids[home])} and {Wording.Quote(patches.Ids[other])} lie at the same point, so gravity between them is infinite; give each its own lat and lon");
                }

                double angle = 2 * Math.Asin(Math.Min(1, Math.Sqrt(chordSquared) / 2));
                (sources[link], targets[link], shares[link++]) = (home, other, patches.Population[other] / Math.Pow(angle, Decay));
            }

            Span<double> row = shares.AsSpan(k * nearest, nearest);
            if (Spans.Sum(row) is > 0 and double pull)
                Spans.Scale(row, Commuting / pull);
        }

        return SparseMatrix.FromEntries(count, sources, targets, shares);
    }

    /// <summary>Searches north and south from a point, until the difference in height alone is more than the farthest kept.</summary>
    private static PriorityQueue<int, (double ChordSquared, int Patch)> Neighbours(Point[] points, int from, int count)
    {
        var kept = new PriorityQueue<int, (double ChordSquared, int Patch)>(Comparer<(double, int)>.Create((a, b) => b.CompareTo(a)));
        Point home = points[from];
        double reach = double.PositiveInfinity;
        for (int south = from - 1, north = from + 1; south >= 0 || north < points.Length;)
        {
            Point next = points[north == points.Length || (south >= 0 && home.Z - points[south].Z < points[north].Z - home.Z) ? south-- : north++];
            double x = next.X - home.X, y = next.Y - home.Y, z = next.Z - home.Z, chordSquared = x * x + y * y + z * z;
            if (z * z > reach)
                break;
            if (chordSquared > reach)
                continue;

            kept.Enqueue(next.Patch, (chordSquared, next.Patch));
            if (kept.Count > count)
                kept.Dequeue();
            if (kept.Count == count && kept.TryPeek(out _, out (double ChordSquared, int) farthest))
                reach = farthest.ChordSquared;
        }

        return kept;
    }

    private static Point[] Points(Strata patches, Place place)
    {
        if (patches is not { Latitude: { } latitude, Longitude: { } longitude })
            throw new InputException(Code.MissingColumn, place, "gravity needs to know where the patches are; add 'lat' and 'lon' columns to the patch table, or name yours with those keys under 'patches'");
        if (latitude.Values is not { } lat || longitude.Values is not { } lon)
            throw new InputException([.. latitude.Mistakes, .. longitude.Mistakes]);

        var points = new Point[patches.Count];
        for (int patch = 0; patch < points.Length; patch++)
        {
            if (!(Math.Abs(lat[patch]) <= 90 && lon[patch] is >= -180 and <= 360))
            {
                throw new InputException(Code.ValueOutOfRange, patches.PlaceOf(patch), $"{Wording.Quote(patches.Ids[patch])} is at lat {Wording.Number(lat[patch])}, "
                    + $"lon {Wording.Number(lon[patch])}; give degrees, with lat from -90 to 90, and check that the two are not swapped");
            }

            (double z, double radius) = double.SinCosPi(lat[patch] / 180);
            (double y, double x) = double.SinCosPi(lon[patch] / 180);
            points[patch] = new Point(radius * x, radius * y, z, patch);
        }

        return points;
    }

    private readonly record struct Point(double X, double Y, double Z, int Patch);
}
