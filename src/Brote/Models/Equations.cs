using Brote.Errors;
using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Models;

/// <summary>A quantity that must never be negative, with what to say if it is.</summary>
/// <param name="Value">The quantity.</param>
/// <param name="Code">The code of the error.</param>
/// <param name="Place">What to point at.</param>
/// <param name="Explain">The message, from the value and the words that say where and when.</param>
internal sealed record Guard(Term Value, Code Code, Place Place, Func<double, string, string> Explain);

/// <summary>A model as terms of its state and of time, with every name filled in. Each computation makes its own.</summary>
internal sealed class Equations
{
    private readonly Problems problems;
    private readonly Scope scope;
    private readonly Start start;
    private readonly Term[] rates, mobility;

    /// <exception cref="InputException">The draft has mistakes; they are listed with those already in <paramref name="problems"/>.</exception>
    public Equations(Draft draft, Problems problems)
    {
        (Draft, this.problems) = (draft, problems);
        ModelChecks.CheckShape(draft, problems);
        Structure = new Structure(draft, problems);
        Cells = new Cells(draft.Patches, draft.Groups, Ground.Lay(draft, Structure, problems));
        ModelChecks.CheckSize(draft, Cells, problems);
        Constants = new Evaluator(Cells.Count);

        // First the names, all of them, so that one reading lists every such mistake.
        scope = new Scope(draft, Structure, Cells, problems);
        (Graph, Time, State, Hosts) = (scope.Graph, scope.Time, scope.State, scope.Hosts);
        for (int k = 0; k < scope.Free.Length; k++)
            Constants.With(scope.Free[k], draft.Guesses![k]);
        (Free, Counted) = (scope.Free, scope.Counted);
        (rates, mobility) = (Array.ConvertAll(Structure.Flows, flow => scope.Bind(flow.Draft.Rate)), BindMobility());
        Term end = draft.End is null ? Graph.One : scope.Bind(draft.End, "the end"), step = draft.Step is null ? Graph.One : scope.Bind(draft.Step, "the step");
        start = new Start(this, scope, problems);
        var measures = new Measures(this, scope, problems);
        Evidence? evidence = draft.Observations.Count + draft.Estimates.Count > 0 ? new Evidence(this, scope, problems) : null;
        Dictionary<Term, Term> baseline = scope.Definitions.Resolve();
        problems.ThrowIfErrors();

        // Then the values.
        ModelChecks.CheckParameters(this, scope, baseline, problems);
        scope.Position?.CheckBumps(baseline, Constants);
        StartTerms = start.Terms(baseline);
        problems.ThrowIfErrors();
        Times = OutputTimes.Create(Single(end.Substitute(baseline), draft.End!, "the end"), Single(step.Substitute(baseline), draft.Step, "the step"), draft, problems);
        Initial = start.Numbers(StartTerms, Constants);
        if (scope.Population is not null && !problems.HasErrors)
            start.WarnIfMissing(Initial, Constants.PerCell(baseline[scope.Population].Substitute(Time, Graph.Zero)));

        Triggers = measures.ApplyPeriods(baseline);
        Dictionary<Term, Term> values = draft.Interventions.Count == 0 ? baseline : scope.Definitions.Resolve();
        (Rates, Mobility) = (Walk.Substitute(rates, values), Walk.Substitute(mobility, values));
        Moves = measures.Moves(baseline, values, Times.End);
        Calendar = measures.Calendar;
        (Readings, Unknowns) = draft.Guesses is null ? ([], evidence?.Unknowns(baseline) ?? []) : (evidence!.Readings(values), Array.Empty<Unknown>());
        Guards = ModelChecks.Guards(this, values[scope.Away], scope.Mixing.TimeAway.Substitute(values));
        Parameters = scope.Parameters.ToDictionary(symbol => (string)symbol.Payload!, symbol => baseline[symbol]);
        ModelChecks.CheckUse(this, scope, problems);
        problems.ThrowIfErrors();

        (Migration, double[]? leaving) = Cells.Moves(draft.Migration?.Rates, draft.Ageing);
        Emigration = leaving is null ? Graph.Zero : Graph.Data(leaving);
        if (draft.Space is { Mixed: null } space)
            Diffusion = new Diffusion(Cells, Graph, [.. State.Select((_, k) => space.IsAbsorbing && space.Diffusion.Any(each => Structure.Find(each.Name) == k))]);
        for (int k = 0; k < State.Length; k++)
            Diffusion?.Absorb(k, Initial[k]);
    }

