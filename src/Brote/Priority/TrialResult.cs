namespace Brote;

/// <summary>The networks of a trial, beside what there is to spend on each.</summary>
public sealed record TrialOptions : PriorityOptions
{
    /// <summary>How many networks to draw.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is less than 1.</exception>
    public int Networks { get; init => field = AtLeast(1, value); } = 100;

    /// <summary>The columns and parameters to draw anew for each patch.</summary>
    public IReadOnlyList<ValueRange> Draw { get; init; } = [];
}

/// <summary>How the strategies did over random networks.</summary>
public sealed record TrialResult
{
    internal TrialResult(int networks, IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> wins, IReadOnlyDictionary<string, TrialScore> strategies) =>
        (Networks, Wins, Strategies) = (networks, wins, strategies);

    /// <summary>How many were drawn.</summary>
    public int Networks { get; }

    /// <summary>The share of them on which a rule won against a rival, as in <c>Wins["absolute"]["random"]</c>.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> Wins { get; }

    /// <summary>Each strategy's means, by its name in small letters.</summary>
    public IReadOnlyDictionary<string, TrialScore> Strategies { get; }
}

/// <summary>What a strategy did, on average over the networks.</summary>
public sealed record TrialScore
{
    internal TrialScore(ReadOnlySpan<double> means) => (Averted, PeakAverted, Degree, Clustering, Betweenness) = (means[0], means[1], means[2], means[3], means[4]);

    /// <summary>The fall in the final size.</summary>
    public double Averted { get; }

    /// <summary>The fall in the peak.</summary>
    public double PeakAverted { get; }

    /// <summary>The neighbours of a patch that it chose.</summary>
    public double Degree { get; }

    /// <summary>The clustering of such a patch.</summary>
    public double Clustering { get; }

    /// <summary>Its betweenness.</summary>
    public double Betweenness { get; }
}
