using Brote.Errors;
using Brote.Expressions;
using Brote.Models;

namespace Brote.Inference;

/// <summary>Makes the parameters under <c>estimate</c> ready to be learnt.</summary>
internal static class Unknowns
{
    /// <summary>One that has no <c>min</c> stays at 0 or more if it could not be negative without a rate, a start or an expected count being so.</summary>
    /// <exception cref="InputException">There is none, or one has no start within its bounds.</exception>
    public static Unknown[] Of(Model model, Schedule schedule)
    {
        (Unknown[] stated, var problems) = (model.Bind().Unknowns, new Problems());
        if (stated.Length == 0)
            problems.Add(Code.MissingKey, model.Draft.Origin, "there is no parameter to learn; add 'estimate', such as estimate: { beta: { min: 0, max: 2 } }");
        foreach (Unknown unknown in stated.Where(unknown => !(unknown.Start >= unknown.Min && unknown.Start <= unknown.Max)))
        {
            problems.Add(Code.InvalidEstimate, unknown.Place, double.IsNaN(unknown.Start)
                ? $"{Wording.Quote(unknown.Name)} changes in time or from cell to cell, and an estimate is one number; write it with a parameter, such as a factor, and estimate that"
                : $"{Wording.Quote(unknown.Name)} starts at {Wording.Number(unknown.Start)}, outside its bounds; change its value under 'parameters', or widen 'min' and 'max'");
        }

        problems.ThrowIfErrors();
        double[] Guesses(int turned) => [.. stated.Select((unknown, k) => k == turned ? -unknown.Scale : unknown.Start)];
        bool isValid = IsNonNegative(schedule.Bind(model.Draft, Guesses(-1)));
        return [.. stated.Select((unknown, k) => isValid && unknown is { Min: double.NegativeInfinity, Start: >= 0, Max: > 0 }
            && !(new Problems().Attempt(() => schedule.Bind(model.Draft, Guesses(k))) is { } turned && IsNonNegative(turned)) ? unknown with { Min = 0 } : unknown)];
    }

    /// <summary>Looks at a state with someone in every compartment, at several times.</summary>
    private static bool IsNonNegative(Equations model) => Enumerable.Range(0, 9).All(eighth =>
    {
        Evaluator values = model.Constants.Branch().With(model.Time, model.Times.End * eighth / 8);
        double some = 1e-3 * model.Initial.Max(cells => cells.Max());
        foreach ((Term variable, double[] start) in model.State.Zip(model.Initial))
            values.With(variable, Array.ConvertAll(start, people => people + some));
        foreach (Term variable in model.Counted.Select(counted => counted.Variable).Concat(model.Triggers.Select(trigger => trigger.On)))
            values.With(variable, variable.Tier == Tier.State ? some : eighth % 2);

        IEnumerable<Term> readings = model.Readings.Zip(model.Draft.Observations).SelectMany(each => each.Second.AllowsNegative ? [each.First.Spread] : new[] { each.First.Expected, each.First.Spread });
        return model.Rates.Concat(model.Mobility).Concat(readings).All(term => Numerics.Spans.IsNonNegative(values.Values(term)));
    });
}
