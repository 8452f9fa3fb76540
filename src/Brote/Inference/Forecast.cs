namespace Brote;

/// <summary>Which counts to follow, and with what ensemble.</summary>
public sealed record ForecastOptions : WorkOptions
{
    /// <summary>The last day whose rows are used. Left null, all are, whatever the model's end.</summary>
    public double? Until { get; init; }

    /// <summary>The copies of the model in the ensemble.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is less than 2.</exception>
    public int Members { get; init => field = AtLeast(2, value); } = 200;

    /// <summary>Fixes the members and their random walks.</summary>
    public ulong Seed { get; init; }

    /// <summary>The factor, 1 or more, by which the ensemble is spread before each update. Left null, it follows the filter's recent errors.</summary>
    public double? Inflation { get; init; }

    /// <summary>Also forecasts from every observation after the second, and scores those against what came.</summary>
    public bool Backtest { get; init; }

    /// <summary>Whether to keep <see cref="Forecast.Filtered"/>, the parameters over time and the reproduction number.</summary>
    public bool History { get; init; } = true;
}

/// <summary>What an ensemble has learnt from the counts, and what it expects of those to come.</summary>
public sealed record Forecast
{
    internal Forecast(Model model, double origin, IReadOnlyDictionary<string, string> notes) => (Model, Origin, Notes) = (model, origin, notes);

    /// <summary>The levels of every list of quantiles: the 23 that forecast hubs take.</summary>
    public static IReadOnlyList<double> Levels { get; } = [0.01, 0.025, .. Enumerable.Range(1, 19).Select(k => k / 20.0), 0.975, 0.99];

    /// <summary>The day of the last observation.</summary>
    public double Origin { get; }

    /// <summary>Each estimated parameter on that day.</summary>
    public IReadOnlyDictionary<string, Belief> Parameters { get; internal init; } = null!;

    /// <summary>The same after each observation's day.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<Belief>> ParametersOverTime { get; internal init; } = null!;

    /// <summary>The effective reproduction number on those days, or null with the reason in <see cref="Notes"/>.</summary>
    public IReadOnlyList<Belief>? ReproductionNumber { get; internal init; }

    /// <summary>The mean that lies behind each count, given it and those before.</summary>
    public IReadOnlyList<Prediction> Filtered { get; internal init; } = [];

    /// <summary>The counts to come, with their noise.</summary>
    public IReadOnlyList<Prediction> Ahead { get; internal init; } = [];

    /// <summary>How the forecasts of a backtest did, or null if there was none.</summary>
    public ForecastScores? Scores { get; internal init; }

    /// <summary>Reasons and caveats, under the name of their field in the JSON output.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; }

    /// <summary>The forecasts of a backtest.</summary>
    internal IReadOnlyList<Prediction> Past { get; init; } = [];

    internal Model Model { get; }
}

/// <summary>A quantity over the members of an ensemble, on one day.</summary>
public record Belief
{
    internal Belief(double time, double mean, double deviation, double[] quantiles) => (Time, Mean, StandardDeviation, Quantiles) = (time, mean, deviation, Array.AsReadOnly(quantiles));

    /// <summary>The day.</summary>
    public double Time { get; }

    /// <summary>The mean.</summary>
    public double Mean { get; internal init; }

    /// <summary>The standard deviation.</summary>
    public double StandardDeviation { get; }

    /// <summary>At each of <see cref="Forecast.Levels"/>.</summary>
    public IReadOnlyList<double> Quantiles { get; }
}

/// <summary>What an ensemble expects of one row of a series.</summary>
public sealed record Prediction : Belief
{
    internal Prediction(Belief belief, string series, string? patch)
        : base(belief) => (Series, Patch) = (series, patch);

    /// <summary>The name of the series.</summary>
    public string Series { get; }

    /// <summary>The id of the patch, or null if it is of all together.</summary>
    public string? Patch { get; }

    /// <summary>The last day that the forecast knew, the last day that its row covers, and the periods between them.</summary>
    internal (double Origin, double End, int Horizon) Span { get; init; }
}

/// <summary>How forecasts from earlier days did against the counts that came.</summary>
public sealed record ForecastScores
{
    internal ForecastScores(int count, double wis, double baselineWis, double coverage50, double coverage90) =>
        (Count, Wis, BaselineWis, Coverage50, Coverage90) = (count, wis, baselineWis, coverage50, coverage90);

    /// <summary>The forecasts that were scored.</summary>
    public int Count { get; }

    /// <summary>Their mean weighted interval score. Less is better.</summary>
    public double Wis { get; }

    /// <summary>That of repeating the last value, with the spread of its past changes.</summary>
    public double BaselineWis { get; }

    /// <summary>The first over the second, or null if the baseline made no error.</summary>
    public double? RelativeWis => BaselineWis > 0 ? Wis / BaselineWis : null;

    /// <summary>The share of the counts that fell within their 50 % intervals.</summary>
    public double Coverage50 { get; }

    /// <summary>The same for the 90 % intervals.</summary>
    public double Coverage90 { get; }
}
