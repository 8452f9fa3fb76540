namespace Brote;

/// <summary>How a computation shares the machine. The options of every question add to these.</summary>
public record WorkOptions
{
    /// <summary>The most threads to use. Results do not depend on it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is less than 1.</exception>
    public int Threads { get; init => field = AtLeast(1, value); } = Environment.ProcessorCount;

    /// <summary>Told the share of the work that is done, from 0 to 1. It may be called from several threads, and starts again with each stage.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Told each warning as it arises.</summary>
    public Action<Diagnostic>? Warn { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>A question's options, with these in place of its own.</summary>
    internal T Into<T>(T options)
        where T : WorkOptions => (T)((WorkOptions)options with { Threads = Threads, Progress = Progress, Warn = Warn, CancellationToken = CancellationToken });

    private protected static int AtLeast(int least, int value)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, least);
        return value;
    }
}
