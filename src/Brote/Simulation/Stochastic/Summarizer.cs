using System.Runtime.CompilerServices;
using Brote.Errors;
using Brote.Numerics;

namespace Brote.Simulation.Stochastic;

/// <summary>Makes a job's runs and reduces them to means, standard deviations and exact quantiles.</summary>
/// <remarks>Quantiles need every run's value. When those do not fit, the same runs are made again for each part of the output.</remarks>
internal static class Summarizer
{
    private const int MostValuesKept = 48_000_000;

    /// <summary>Points are gathered a cache line at a time from the rows of runs.</summary>
    private const int Tile = 8;

    public static double[] UsualLevels => [0.025, 0.25, 0.5, 0.75, 0.975];

    public static void CheckLevels(double[] levels, Place place, Problems problems)
    {
        for (int k = 0; k < levels.Length; k++)
        {
            if (levels[k] is not (>= 0 and <= 1))
                problems.Add(Code.ValueOutOfRange, place, $"the quantile {Wording.Number(levels[k])} is not from 0 to 1; write 95 % as 0.95");
            else if (Array.IndexOf(levels, levels[k]) < k)
                problems.Add(Code.ValueOutOfRange, place, $"the quantile {Wording.Number(levels[k])} is given twice; keep one");
        }
    }

    public static Summary Run(EnsembleJob job, double[] levels, int mostValuesKept = MostValuesKept)
    {
        var problems = new Problems();
        CheckLevels(levels, new Place("quantiles"), problems);
        problems.ThrowIfErrors();

        int points = job.Shape.RunLength, runs = job.Runs, atOnce = levels.Length == 0 ? 0 : Math.Clamp(mostValuesKept / runs, 1, points);
        job.Passes = atOnce == 0 ? 1 : (points - 1) / atOnce + 1;
        if (job.Passes > 1)
        {
            job.Options.Warn?.Invoke(new Diagnostic(Code.QuantilesInPasses, job.Shape.Model.Draft.Origin,
                $"exact quantiles of {(long)points * runs:#,0} values do not fit in memory, so the runs are made {job.Passes:#,0} times over; --quantiles none, --total or a longer output step is faster"));
        }

        double[] kept = GC.AllocateUninitializedArray<double>(atOnce * runs);
        double[][] quantiles = [.. levels.Select(_ => new double[points])];
        IMoments[] moments = [.. Enumerable.Range(0, job.Workers).Select(_ => job.CountsWholePeople ? (IMoments)new Moments(points) : new RealMoments(points))];
        for (int pass = 0; pass < job.Passes; pass++)
        {
            int first = pass * atOnce, count = Math.Min(atOnce, points - first);
            job.Run(0, runs, (worker, run, values) =>
            {
                if (first == 0)
                    moments[worker].Add(values);
                values.Slice(first, count).CopyTo(kept.AsSpan(run * count));
            });
            if (count > 0)
                job.OnEachThread(worker => FindQuantiles(job, worker, kept, first, count, levels, quantiles));
        }

        (double[] means, double[] deviations) = moments[0].Combine(moments, runs);
        return new Summary(job.Shape, means, runs > 1 ? deviations : null, levels, quantiles);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FindQuantiles(EnsembleJob job, int worker, double[] kept, int firstPoint, int points, double[] levels, double[][] quantiles)
    {
        int runs = job.Runs;
        double[] columns = new double[worker * Tile < points ? Math.Min(Tile, points) * runs : 0];
        int[] tally = new int[columns.Length > 0 ? runs : 0];
        for (int first = worker * Tile; first < points; first += job.Workers * Tile)
        {
            int width = Math.Min(Tile, points - first);
            for (int run = 0; run < runs; run++)
            {
                for (int k = 0; k < width; k++)
                    columns[k * runs + run] = kept[run * points + first + k];
            }

            for (int k = 0; k < width; k++)
            {
                job.ThrowIfStopped();
                Span<double> sorted = columns.AsSpan(k * runs, runs);
                if (job.CountsWholePeople)
                    SortCounts(sorted, tally);
                else
                    sorted.Sort();
                for (int level = 0; level < levels.Length; level++)
                    quantiles[level][firstPoint + first + k] = Quantiles.OfSorted(sorted, levels[level]);
            }
        }
    }

    /// <summary>Sorts whole numbers by tallying them if they span no more than there are, and else by comparing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortCounts(Span<double> counts, Span<int> tally)
    {
        double least = counts[0], most = least;
        foreach (double count in counts)
            (least, most) = (double.MinNative(least, count), double.MaxNative(most, count));
        if (most - least >= tally.Length)
        {
            counts.Sort();
            return;
        }

        tally = tally[..((int)(most - least) + 1)];
        tally.Clear();
        foreach (double count in counts)
            tally[(int)(count - least)]++;
        for (int value = 0; value < tally.Length; counts = counts[tally[value++]..])
            counts[..tally[value]].Fill(least + value);
    }
}
