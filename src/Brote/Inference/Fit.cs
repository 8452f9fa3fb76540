namespace Brote;

/// <summary>Which counts to fit, and how hard to search.</summary>
public sealed record FitOptions : WorkOptions
{
    /// <summary>The last day whose rows are used. Left null, all are, whatever the model's end.</summary>
    public double? Until { get; init; }

    /// <summary>How many searches to make. The first starts from the model's own values.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is less than 1.</exception>
    public int Starts { get; init => field = AtLeast(1, value); } = 6;

    /// <summary>The steps after which a search has not converged.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is less than 1.</exception>
    public int MostSteps { get; init => field = AtLeast(1, value); } = 300;

    /// <summary>Whether to find the intervals, which take a few more fits for each parameter.</summary>
    public bool Intervals { get; init; } = true;
}

/// <summary>The parameters that explain a model's counts best.</summary>
public sealed record Fit
{
    internal Fit(Model given, Model model, IReadOnlyDictionary<string, Estimate> estimates, IReadOnlyDictionary<string, string> notes) => (Given, Model, Estimates, Notes) = (given, model, estimates, notes);

    /// <summary>The model with the fitted values, ready for any other question.</summary>
    public Model Model { get; }

    /// <summary>Each parameter by its name.</summary>
    public IReadOnlyDictionary<string, Estimate> Estimates { get; }

    /// <summary>The sum of squares if every series is by plain least squares, and else minus the full log-likelihood.</summary>
    public double Objective { get; internal init; }

    /// <summary>Akaike's criterion. A standard deviation that is left to the data counts as a parameter.</summary>
    public double Aic { get; internal init; }

    /// <summary>False if the search was still improving when it stopped. The values are then only the best so far.</summary>
    public bool IsConverged { get; internal init; }

    /// <summary>Each count beside what the fitted model expects.</summary>
    public IReadOnlyList<FittedCount> Fitted { get; internal init; } = [];

    /// <summary>Reasons and caveats, under the name of their field in the JSON output, such as <c>estimates.beta</c>.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; }

    internal Model Given { get; }

    internal bool IsLeastSquares { get; init; }
}

/// <summary>A fitted parameter.</summary>
public sealed record Estimate
{
    internal Estimate(double value, double? error, double? lower, double? upper) => (Value, StandardError, Lower, Upper) = (value, error, lower, upper);

    /// <summary>The best value.</summary>
    public double Value { get; }

    /// <summary>Null on a bound, and where the counts do not determine it.</summary>
    public double? StandardError { get; }

    /// <summary>The lower end of the 95 % interval by profile likelihood. It is null if nothing limits it.</summary>
    public double? Lower { get; }

    /// <summary>The upper end.</summary>
    public double? Upper { get; }
}

/// <summary>A count, and what a fitted model expects of it.</summary>
public sealed record FittedCount
{
    internal FittedCount(double time, string series, string? patch, double observed, double expected) => (Time, Series, Patch, Observed, Expected) = (time, series, patch, observed, expected);

    /// <summary>The day of its row.</summary>
    public double Time { get; }

    /// <summary>The name of its series.</summary>
    public string Series { get; }

    /// <summary>The id of its patch, or null if it is of all together.</summary>
    public string? Patch { get; }

    /// <summary>The count or, of a running total, the rise since the row before.</summary>
    public double Observed { get; }

    /// <summary>The model's mean.</summary>
    public double Expected { get; }

    /// <summary>The standard deviation of its noise.</summary>
    internal double Deviation { get; init; }
}
