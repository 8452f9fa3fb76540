using System.Runtime.ExceptionServices;

namespace Brote.Numerics;

/// <summary>Shares a loop among threads.</summary>
internal static class Slices
{
    /// <param name="threads">The most threads to use.</param>
    /// <param name="count">The length of the loop.</param>
    /// <param name="least">The shortest part that is worth a thread.</param>
    /// <param name="work">Takes the part's number, below <paramref name="threads"/>, and its start and end. It must not throw.</param>
    public static void Run(int threads, int count, int least, Action<int, int, int> work)
    {
        int parts = Math.Clamp(count / least, 1, threads);
        if (parts == 1)
            work(0, 0, count);
        else
            InParallel(parts, count, work);
    }

    /// <summary>The results in order. If some fail, the first of those failures is thrown as it is.</summary>
    public static T[] Map<T>(int threads, int count, Func<int, T> work, IProgress<double>? progress = null)
    {
        (var results, var failures, int done) = (new T[count], new ExceptionDispatchInfo?[count], 0);
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = threads }, (k, loop) =>
        {
            try
            {
                results[k] = work(k);
                progress?.Report((double)Interlocked.Increment(ref done) / count);
            }
            catch (Exception failure)
            {
                failures[k] = ExceptionDispatchInfo.Capture(failure);
                loop.Break();
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
        return results;
    }

    /// <summary>The same as <see cref="Map"/>, for work with no result.</summary>
    public static void Each(int threads, int count, Action<int> work) => Map(threads, count, k =>
    {
        work(k);
        return true;
    });

    private static void InParallel(int parts, long count, Action<int, int, int> work) =>
        Parallel.For(0, parts, part => work(part, (int)(count * part / parts), (int)(count * (part + 1) / parts)));
}
