using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>An intervention that the state switches on and off.</summary>
/// <param name="On">A variable that is 1 while it is on: in each cell, or in all at once if its conditions are the same in all.</param>
/// <param name="Next">What that variable must become, given its value and the state.</param>
/// <param name="Place">Its condition.</param>
internal sealed record Trigger(Term On, Term Next, Place Place);

/// <summary>The interventions: their periods as conditions on time, and their moves as numbers.</summary>
internal sealed class Measures
{
    private readonly Equations model;
    private readonly Scope scope;
    private readonly Problems problems;
    private readonly List<(Period Period, Term Where, Term? From, Term? Until, Term? When, Term? Release, Dictionary<Term, Term> Changes)> periods = [];
    private readonly List<(Transfer Transfer, Term Where, Term At, Term Amount, int Source, int Target)> transfers = [];

    public Measures(Equations model, Scope scope, Problems problems)
    {
        (this.model, this.scope, this.problems) = (model, scope, problems);
        Term? Time(Formula? formula) => formula is null ? null : scope.Bind(formula, "an intervention's time");
        Term? Condition(Formula? formula) => formula is null ? null : scope.Bind(formula);
        foreach (Intervention intervention in model.Draft.Interventions)
        {
            Term where = Mask(intervention.Patches, model.Cells.Patches, "patches") * Mask(intervention.Groups, model.Cells.Groups, "groups");
            if (intervention is Period period)
                periods.Add((period, where, Time(period.From), Time(period.Until), Condition(period.When), Condition(period.Release), scope.Bind(period.Changes)));
            else if (intervention is Transfer move)
                transfers.Add((move, where, Time(move.At)!, scope.Bind(move.Amount, "the size of a move"), model.Structure.Find(move.Arrow.Source), model.Structure.Find(move.Arrow.Target)));
        }
    }

    /// <summary>When each timed intervention holds in at least one cell, once the periods have been applied. A move ends as it starts.</summary>
    public List<(string Name, double From, double Until)> Calendar { get; } = [];

    /// <summary>Makes each period's changes, in order. Their times and conditions use the values that hold without any intervention.</summary>
    public List<Trigger> ApplyPeriods(Dictionary<Term, Term> baseline)
    {
        List<Trigger> triggers = [];
        foreach ((Period period, Term where, Term? from, Term? until, Term? when, Term? release, Dictionary<Term, Term> changes) in periods)
        {
            (Term? first, Term? last) = (Day(from, period.From, baseline), Day(until, period.Until, baseline));
            if (first is not null && last is not null && Array.FindIndex(model.Constants.PerCell(where * last.Below(first)), reversed => reversed != 0) is >= 0 and int cell)
            {
                problems.Add(Code.InvalidIntervention, period.Until!.Place, $"{Wording.Quote(period.Name.Text)} ends on day {Wording.Number(model.Constants.At(last, cell))}, "
                    + $"before it starts on day {Wording.Number(model.Constants.At(first, cell))}; 'until' is a time, not a duration");
            }

            Term active = (first?.AtMost(scope.Time) ?? scope.Graph.One) * (last is null ? scope.Graph.One : scope.Time.Below(last));
            if (when is not null)
            {
                (Term starts, Term ends, Graph graph) = (Test(when, period.When!, baseline), release is null ? scope.Graph.Zero : Test(release, period.Release!, baseline), scope.Graph);
                Term on = graph.Variable(period.Name.Text, Tier.Epoch, starts.IsUniform && ends.IsUniform && active.IsUniform);
                triggers.Add(new Trigger(on, active * ends.Choose(graph.Zero, starts.Choose(graph.One, on)), period.When!.Place));
                active = on;
            }
            else
            {
                IEnumerable<double> Days(Term? day, double open) => day is null ? [open] : model.Constants.PerCell(day).Where((_, cell) => model.Constants.At(where, cell) != 0);
                Calendar.Add((period.Name.Text, Days(first, 0).DefaultIfEmpty().Min(), Days(last, double.PositiveInfinity).DefaultIfEmpty().Max()));
            }

            scope.Definitions.Change(changes, active * where);
        }

        return triggers;
    }

