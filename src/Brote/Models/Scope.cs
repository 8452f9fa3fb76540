using Brote.Errors;
using Brote.Expressions;
using static Brote.Models.Vocabulary;

namespace Brote.Models;

/// <summary>A draft's names, bound to symbols in a graph of their own, with the draft's changes made.</summary>
internal sealed class Scope
{
    private readonly Vocabulary vocabulary;
    private readonly Binder binder;
    private readonly Problems problems;
    private readonly Flow[] flows;
    private readonly WellMixed? mixed;

    // The population before it is split among groups. That is what a change to `population` means.
    private readonly Term? wholePopulation;

    public Scope(Draft draft, Structure structure, Cells cells, Problems problems)
    {
        (this.problems, flows, mixed) = (problems, structure.Flows, draft.Space?.Mixed);
        Position = cells.Mesh is null ? null : new Position(cells, Graph, mixed, problems);
        Definitions = new Definitions(Graph, problems);
        vocabulary = new Vocabulary(draft, cells, Graph, Definitions, problems);
        Time = Graph.Variable("t", Tier.Time, isUniform: true);
        State = Array.ConvertAll(structure.Compartments, name => Graph.Variable(name, Tier.State));
        Hosts = Graph.Sum(State.Where((_, compartment) => structure.IsHost(compartment)));
        Away = Definitions.Declare("away", draft.Residence?.Away.Place ?? draft.Origin);
        Mixing = new Mixing(draft, cells, Away);
        binder = new Binder(Graph, (name, place) => vocabulary.Find(name, place), Mixing.Apply, draft.StartDate, problems) { Position = Position };

        vocabulary.Provide("t", Kind.BuiltIn, Time);
        vocabulary.Provide("pi", Kind.BuiltIn, Graph.Constant(Math.PI));
        if (Position is not null)
            vocabulary.Provide("x", Kind.BuiltIn, Position.X);
        if (Position?.Y is { } north)
            vocabulary.Provide("y", Kind.BuiltIn, north);
        if (draft.Population is not null || draft.Patches is not null || draft.Groups is not null || draft.Space?.HasDensity == true)
            (wholePopulation, Population) = DeclarePopulation(draft, cells);
        foreach (SourceText name in draft.Compartments)
            vocabulary.Declare(name, Kind.Compartment, State[structure.Find(name)]);
        Term[] parameters = [.. draft.Parameters.Select(parameter => Declare(parameter.Name, Kind.Parameter))];
        Term[] series = [.. draft.Series.Select(parameter => Declare(parameter.Name, Kind.Parameter))];
        Term[] defines = [.. draft.Defines.Select(define => Declare(define.Name, Kind.Define))];
        vocabulary.Provide("N", Kind.Hosts, Hosts, yields: true);
        vocabulary.Provide("π", Kind.BuiltIn, Graph.Constant(Math.PI), yields: true);
        Parameters = [.. parameters, .. series];

        for (int k = 0; k < parameters.Length; k++)
            Definitions.Define(parameters[k], Bind(draft.Parameters[k].Value, "a parameter"));
        for (int k = 0; k < series.Length; k++)
            Definitions.Define(series[k], draft.Series[k].At(Time));
        for (int k = 0; k < defines.Length; k++)
            Definitions.Define(defines[k], Bind(draft.Defines[k].Value));
        if (draft.Population is not null)
            Definitions.Define(wholePopulation!, Bind(draft.Population, "the population") / Graph.Constant(cells.Mesh?.Areas.Sum() ?? 1));
        if (draft.Space?.Density is { } density)
            Definitions.Define(wholePopulation!, Bind(density, "the density"));
        if (draft.Residence is not null)
            Definitions.Define(Away, Bind(draft.Residence.Away));

        foreach (Scenario scenario in draft.Scenarios)
            Bind(scenario.Changes);
        foreach (IReadOnlyList<Definition> change in draft.Changes)
            Definitions.Change(Bind(change), Graph.One);
        Free = draft.Guesses is null ? [] : [.. draft.Estimates.Select(estimate => Graph.Variable(estimate.Name.Text, Tier.Constant, isUniform: true))];
        for (int k = 0; k < Free.Length; k++)
            Definitions.Define(Estimated(draft.Estimates[k])!, Free[k]);
        if (draft.Control is { } control)
            Definitions.Change(Bind(control.Changes), Strength = Definitions.Declare("control", draft.Origin, Graph.Data(cells.Spread(control.Strengths, byPatch: true))), isShare: true);
    }

    public Graph Graph { get; } = new();

    public Definitions Definitions { get; }

    public Mixing Mixing { get; }

