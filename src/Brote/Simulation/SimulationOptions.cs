namespace Brote;

/// <summary>What a simulation records, and how it shares the machine.</summary>
public sealed record SimulationOptions
{
    /// <summary>Records sums over all cells in place of each cell.</summary>
    public bool Total { get; init; }

    /// <summary>The most threads to use for an ensemble. Results do not depend on it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is less than 1.</exception>
    public int Threads
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, 1);
            field = value;
        }
    } = Environment.ProcessorCount;

    /// <summary>Told the share of the work that is done, from 0 to 1. It may be called from several threads.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Told each warning as it arises.</summary>
    public Action<Diagnostic>? Warn { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}