    public Draft Draft { get; }

    public Structure Structure { get; }

    public Cells Cells { get; private set; }

    public Graph Graph { get; }

    /// <summary>Computes, and keeps, the terms that never change.</summary>
    public Evaluator Constants { get; private set; }

    public Term Time { get; }

    /// <summary>A variable for each compartment.</summary>
    public Term[] State { get; }

    /// <summary>The sum of a cell's host compartments.</summary>
    public Term Hosts { get; }

    /// <summary>Each flow's rate in people a day, with the interventions in it.</summary>
    public Term[] Rates { get; private set; }

    /// <summary>The rate per person of moving from each cell to each other, if there is migration or ageing.</summary>
    public Coupling? Migration { get; private set; }

    /// <summary>The sum of the rates of migration out of each cell.</summary>
    public Term Emigration { get; private set; }

    /// <summary>How neighbouring cells exchange people, in space.</summary>
    public Diffusion? Diffusion { get; }

    /// <summary>The factor by which each compartment multiplies the rates of migration or, in space, its diffusion.</summary>
    public Term[] Mobility { get; private set; }

    /// <summary>Each parameter's value without interventions.</summary>
    public IReadOnlyDictionary<string, Term> Parameters { get; }

    /// <summary>The start, by compartment and cell.</summary>
    public double[][] Initial { get; }

    /// <summary>The start as terms of the estimated parameters.</summary>
    public Term[] StartTerms { get; }

    /// <summary>The parameters to learn, unless the draft has guesses for them.</summary>
    public Unknown[] Unknowns { get; }

    /// <summary>If it has, the variable that stands for each.</summary>
    public Term[] Free { get; private set; }

    /// <summary>And then, what each observed series expects.</summary>
    public Reading[] Readings { get; private set; }

    /// <inheritdoc cref="Scope.Counted"/>
    public IReadOnlyList<(int Flow, Term Variable)> Counted { get; }

    public IReadOnlyList<Move> Moves { get; private set; }

    /// <inheritdoc cref="Measures.Calendar"/>
    public IReadOnlyList<(string Name, double From, double Until)> Calendar { get; }

    public IReadOnlyList<Trigger> Triggers { get; private set; }

    public IReadOnlyList<Guard> Guards { get; private set; }

    public OutputTimes Times { get; }

    /// <summary>The symbols of the parameters, and of the columns that the model uses. Each has its name as its payload.</summary>
    public IEnumerable<Term> Symbols => scope.Parameters.Concat(scope.Columns);

    /// <summary>The symbol of a cell's population, if the model states one.</summary>
    public Term? Population => scope.Population;

    /// <summary>The rates, the mobility and the start with no one infected, with symbols restated. The model must have no interventions.</summary>
    public (Term[] Rates, Term[] Mobility, Term[] DiseaseFreeStart) Restate(Restatement? restate)
    {
        Dictionary<Term, Term> values = scope.Definitions.Resolve(restate);
        return (Walk.Substitute(rates, values), Walk.Substitute(mobility, values), start.Terms(values, withoutInfected: true, restate));
    }

    /// <summary>The rates, the mobility and the start, with a variable for the strength of the control.</summary>
    /// <exception cref="NoAnswerException">The control changes the population.</exception>
    public (Term[] Rates, Term[] Mobility, Term[] Start) WithStrength(Term variable)
    {
        Restatement restate = (symbol, value) => symbol == scope.Strength ? variable : value;
        Dictionary<Term, Term> values = scope.Definitions.Resolve(restate);
        return Population is not null && values[Population].Variables().Contains(variable) ? throw new NoAnswerException("the first cases are shared out by a population that the control changes")
            : (Walk.Substitute(rates, values), Walk.Substitute(mobility, values), start.Terms(values, restate: restate));
    }

