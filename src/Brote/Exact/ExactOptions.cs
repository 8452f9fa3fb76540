namespace Brote;

/// <summary>What can be asked of <see cref="MasterEquation.Solve"/>. Combine them with <c>|</c>.</summary>
[Flags]
public enum ExactQuestions
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>Each compartment's mean over time.</summary>
    Mean = 1 << 0,

    /// <summary>Its standard deviation.</summary>
    Sd = 1 << 1,

    /// <summary>The chance that no one is infected, over time.</summary>
    Extinct = 1 << 2,

    /// <summary>The chance that each patch has had a case, over time.</summary>
    Invasion = 1 << 3,

    /// <summary>For two patches, the rules of thumb for that.</summary>
    InvasionShortcuts = 1 << 4,

    /// <summary>The mean time until no one is infected.</summary>
    MeanExtinctionTime = 1 << 5,

    /// <summary>Its logarithm.</summary>
    Log10MeanExtinctionTime = 1 << 6,

    /// <summary>The chance of each final size.</summary>
    FinalSizeDistribution = 1 << 7,

    /// <summary>The law of the outbreaks that last.</summary>
    QuasiStationary = 1 << 8,

    /// <summary>Everything.</summary>
    All = ~None,
}

/// <summary>What to find from the master equation.</summary>
public sealed record ExactOptions : WorkOptions
{
    /// <summary>What to compute. Fewer questions may need fewer states.</summary>
    public ExactQuestions Only { get; init; } = ExactQuestions.All;

    /// <summary>dt, in days, for the discrete-time chain. Left null, time is continuous.</summary>
    public double? Step { get; init; }

    /// <summary>A model with more states than this is refused.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is less than 1.</exception>
    public int MostStates { get; init => field = AtLeast(1, value); } = 50_000_000;

    /// <summary>The bytes that the states may take.</summary>
    internal long Memory { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
}
