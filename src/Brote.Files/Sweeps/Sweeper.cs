using Brote.Files.Sweeps;

namespace Brote;

/// <summary>How a sweep chooses its points.</summary>
public sealed record SweepOptions : WorkOptions
{
    /// <summary>The points of a Latin hypercube. Left null, the sweep is over the whole grid.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is less than 1.</exception>
    public int? Samples { get; init => field = value is { } count ? AtLeast(1, count) : null; }

    /// <summary>Fixes the hypercube.</summary>
    public ulong Seed { get; init; }

    /// <summary>The step and the limit on the states, for the fields of <c>exact</c>.</summary>
    public ExactOptions Exact { get; init; } = new();
}

/// <summary>Asks the same questions of a model at many values of its parameters.</summary>
public static class Sweeper
{
    /// <summary>Measures each point. One that fails has its reason, and the rest go on.</summary>
    /// <param name="model">The model.</param>
    /// <param name="vary">The parameters, with their values.</param>
    /// <param name="measure">Fields of the JSON of <c>analyze</c>, such as <c>final_size.total</c>, or of <c>exact</c>, such as <c>exact.extinct.-1</c>.</param>
    /// <param name="options">Whether to sample, and how to share the machine.</param>
    /// <exception cref="InputException">A name or a field is unknown, or the values are wrong.</exception>
    public static SweepResult Sweep(this Model model, IEnumerable<Variation> vary, IEnumerable<string> measure, SweepOptions? options = null) =>
        new SweepJob(model, vary, SweepJob.Texts(measure), options ?? new()).Run(options ?? new());
}