    public Position? Position { get; }

    public Term Time { get; }

    public Term[] State { get; }

    /// <summary>The sum of a cell's host compartments.</summary>
    public Term Hosts { get; }

    /// <summary>The symbol of a cell's population, if the model states one.</summary>
    public Term? Population { get; }

    public Term Away { get; }

    /// <summary>The symbol of the control's strength, if there is a control.</summary>
    public Term? Strength { get; }

    /// <summary>The symbols of the parameters, and then of the time series.</summary>
    public Term[] Parameters { get; }

    /// <summary>A variable for each estimated parameter, if the draft has guesses for them.</summary>
    public Term[] Free { get; }

    /// <summary>The flows that an observed series counts, each with the variable for its count.</summary>
    public List<(int Flow, Term Variable)> Counted { get; } = [];

    /// <inheritdoc cref="Vocabulary.Columns"/>
    public IEnumerable<Term> Columns => vocabulary.Columns;

    /// <param name="formula">The expression.</param>
    /// <param name="stateless">What it is, such as "a parameter", if it may not use the compartments.</param>
    public Term Bind(Formula formula, string? stateless = null) => mixed?.Mean(formula) is { } mean ? Graph.Data(mean) : binder.Bind(formula, stateless);

    public Term BindExpected(Formula formula) => binder.Bind(formula, count: (name, place) =>
    {
        int flow = Array.FindIndex(flows, each => each.Name == name);
        if (flow < 0)
            problems.Add(Code.UnknownName, place, $"unknown flow {Wording.Quote(name)}; {Wording.Suggest(name, flows.Select(each => each.Name), $"new takes one of {Wording.List(flows.Select(each => each.Name))}")}");
        if (!Counted.Exists(each => each.Flow == flow))
            Counted.Add((flow, Graph.Variable(name, Tier.State)));
        return Counted.Find(each => each.Flow == flow).Variable;
    });

    /// <summary>The symbol of a parameter to estimate, or null after reporting that it is none.</summary>
    public Term? Estimated(EstimateDraft estimate)
    {
        Entry? entry = vocabulary.Find(Typography.Name(estimate.Name.Text), () => estimate.Name.Place, toChange: true);
        if (entry is { Kind: not Kind.Parameter })
            problems.Add(Code.InvalidEstimate, estimate.Name.Place, $"only a parameter can be estimated, and {Wording.Quote(estimate.Name.Text)} is none; write it with a parameter, such as a factor, and estimate that");
        return entry?.Term;
    }

    /// <summary>Each symbol that a change names, with its new value.</summary>
    public Dictionary<Term, Term> Bind(IReadOnlyList<Definition> change)
    {
        Dictionary<Term, Term> values = [];
        foreach ((SourceText name, Formula formula) in change)
        {
            Entry? target = vocabulary.Find(Typography.Name(name.Text), () => name.Place, toChange: true);
            Term value = Bind(formula, "a change of value");
            if (target?.Kind == Kind.Population)
                values[wholePopulation!] = value.Substitute(Population!, wholePopulation!);
            else if (target is not null && !values.TryAdd(target.Term, value))
                problems.Add(Code.RepeatedKey, name.Place, $"{Wording.Quote(name.Text)} is changed twice at once; keep one");
        }

        return values;
    }

    private Term Declare(SourceText name, Kind kind)
    {
        Term symbol = Definitions.Declare(Typography.Name(name.Text), name.Place);
        vocabulary.Declare(name, kind, symbol);
        return symbol;
    }

    private (Term Whole, Term InCell) DeclarePopulation(Draft draft, Cells cells)
    {
        Place place = (draft.Population ?? draft.Space?.Density)?.Place ?? draft.Origin;
        double inGroups = draft.Groups?.Population.Sum() ?? 1;
        Term whole = Definitions.Declare("population", place, (cells.Ground?.People ?? cells.Patches?.Population) is { } people ? Graph.Data(cells.Spread(people, byPatch: true)) : Graph.Constant(inGroups / (cells.Mesh?.Areas.Sum() ?? 1)));
        if (inGroups == 0)
            problems.Add(Code.ValueOutOfRange, draft.Groups!.PlaceOf(0), "the populations of the groups are all 0; they give the proportions in which each patch is split");

        // Multiplying first keeps whole numbers whole.
        Term split = draft.Groups is { } groups ? whole * Graph.Data(cells.Spread(groups.Population, byPatch: false)) / Graph.Constant(inGroups) : whole;
        Term inCell = Definitions.Declare("population", place, split);
        vocabulary.Provide("population", Kind.Population, inCell);
        return (whole, inCell);
    }
}
