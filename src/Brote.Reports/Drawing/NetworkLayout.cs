namespace Brote.Reports.Drawing;

/// <summary>Places for patches that have no coordinates.</summary>
internal static class NetworkLayout
{
    private const int FewestForSprings = 9, MostForSprings = 400, Rounds = 150;

    /// <summary>A ring for a few. For more, a sunflower's spiral, which the springs of Fruchterman and Reingold then pull into shape unless that would take long.</summary>
    public static (double X, double Y)[] Of(int count, IReadOnlyList<(int From, int To, double Weight)> links)
    {
        (double X, double Y)[] at = [.. Enumerable.Range(0, count).Select(k => count < FewestForSprings
            ? (-double.CosPi(2.0 * k / count), 0.7 * double.SinPi(2.0 * k / count))
            : (Math.Sqrt(k + 0.5) * Math.Cos(2.399963 * k), Math.Sqrt(k + 0.5) * Math.Sin(2.399963 * k)))];
        for (int round = 0; round < Rounds && count is >= FewestForSprings and <= MostForSprings && links.Count > 0; round++)
        {
            (double X, double Y)[] push = Array.ConvertAll(at, point => (-0.3 * point.X, -0.6 * point.Y));
            void Pull(int a, int b, Func<double, double> strength)
            {
                (double x, double y) = (at[b].X - at[a].X, at[b].Y - at[a].Y);
                double factor = strength(Math.Sqrt(x * x + y * y) + 1e-6);
                (push[a], push[b]) = ((push[a].X + factor * x, push[a].Y + factor * y), (push[b].X - factor * x, push[b].Y - factor * y));
            }

            for (int pair = 0; pair < count * count; pair++)
            {
                if (pair / count < pair % count)
                    Pull(pair / count, pair % count, distance => -2 / (distance * distance));
            }

            foreach ((int from, int to, _) in links)
                Pull(from, to, distance => distance * Math.Min(1, (double)count / links.Count));

            double reach = 0.2 * Math.Sqrt(count) * (1 - (double)round / Rounds);
            for (int k = 0; k < count; k++)
            {
                double share = Math.Min(0.1, reach / (double.Hypot(push[k].X, push[k].Y) + 1e-9));
                at[k] = (at[k].X + share * push[k].X, at[k].Y + share * push[k].Y);
            }
        }

        return at;
    }
}
