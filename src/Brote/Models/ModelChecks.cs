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
        if (!draft.HasGaps && draft is { Population: null, Patches: null, Groups: null, Initial.Count: 0, Space: null or { HasDensity: false } })
            problems.Add(Code.MissingKey, draft.Origin, "the model has no people; add 'population', 'patches' or 'initial'" + (draft.Space is null ? "" : ", or a 'density' under 'space'"));
        if (draft.Ageing is not null && (draft.Space is not null || draft.Migration?.Scale is not null))
            problems.Add(Code.ConflictingKeys, draft.Groups!.PlaceOf(0), $"'ageing' moves all hosts alike, and cannot go with {(draft.Space is null ? "a 'scale' of migration" : "'space'")}; remove one of them");
        if (draft.Space is { } space)
            CheckSpace(draft, space, problems);

        foreach (IEnumerable<SourceText> names in (IEnumerable<SourceText>[])[draft.Observations.Select(series => series.Name), draft.Estimates.Select(estimate => estimate.Name)])
        {
            foreach (SourceText name in names.Except(names.DistinctBy(each => each.Text)))
                problems.Add(Code.RepeatedKey, name.Place, $"{Wording.Quote(name.Text)} is given twice; keep one");
        }
    }

    public static void CheckSize(Draft draft, Cells cells, Problems problems)
    {
        long values = (long)cells.PatchCount * cells.GroupCount * Math.Max(1, draft.Compartments.Count + draft.Flows.Count);
        if (values > MostStateValues)
        {
            problems.Add(Code.LimitExceeded, draft.Origin, $"cells times compartments and flows come to {values:#,0}, over the limit of {MostStateValues:#,0}; {(cells.Mesh is null ? "merge some patches or groups" : "use a longer step")}");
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
            && model.Constants.Values(population.Substitute(model.Time, model.Graph.Zero)) is var all && Array.FindIndex(all, people => !(people >= 0 && double.IsFinite(people))) is >= 0 and int cell)
        {
            problems.Add(Code.ValueOutOfRange, (model.Draft.Population ?? model.Draft.Space?.Density)?.Place ?? model.Draft.Origin, $"the {(model.Draft.Space is null ? "population" : "density")} is {Wording.Number(all[cell])}{(model.Draft.Space is null || population.IsUniform ? "" : model.Cells.In(cell))}; it must be 0 or more");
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

        foreach ((SourceText name, Formula scale) in model.Draft.Migration?.Scale ?? model.Draft.Space?.Diffusion ?? [])
        {
            guards.Add(new Guard(model.Mobility[model.Structure.Find(name)], Code.ValueOutOfRange, scale.Place, (value, where) =>
                $"the {(model.Draft.Space is null ? "scale of migration" : "diffusion")} of {name} is {Wording.Number(value)}{where}; it must be {(value < 0 ? "0 or more" : "finite")}"));
        }

        return guards;
    }

    private static void CheckSpace(Draft draft, Space space, Problems problems)
    {
        if (draft.Patches is not null)
        {
            problems.Add(Code.ConflictingKeys, space.Place, "'space' takes the place of 'patches'; remove one, or give the table of places as the 'density'");
            problems.ThrowIfErrors();
        }

        if (space.Step is null && !problems.HasErrors)
            problems.Add(Code.MissingKey, space.Place, "a density or a diffusion needs a line or a region; add one");
        if (space.HasDensity && draft.Population is not null)
            problems.Add(Code.ConflictingKeys, draft.Population.Place, "the density already gives the population; remove 'population' or 'density'");
        if (draft.Population is not null && Position.IsIn(draft.Population))
            problems.Add(Code.ConflictingKeys, draft.Population.Place, "'population' is the people of the whole space; give what depends on position as the 'density' under 'space'");

        // The key counts people and the name is their density, so a number for it could mean either.
        foreach ((SourceText name, Formula value) in draft.Population is null ? [] : draft.Changes.Concat(draft.Scenarios.Select(scenario => scenario.Changes)).SelectMany(change => change))
        {
            if (name.Text == "population" && !value.Mentions(part => part is NameSyntax { Name: "population" }))
                problems.Add(Code.ConflictingKeys, name.Place, "in space a change to 'population' is to the density, not to the people; write a multiple, such as 2 * population, or state the people as a parameter and change that");
        }

        if (space is { From: not null, HasDensity: true, Density: null })
        {
            problems.Add(Code.ConflictingKeys, space.Place, "places and grids are in degrees, and so need a region; on a line, write the density as an expression of x");
            problems.ThrowIfErrors();
        }

        foreach (SourceText name in draft.Compartments.Concat(draft.Flows.Select(flow => flow.Name)).Where(name => name.Text == "x" || (space.From is null && name.Text is "y" or "lon" or "lat")))
            problems.Add(Code.NameClash, name.Place, $"{Wording.Quote(name.Text)} is a column of the output in space; choose another name");
        foreach (Definition twice in space.Diffusion.Except(space.Diffusion.DistinctBy(each => each.Name.Text)))
            problems.Add(Code.RepeatedKey, twice.Name.Place, $"the diffusion of {Wording.Quote(twice.Name.Text)} is given twice; keep one");
    }
}