    /// <summary>The moves in order of time, and at one time in the order given.</summary>
    public List<Move> Moves(Dictionary<Term, Term> baseline, Dictionary<Term, Term> values, double end)
    {
        List<Move> moves = [];
        foreach ((Transfer move, Term where, Term at, Term amount, int source, int target) in transfers)
        {
            if (model.Single(at.Substitute(baseline), move.At, "the time of a move") is not { } time)
                continue;
            Calendar.Add((move.Name.Text, time, time));
            if (time < 0 || time > end)
                problems.Add(Code.MoveOutsideRun, move.At.Place, $"{Wording.Quote(move.Name.Text)} is on day {Wording.Number(time)}, outside the run from 0 to {Wording.Number(end)}, so it does not happen in that time");

            Term size = amount.Substitute(values).Substitute(scope.Time, scope.Graph.Constant(time));
            if (size.Tier > Tier.Constant)
            {
                problems.Add(Code.InvalidIntervention, move.Amount.Place, "the size of a move cannot use a value that an intervention with 'when' changes; give it a parameter of its own");
                continue;
            }

            Term parts = move.IsShare ? where.Choose(size, scope.Graph.Zero) : source < 0 ? Receivers(where, baseline) : where;
            double[] weights = model.Constants.PerCell(parts);
            double? people = move.IsShare ? null : model.Single(size, move.Amount, "the number of people to move");
            if (move.IsShare && source < 0)
                problems.Add(Code.InvalidIntervention, move.Amount.Place, "a move with no source has nothing to take a share of; give 'people'");
            else if (move.IsShare && Array.FindIndex(weights, share => share is not (>= 0 and <= 1)) is >= 0 and int cell)
                problems.Add(Code.InvalidIntervention, move.Amount.Place, $"the share to move is {Wording.Number(weights[cell])}; it must be from 0 to 1, so write 30 % as 0.3");
            else if (people < 0)
                problems.Add(Code.InvalidIntervention, move.Amount.Place, $"the number of people to move is {Wording.Number(people.Value)}; it must be 0 or more");
            else if (time >= 0)
                moves.Insert(moves.FindLastIndex(earlier => earlier.Time <= time) + 1, new Move(time, source, target, weights, people) { Areas = model.Cells.Areas, At = at.Substitute(baseline), Amounts = Amounts(parts, source, move.IsShare ? null : size) });
        }

        return moves;
    }

    /// <summary>What <see cref="Move.Make"/> does, as a term.</summary>
    private Term? Amounts(Term weights, int source, Term? people)
    {
        if (scope.Free.Length == 0)
            return null;

        Term there = source < 0 ? weights : weights * scope.State[source], share = people is null ? scope.Graph.One : people / scope.Graph.Total(there);
        return there * (source < 0 ? share : share.Min(scope.Graph.One));
    }

    /// <summary>A bare number would be true from the start, and <c>when: 20</c> is likelier a day.</summary>
    private Term Test(Term condition, Formula formula, Dictionary<Term, Term> baseline)
    {
        Term test = condition.Substitute(baseline);
        if (!Walk.InOrder([test]).Exists(term => term.IsComparison) && !test.Is(0) && !(test.Is(1) && formula.Syntax is not NumberSyntax))
            problems.Add(Code.InvalidIntervention, formula.Place, "this is not a condition; write a comparison such as total(I) > 500, or for a day use 'from' and 'until'");
        return test;
    }

    /// <summary>Newcomers are shared by population, or equally where there is none.</summary>
    private Term Receivers(Term where, Dictionary<Term, Term> baseline)
    {
        Term people = scope.Population is null ? scope.Graph.Zero : where * baseline[scope.Population].Substitute(scope.Time, scope.Graph.Zero);
        return scope.Graph.Total(people).Choose(people, where);
    }

    private Term? Day(Term? time, Formula? formula, Dictionary<Term, Term> baseline)
    {
        Term? day = time?.Substitute(baseline);
        if (day is null || (day.Tier == Tier.Constant && !Array.Exists(model.Constants.Values(day), double.IsNaN)))
            return day;

        problems.Add(Code.InvalidIntervention, formula!.Place, "an intervention's time must be a fixed day or date, and cannot depend on t");
        return null;
    }

    private Term Mask(IReadOnlyList<SourceText>? ids, Strata? strata, string section)
    {
        if (ids is null || strata is null)
        {
            if (ids is [var first, ..] && !model.Draft.HasGaps)
                problems.Add(Code.UnknownId, first.Place, $"{Wording.Quote(first.Text)} is unknown, as the model has no '{section}'; remove this list");
            return scope.Graph.One;
        }

        double[] mask = new double[strata.Count];
        foreach (SourceText id in ids)
        {
            if (strata.Find(id.Text) is >= 0 and int row)
                mask[row] = 1;
            else
                problems.Add(Code.UnknownId, id.Place, strata.ExplainUnknown(id.Text, $"the table has {Wording.List(strata.Ids, 6)}"));
        }

        return scope.Graph.Data(model.Cells.Spread(mask, byPatch: strata == model.Cells.Patches));
    }
}