    /// <summary>The same model with its space as one cell. It must have no interventions.</summary>
    public Draft WellMixed() => Draft with { Space = Draft.Space! with { Mixed = new WellMixed(this, scope) } };

    /// <summary>The time series that the rates read.</summary>
    public IEnumerable<TimeSeries> SeriesInUse()
    {
        List<Term> used = Draft.Series.Count == 0 ? [] : Walk.InOrder([.. Rates, .. Mobility, .. Triggers.Select(trigger => trigger.Next), .. Readings.SelectMany(reading => new[] { reading.Expected, reading.Spread })]);
        return Draft.Series.Where(series => used.Exists(term => term.Payload is Staircase steps && steps.Times == series.Times));
    }

    /// <summary>The same compartments, cells and flows with other rates, and nothing that happens at set times or states.</summary>
    public Equations WithRates(Term[] newRates, Term[] newMobility)
    {
        var copy = (Equations)MemberwiseClone();
        (copy.Rates, copy.Mobility, copy.Moves, copy.Triggers, copy.Guards) = (newRates, newMobility, [], [], []);
        return copy;
    }

    /// <summary>The same without its moves, for a caller that makes them.</summary>
    public Equations WithoutMoves()
    {
        var copy = (Equations)MemberwiseClone();
        copy.Moves = [];
        return copy;
    }

    /// <summary>Several copies of the model side by side in each cell, each with its own estimated parameters and triggers. They have no start of their own.</summary>
    public Equations SideBySide(int count)
    {
        (var copy, var copies) = ((Equations)MemberwiseClone(), new Copies(Cells.Count, count, [.. Free, .. Triggers.Select(trigger => trigger.On)]));
        (copy.Cells, copy.Constants, copy.Migration, copy.Emigration) = (Cells.Times(count), new Evaluator(Cells.Count * count), Migration?.ForCopies(count), copies.Of(Emigration));
        (copy.Rates, copy.Mobility, copy.Free) = (Array.ConvertAll(Rates, copies.Of), Array.ConvertAll(Mobility, copies.Of), Array.ConvertAll(Free, copies.Of));
        copy.Readings = Array.ConvertAll(Readings, reading => new Reading(copies.Of(reading.Expected), copies.Of(reading.Spread)));
        copy.Triggers = [.. Triggers.Select(trigger => trigger with { On = copies.Of(trigger.On), Next = copies.Of(trigger.Next) })];
        copy.Guards = [.. Guards.Select(guard => guard with { Value = copies.Of(guard.Value) })];
        copy.Moves = [.. Moves.Select(move => move with { Amounts = copies.Of(move.Amounts!) })];
        return copy;
    }

    /// <summary>The value of a term that must be one fixed number, or null after reporting that it is not.</summary>
    public double? Single(Term term, Formula? formula, string what)
    {
        if (term is { Tier: Tier.Constant, IsUniform: true } && double.IsFinite(Constants.Number(term)))
            return Constants.Number(term);

        problems.Add(Code.ValueOutOfRange, formula?.Place ?? Draft.Origin, $"{what} must be one finite number, the same in every cell and at all times");
        return null;
    }

    private Term[] BindMobility()
    {
        Term[] scales = [.. State.Select((_, k) => (Draft.Migration is { Scale: null } || Draft.Ageing is not null) && Structure.IsHost(k) ? Graph.One : Graph.Zero)];
        foreach ((SourceText name, Formula value) in Draft.Migration?.Scale ?? Draft.Space?.Diffusion ?? [])
        {
            Term scale = scope.Bind(value);
            if (Structure.Find(name) is >= 0 and int compartment)
                scales[compartment] = scale;
        }

        return scales;
    }
}
