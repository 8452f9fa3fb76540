namespace Brote;

/// <summary>How a count scatters about the value that the model expects.</summary>
public enum Noise
{
    /// <summary>With a given standard deviation or, without one, as plain least squares assume.</summary>
    Normal,

    /// <summary>With a variance equal to the mean.</summary>
    Poisson,

    /// <summary>With the variance mean + mean² / size.</summary>
    NegativeBinomial,
}

/// <summary>A row of a table of counts.</summary>
/// <param name="Day">The time, in days from the start.</param>
/// <param name="Value">The count, or null for none.</param>
/// <param name="Patch">The id of its patch, or null if it is of all together.</param>
public sealed record Observation(double Day, double? Value, string? Patch = null);
