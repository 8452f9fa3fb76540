using System.Globalization;
using Brote.Errors;

namespace Brote;

/// <summary>The values that a parameter or a table's column takes in a sweep.</summary>
public sealed record Variation
{
    private Variation(string name, double[] values, int? count, bool isRange) => (Name, Stated, Count, IsRange, Place) = (name, values, count, isRange, new Place(nameof(Variation), Excerpt: name));

    /// <summary>The parameter or column.</summary>
    public string Name { get; }

    /// <summary>True if its values are even in their logarithm.</summary>
    public bool IsLogarithmic { get; private init; }

    /// <summary>The listed values, or the two ends of the range.</summary>
    internal double[] Stated { get; }

    internal int? Count { get; }

    internal bool IsRange { get; }

    /// <summary>Where it was given.</summary>
    internal Place Place { get; init; }

    /// <summary>Evenly spaced values, with both ends.</summary>
    /// <param name="name">The parameter or column.</param>
    /// <param name="from">The first value.</param>
    /// <param name="to">The last.</param>
    /// <param name="count">How many, for a grid. Leave it out for a Latin hypercube.</param>
    /// <param name="logarithmic">Each is the same multiple of the one before.</param>
    public static Variation Between(string name, double from, double to, int? count = null, bool logarithmic = false) => new(name, [from, to], count, isRange: true) { IsLogarithmic = logarithmic };

    /// <summary>Just these values.</summary>
    public static Variation Listed(string name, params IEnumerable<double> values) => new(name, [.. values], null, isRange: false);

    /// <summary>The value at a share of the way, to 14 digits, so that the third tenth is 0.3.</summary>
    internal double At(double share) => !IsRange ? Stated[Math.Min(Stated.Length - 1, (int)(share * Stated.Length))]
        : share is 0 or 1 ? Stated[(int)share]
        : (IsLogarithmic ? Stated[0] * Math.Pow(Stated[1] / Stated[0], share) : double.Lerp(Stated[0], Stated[1], share)) is var value && !IsLogarithmic && Math.Abs(value) < 1e-15 * Math.Abs(Stated[0]) ? 0
        : double.Parse(value.ToString("E13", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
