namespace Brote;

/// <summary>What a simulation records.</summary>
public sealed record SimulationOptions : WorkOptions
{
    /// <summary>Records sums over all cells, or integrals over space, in place of each cell.</summary>
    public bool Total { get; init; }
}
