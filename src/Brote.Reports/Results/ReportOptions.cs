namespace Brote;

/// <summary>What a report holds, beside what applies to every model.</summary>
public sealed record ReportOptions : WorkOptions
{
    /// <summary>Fixes what happens by chance.</summary>
    public ulong Seed { get; init; }

    /// <summary>How many stochastic runs to make, or 0 for none. Left null, as many as take a second or so.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is negative.</exception>
    public int? Runs { get; init => field = value is { } count ? AtLeast(0, count) : null; }

    /// <summary>The days to forecast, for a model with counts. Left null, two weeks or four of their periods.</summary>
    public double? Horizon { get; init; }

    /// <summary>Changes such as <c>beta = 0.5 * beta</c>, for a section on where to make them.</summary>
    public IReadOnlyList<string> Control { get; init; } = [];

    /// <summary>The budget, cost and objective of that control.</summary>
    public PriorityOptions Plan { get; init; } = new();
}
