using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>What must hold of a model as a whole.</summary>
internal static class ModelChecks
{
    /// <summary>Keeps every array of the solvers within what an index can reach.</summary>
    private const long MostStateValues = 40_000_000;

    private const double Rounding = 1e-9;

    public static void CheckShape(Draft draft, Problems problems)
    {
        if (!draft.HasGaps && draft.Compartments.Count == 0)
            problems.Add(Code.MissingKey, draft.Origin, "the model has no compartments; add them, such as compartments: [S, I, R]");
        if (!draft.HasGaps && draft.End is null)
            problems.Add(Code.MissingKey, draft.Origin, "the model has no last day; add one, such as time: { end: 100 }");
        if (draft is { Population: not null, Patches: not null })
            problems.Add(Code.ConflictingKeys, draft.Population.Place, "the patch table already gives the population; remove 'population' or 'patches'");
        if (!draft.HasGaps && draft is { Population: null, Patches: null, Groups: null, Initial.Count: 0 })
            problems.Add(Code.MissingKey, draft.Origin, "the model has no people; add 'population', 'patches' or 'initial'");

        foreach (IEnumerable<SourceText> names in (IEnumerable<SourceText>[])[draft.Observations.Select(series => series.Name), draft.Estimates.Select(estimate => estimate.Name)])
        {
            foreach (SourceText name in names.Except(names.DistinctBy(each => each.Text)))
                problems.Add(Code.RepeatedKey, name.Place, $"{Wording.Quote(name.Text)} is given twice; keep one");
        }

        long values = (long)(draft.Patches?.Count ?? 1) * (draft.Groups?.Count ?? 1) * Math.Max(1, draft.Compartments.Count + draft.Flows.Count);
        if (values > MostStateValues)
        {
            problems.Add(Code.LimitExceeded, draft.Origin, $"cells times compartments and flows come to {values:#,0}, over the limit of {MostStateValues:#,0}; merge some patches or groups");
            problems.ThrowIfErrors();
        }
    }

    public static void CheckParameters(Equations model, Scope scope, Dictionary<Term, Term> values, Problems problems)
    {
        foreach (Term symbol in scope.Parameters)
        {
            if (values[symbol] is { IsConstant: true, Value: double value } && !double.IsFinite(value))
            {
                string name = (string)symbol.Payload!;
                Definition last = model.Draft.Parameters.Concat(model.Draft.Changes.SelectMany(change => change)).Last(definition => Typography.Name(definition.Name.Text) == name);
                problems.Add(Code.ValueOutOfRange, last.Value.Place, $"the parameter {Wording.Quote(name)} is {Wording.Number(value)}; look for a division by 0, or a root or logarithm of a negative number");
            }
        }

        if (scope.Population is not null && values[scope.Population] is var population && population.Tier <= Tier.Time
            && model.Constants.Values(population.Substitute(model.Time, model.Graph.Zero)).FirstOrDefault(people => !(people >= 0 && double.IsFinite(people))) is not 0 and double wrong)
        {
            problems.Add(Code.ValueOutOfRange, model.Draft.Population?.Place ?? model.Draft.Origin, $"the population is {Wording.Number(wrong)}; it must be 0 or more");
        }
    }

    public static void CheckUse(Equations model, Scope scope, Problems problems)
    {
        Draft draft = model.Draft;
        if (draft.Residence is not null && !scope.Mixing.UsesJourneys)
            problems.Add(Code.MobilityUnused, draft.Residence.Place, "'residence' has no effect, as nothing uses present() or visited(); write infection as S * visited(beta * present(I) / present(N))");
        if (draft.Contacts is not null && !scope.Mixing.UsesContacts)
            problems.Add(Code.MobilityUnused, draft.Origin, "'contacts' has no effect, as nothing uses contacts(); write infection as beta * S * contacts(I / N)");

        foreach (TimeSeries series in model.SeriesInUse())
            series.CheckCovers(model.Times.End, problems);
    }

    public static List<Guard> Guards(Equations model, Term away, Term timeAway)
    {
        List<Guard> guards = [];
        if (model.Draft.Residence is { } residence)
        {
            guards.Add(new Guard(away, Code.InvalidResidence, residence.Away.Place, (value, where) => $"'away' is {Wording.Number(value)}{where}; it must be 0 or more"));
            guards.Add(new Guard(1 + Rounding - timeAway, Code.InvalidResidence, residence.Place, (value, where) =>
                $"residents spend {Wording.Number(1 + Rounding - value)} of their day away{where}, which is more than all of it; the shares from a patch, times 'away', must add up to at most 1"));
        }

        foreach ((SourceText name, Formula scale) in model.Draft.Migration?.Scale ?? [])
        {
            guards.Add(new Guard(model.Mobility[model.Structure.Find(name)], Code.ValueOutOfRange, scale.Place, (value, where) =>
                $"the scale of migration of {name} is {Wording.Number(value)}{where}; it must be 0 or more"));
        }

        return guards;
    }
}
