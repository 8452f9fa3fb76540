using System.Runtime.ExceptionServices;
using Brote.Errors;

namespace Brote.Simulation.Stochastic;

/// <summary>Takes a finished run, counted from 0, on the thread of the worker that made it. The values last only for the call.</summary>
internal delegate void RunSink(int worker, int run, ReadOnlySpan<double> values);

/// <summary>A model compiled for a stochastic method.</summary>
internal interface IRunner
{
    bool CountsWholePeople { get; }

    IWorker NewWorker();
}

/// <summary>Makes runs on one thread.</summary>
internal interface IWorker
{
    /// <summary>Takes runs from the queue until it is empty.</summary>
    void Work(RunQueue runs);
}

/// <summary>The runs of one model and seed, made on several threads.</summary>
internal sealed class EnsembleJob
{
    private const int ValuesInBatch = 1_000_000;

    private readonly IRunner runner;
    private readonly IWorker?[] workers;
    private readonly double[] underWay;
    private long finished;
    private int next, end;
    private volatile bool hasFailed;

    public EnsembleJob(Model model, StochasticMethod method, int runs, ulong seed, SimulationOptions options)
        : this(new Shape(model, options.Total), method.Prepare(model, options, Checked(runs)), runs, options) => Seed = seed;

    public EnsembleJob(Layout layout, IRunner runner, int runs, WorkOptions options) =>
        (Layout, Runs, Options, this.runner, workers, underWay) = (layout, runs, options, runner, new IWorker?[Math.Min(options.Threads, runs)], new double[Math.Min(options.Threads, runs)]);

    public Layout Layout { get; }

    public int Runs { get; }

    public ulong Seed { get; }

    public WorkOptions Options { get; }

    public bool CountsWholePeople => runner.CountsWholePeople;

    public int Workers => workers.Length;

    /// <summary>How many times over the runs will be made, for the progress to allow for.</summary>
    public double Passes { get; set; } = 1;

    /// <summary>Makes the runs from <paramref name="first"/> up to <paramref name="last"/>, which reach the sink in no set order.</summary>
    public void Run(int first, int last, RunSink sink)
    {
        (next, end) = (first, last);
        OnEachThread(worker => (workers[worker] ??= runner.NewWorker()).Work(new RunQueue(this, worker, sink)));
    }

    /// <summary>Makes some runs and hands them over in order. They finish out of order, so a batch of them waits in buffers.</summary>
    /// <param name="first">The first run.</param>
    /// <param name="last">The one after the last.</param>
    /// <param name="create">Makes a buffer.</param>
    /// <param name="fill">Puts a run into one, on the thread that made it.</param>
    /// <param name="drain">Empties it.</param>
    public void RunInOrder<T>(int first, int last, Func<T> create, Action<T, int, ReadOnlySpan<double>> fill, Action<T> drain)
        where T : class
    {
        // Enough runs to keep every lane busy, and more only while they are small.
        var batch = new T?[Math.Min(Runs, Math.Clamp(ValuesInBatch / Layout.RunLength, Workers, Math.Max(128 * Workers, Math.Min(ValuesInBatch / 10 / Layout.RunLength, 1 << 12))))];
        for (int done = first, count; done < last; done += count)
        {
            (int start, count) = (done, Math.Min(batch.Length, last - done));
            Run(start, start + count, (_, run, values) => fill(batch[run - start] ??= create(), run, values));
            foreach (T? buffer in batch.AsSpan(0, count))
            {
                ThrowIfStopped();
                drain(buffer!);
            }
        }
    }

    /// <summary>Does some work on each thread. The first failure stops the others, and is thrown again here.</summary>
    public void OnEachThread(Action<int> work)
    {
        ExceptionDispatchInfo? failure = null;
        void Guarded(int worker)
        {
            try
            {
                work(worker);
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
                hasFailed = true;
            }
        }

        List<Thread> threads = [.. Enumerable.Range(1, Workers - 1).Select(worker => new Thread(() => Guarded(worker)) { IsBackground = true })];
        threads.ForEach(thread => thread.Start());
        Guarded(0);
        threads.ForEach(thread => thread.Join());
        failure?.Throw();
    }

    public void ThrowIfStopped()
    {
        Options.CancellationToken.ThrowIfCancellationRequested();
        if (hasFailed)
            throw new OperationCanceledException();
    }

    /// <inheritdoc cref="RunQueue.TryTake"/>
    internal bool TryTake(out int run)
    {
        ThrowIfStopped();
        return (uint)(run = Interlocked.Increment(ref next) - 1) < (uint)end;
    }

    internal void Report(int worker, int newlyFinished, double runsUnderWay)
    {
        ThrowIfStopped();
        underWay[worker] = runsUnderWay;
        long done = Interlocked.Add(ref finished, newlyFinished);
        Options.Progress?.Report(Math.Min(1, (done + underWay.Sum()) / Runs / Passes));
    }

    public static int Checked(int runs) => runs >= 1 ? runs : throw new InputException(Code.ValueOutOfRange, new Place(nameof(runs)), $"the number of runs is {runs}; it must be 1 or more");
}

/// <summary>One worker's view of a job: where its runs come from and go to.</summary>
internal sealed class RunQueue(EnsembleJob job, int worker, RunSink sink)
{
    private int unreported;

    public ulong Seed => job.Seed;

    /// <summary>Claims the next run that no one has started.</summary>
    public bool TryTake(out int run) => job.TryTake(out run);

    public void Finish(int run, ReadOnlySpan<double> values)
    {
        sink(worker, run, values);
        unreported++;
    }

    /// <summary>Gives the sum of the shares done of the runs under way. It throws if the job is to stop, so call it often.</summary>
    public void Report(double underWay)
    {
        job.Report(worker, unreported, underWay);
        unreported = 0;
    }
}
