using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>What a series expects in each cell, and the standard deviation or size of its noise, which is 0 if it has none.</summary>
internal sealed record Reading(Term Expected, Term Spread);

/// <summary>A parameter to learn. Its start is NaN if it is not one fixed number.</summary>
internal sealed record Unknown(string Name, Place Place, double Start, double Min, double Max, double? Sd, double Drift)
{
    /// <summary>A size that is typical of it.</summary>
    public double Scale => Start != 0 ? Math.Abs(Start) : double.IsFinite(Max - Min) ? (Max - Min) / 10 : 1;
}

/// <summary>The observations and the parameters to learn from them, as terms.</summary>
internal sealed class Evidence
{
    private readonly Equations model;
    private readonly Problems problems;
    private readonly Reading[] readings;
    private readonly (Term? Symbol, Term?[] Settings)[] estimates;

    public Evidence(Equations model, Scope scope, Problems problems)
    {
        (this.model, this.problems) = (model, problems);
        readings = [.. model.Draft.Observations.Select(series => new Reading(scope.BindExpected(series.Expect), series.Spread is null ? scope.Graph.Zero : scope.Bind(series.Spread)))];
        foreach ((ObservedSeries series, Reading reading) in model.Draft.Observations.Zip(readings))
        {
            List<Term> parts = Walk.InOrder([reading.Expected], term => term.Op == Op.Total);
            if (model.Cells.Count > 1 && series.Counts.Any(count => count.Patch < 0) && parts.Exists(term => term.Op == Op.Total)
                && parts.TrueForAll(term => term.Op != Op.Variable || scope.Parameters.Contains(term) || term == scope.Time))
            {
                problems.Add(Code.DoubtfulCounts, series.Expect.Place, $"'expect' is summed over the {model.Cells.Count:#,0} cells, so a total() in it counts that many times; remove total(), unless that is meant");
            }
        }

        estimates = [.. model.Draft.Estimates.Select(estimate => (scope.Estimated(estimate), Array.ConvertAll(Settings(estimate), formula => formula is null ? null : scope.Bind(formula, "a bound or a spread"))))];
    }

    public Reading[] Readings(Dictionary<Term, Term> values) => Array.ConvertAll(readings, reading => new Reading(reading.Expected.Substitute(values), reading.Spread.Substitute(values)));

    public Unknown[] Unknowns(Dictionary<Term, Term> baseline) => [.. model.Draft.Estimates.Zip(estimates, (estimate, terms) =>
    {
        double?[] numbers = [.. terms.Settings.Zip(Settings(estimate), (term, formula) => term is null ? null : model.Single(term.Substitute(baseline), formula, "a bound or a spread"))];
        double start = baseline[terms.Symbol!] is { Tier: Tier.Constant, IsUniform: true } value ? model.Constants.Number(value) : double.NaN;
        var unknown = new Unknown(Typography.Name(estimate.Name.Text), estimate.Name.Place, start, numbers[0] ?? double.NegativeInfinity, numbers[1] ?? double.PositiveInfinity, numbers[2], numbers[3] ?? 0);
        if (unknown.Min >= unknown.Max)
            problems.Add(Code.InvalidEstimate, estimate.Max!.Place, $"'max' is {Wording.Number(unknown.Max)}, and must be above 'min'; to fix {Wording.Quote(unknown.Name)}, take it out of 'estimate'");
        if (unknown.Sd < 0 || unknown.Drift < 0)
            problems.Add(Code.InvalidEstimate, (unknown.Sd < 0 ? estimate.Sd : estimate.Drift)!.Place, "'sd' and 'drift' are standard deviations, and must be 0 or more");
        return unknown;
    })];

    private static Formula?[] Settings(EstimateDraft estimate) => [estimate.Min, estimate.Max, estimate.Sd, estimate.Drift];
}
