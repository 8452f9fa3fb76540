using Brote.Errors;

namespace Brote;

/// <summary>A parameter or a column, with the numbers between which it is drawn uniformly.</summary>
/// <param name="Name">The parameter or column.</param>
/// <param name="Low">The lowest value.</param>
/// <param name="High">The highest.</param>
public sealed record ValueRange(string Name, double Low, double High)
{
    /// <summary>Where it was given.</summary>
    internal Place Place { get; init; } = new(nameof(ValueRange), Excerpt: Name);
}
