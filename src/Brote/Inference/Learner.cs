using Brote.Inference.Filtering;
using Brote.Inference.Fitting;

namespace Brote;

/// <summary>Learns the parameters under a <see cref="Model"/>'s <c>estimate</c> from the counts under its <c>observations</c>.</summary>
/// <remarks>
/// Each method throws an <see cref="InputException"/> if the model lacks either or has too few counts, and a
/// <see cref="ComputationException"/> if its equations cannot be followed.
/// </remarks>
public static class Learner
{
    /// <summary>Finds the fixed values that explain the counts best, with their standard errors and intervals.</summary>
    public static Fit Fit(this Model model, FitOptions? options = null) => new Fitter(model, options ?? new()).Run();

    /// <summary>Follows the counts one time after another with an ensemble Kalman filter, and runs on past the last.</summary>
    /// <param name="model">The model.</param>
    /// <param name="horizon">The days to look ahead.</param>
    /// <param name="options">The members, the seed, and whether to score forecasts from earlier days.</param>
    public static Forecast Forecast(this Model model, double horizon, ForecastOptions? options = null) => new Assimilation(model, horizon, options ?? new()).Run();
}
