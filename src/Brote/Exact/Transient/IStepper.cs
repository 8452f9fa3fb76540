namespace Brote.Exact.Transient;

/// <summary>A stretch of time that has been computed.</summary>
/// <param name="Until">Its end.</param>
/// <param name="Error">The most that it adds to the error, beyond the mass that it loses.</param>
/// <param name="Dwell">The days of it spent in the watched states.</param>
internal readonly record struct Stretch(double Until, double Error, double Dwell);

/// <summary>A way to take one <see cref="Law"/> forward.</summary>
internal interface IStepper
{
    /// <summary>Goes some or all of the way, and leaves the result in <see cref="Law.Next"/>.</summary>
    /// <param name="epoch">The epoch that holds both times.</param>
    /// <param name="from">Now.</param>
    /// <param name="to">The furthest to go.</param>
    /// <param name="allowance">The error allowed for each day.</param>
    /// <param name="watched">1 in the states in which to count the days, or empty.</param>
    Stretch Advance(int epoch, double from, double to, double allowance, double[] watched);
}
