using Brote.Files.Output;
using Brote.Sweeps;

namespace Brote;

/// <summary>What a sweep measured.</summary>
public sealed class SweepResult
{
    internal SweepResult(SweepPlan plan, SweepPoint[] points) => (Plan, Points) = (plan, Array.AsReadOnly(points));

    /// <summary>The names of what was varied.</summary>
    public IReadOnlyList<string> Parameters => Array.AsReadOnly(Plan.Parameters);

    /// <summary>The fields that were measured.</summary>
    public IReadOnlyList<string> Measures => Array.AsReadOnly(Plan.Measures);

    /// <summary>In order. In a grid, the last parameter changes fastest.</summary>
    public IReadOnlyList<SweepPoint> Points { get; }

    /// <summary>The partial rank correlation of each measure that is a number with each parameter, over the points that have it.</summary>
    public IReadOnlyList<RankCorrelation> Correlations => field ??= [.. Enumerable.Range(0, Plan.Measures.Length).Where(k => Plan.Kinds[k] == Holds.Optional).SelectMany(Correlate)];

    internal SweepPlan Plan { get; }

    private IEnumerable<RankCorrelation> Correlate(int measure)
    {
        SweepPoint[] known = [.. Points.Where(point => point.Measured[measure] is double)];
        (double[][] inputs, double[] outcome) = ([.. Plan.Parameters.Select((_, k) => Array.ConvertAll(known, point => point.Values[k]))], Array.ConvertAll(known, point => (double)point.Measured[measure]!));
        return Plan.Parameters.Select((name, k) => new RankCorrelation(Plan.Measures[measure], name, PartialRanks.Of(inputs, k, outcome), known.Length));
    }
}

/// <summary>One point of a sweep.</summary>
public sealed record SweepPoint
{
    internal SweepPoint(double[] values, object?[] measured, string? reason) => (Values, Measured, Reason) = (Array.AsReadOnly(values), Array.AsReadOnly(measured), reason);

    /// <summary>Each parameter's value.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>Each measure: a <see cref="double"/>, a <see cref="bool"/>, a <see cref="string"/>, or null if it has no answer.</summary>
    public IReadOnlyList<object?> Measured { get; }

    /// <summary>Why some have none.</summary>
    public string? Reason { get; }
}

/// <summary>How closely a measure rises or falls with a parameter, once the other parameters are allowed for.</summary>
public sealed record RankCorrelation
{
    internal RankCorrelation(string measure, string parameter, (double Coefficient, double PValue)? found, int points) =>
        (Measure, Parameter, Coefficient, PValue, Points) = (measure, parameter, found?.Coefficient, found?.PValue, points);

    /// <summary>The field.</summary>
    public string Measure { get; }

    /// <summary>The parameter.</summary>
    public string Parameter { get; }

    /// <summary>From −1 to 1. Null if there are too few points, or the other parameters leave nothing to explain.</summary>
    public double? Coefficient { get; }

    /// <summary>The two-sided chance of one so large, if there were no relation.</summary>
    public double? PValue { get; }

    /// <summary>The points at which the measure has a value.</summary>
    public int Points { get; }
}

/// <summary>What a sweep is of, apart from its model.</summary>
/// <param name="Title">The model's name.</param>
/// <param name="Parameters">What is varied.</param>
/// <param name="AreLogarithmic">For each of those.</param>
/// <param name="Measures">What is measured.</param>
/// <param name="Kinds">For each of those.</param>
/// <param name="IsSampled">It is a Latin hypercube.</param>
/// <param name="IsSummary">Its table is that of the correlations.</param>
internal sealed record SweepPlan(string Title, string[] Parameters, bool[] AreLogarithmic, string[] Measures, Holds[] Kinds, bool IsSampled, bool IsSummary);
