using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote;

/// <summary>Builds a <see cref="Model"/> in code. Each method stands for a key of the model file, and takes the same expressions.</summary>
/// <remarks>Give patches and groups before the links between them; the rest may come in any order. Mistakes are all reported by <see cref="Build"/>.</remarks>
public sealed partial class ModelBuilder
{
    private readonly Problems problems = new();
    private Draft draft;

    /// <summary>Starts an empty model.</summary>
    public ModelBuilder(string? name = null) => draft = new Draft(new Place(name ?? "model")) { Name = name };

    /// <summary>Sets the last day, the days between rows of output, and the date of day 0.</summary>
    public ModelBuilder Time(double end, double step = 1, DateOnly? start = null) =>
        Set(draft with { End = Formula.Of(end, nameof(Time)), Step = Formula.Of(step, nameof(Time)), StartDate = start });

    /// <summary>Adds compartments. The first gets what the others leave of the population.</summary>
    public ModelBuilder Compartments(params IEnumerable<string> names) => Set(draft with { Compartments = [.. draft.Compartments, .. Texts(names, nameof(Compartments))] });

    /// <summary>Marks compartments as infected.</summary>
    public ModelBuilder Infected(params IEnumerable<string> names) => Set(draft with { Infected = [.. draft.Infected, .. Texts(names, nameof(Infected))] });

    /// <summary>Marks compartments as not hosts: they are left out of <c>N</c>, and do not migrate unless named.</summary>
    public ModelBuilder Vectors(params IEnumerable<string> names) => Set(draft with { Vectors = [.. draft.Vectors, .. Texts(names, nameof(Vectors))] });

    /// <summary>Adds a parameter that is a number.</summary>
    public ModelBuilder Parameter(string name, double value) =>
        Set(draft with { Parameters = [.. draft.Parameters, new Definition(SourceText.From(nameof(Parameter), name), Formula.Of(value, name))] });

    /// <summary>Adds a parameter that is an expression of parameters, columns and <c>t</c>.</summary>
    public ModelBuilder Parameter(string name, string expression) => Set(draft with { Parameters = [.. draft.Parameters, Define(name, expression, $"parameter {name}")] });

    /// <summary>Adds a parameter that is a time series.</summary>
    /// <param name="name">The parameter.</param>
    /// <param name="days">Rising times, in days from the start.</param>
    /// <param name="values">The value at each.</param>
    /// <param name="linear">Joins the values by lines; otherwise each holds until the next.</param>
    /// <param name="hold">Keeps the first and last values beyond the ends; otherwise running past one is an error.</param>
    public ModelBuilder Series(string name, IEnumerable<double> days, IEnumerable<double> values, bool linear = false, bool hold = false)
    {
        var series = new TimeSeries(SourceText.From(nameof(Series), name), [.. days], [.. values], linear, hold);
        if (series.Times.Length > 0 && series.Times.Length == series.Values.Length && series.Times.Concat(series.Values).All(double.IsFinite)
            && series.Times.Zip(series.Times.Skip(1)).All(pair => pair.First < pair.Second))
        {
            return Set(draft with { Series = [.. draft.Series, series] });
        }

        problems.Add(Code.InvalidSeries, series.Name.Place, $"the series {Wording.Quote(name)} needs days that rise, and one finite value for each");
        return Parameter(name, 1);
    }

    /// <summary>Names an expression that may also use the compartments.</summary>
    public ModelBuilder Define(string name, string expression) => Set(draft with { Defines = [.. draft.Defines, Define(name, expression, $"define {name}")] });

    /// <summary>Adds a flow, written as <c>S -> I @ beta * S * I / N</c> with its rate in people a day.</summary>
    public ModelBuilder Flow(string name, string flow) =>
        FlowDraft.Parse(SourceText.From(nameof(Flow), name), SourceText.From($"flow {name}", flow), problems) is { } parsed ? Set(draft with { Flows = [.. draft.Flows, parsed] }) : this;

    /// <summary>Sets the population of a model with no patches.</summary>
    public ModelBuilder Population(double people) => Set(draft with { Population = Formula.Of(people, nameof(Population)) });

    /// <summary>Starts a compartment at a number in each cell.</summary>
    public ModelBuilder Initial(string compartment, double value) => Initial(compartment, Formula.Of(value, $"initial {compartment}"), null);

    /// <summary>Starts a compartment at an expression: in each cell, or shared by the cells of <paramref name="where"/> (a patch, a group or <c>patch/group</c>).</summary>
    public ModelBuilder Initial(string compartment, string expression, string? where = null) => Initial(compartment, Parse(expression, $"initial {compartment}"), where);

    /// <summary>Sets the patches.</summary>
    public ModelBuilder Patches(IEnumerable<Stratum> patches) => Set(draft with { Patches = CodeTables.Strata("patch", [.. patches], problems) }, draft.Patches);

    /// <summary>Sets the groups, and the daily contacts that one person of each has with each.</summary>
    public ModelBuilder Groups(IEnumerable<Stratum> groups, IEnumerable<Link>? contacts = null)
    {
        Set(draft with { Groups = CodeTables.Strata("group", [.. groups], problems) }, draft.Groups);
        SparseMatrix? matrix = contacts is null ? null : CodeTables.Links(LinkKind.Contacts, draft.Groups, contacts, problems);
        if (matrix is not null)
            ContactCheck.WarnIfTransposed(matrix, draft.Groups!, new Place(nameof(Groups)), problems);
        return Set(draft with { Contacts = matrix });
    }

    /// <summary>Sets the rates per person and day at which hosts pass from one of the groups to another.</summary>
    public ModelBuilder Ageing(IEnumerable<Link> rates) => Set(draft with { Ageing = CodeTables.Links(LinkKind.Rates, draft.Groups, rates, problems) });

    /// <summary>Sets day trips as the shares of their time that residents spend in other patches, times <paramref name="away"/>.</summary>
    public ModelBuilder Shares(IEnumerable<Link> shares, string away = "1") => Reside(CodeTables.Links(LinkKind.Shares, draft.Patches, shares, problems), away);

    /// <summary>Sets day trips as counts of commuters, who are gone for the share <paramref name="away"/> of the day.</summary>
    public ModelBuilder Commuters(IEnumerable<Link> commuters, string away = "1/3") => Reside(CodeTables.Links(LinkKind.Commuters, draft.Patches, commuters, problems), away);

    /// <summary>Makes up commuters: that share of each patch goes to its nearest ones, in proportion to population / distance^decay.</summary>
    public ModelBuilder Gravity(double commuting = 0.1, double decay = 2, int nearest = 50, string away = "1/3") =>
        Reside(problems.Attempt(() => new Gravity(commuting, decay, nearest).Shares(CodeTables.Require(draft.Patches), new Place(nameof(Gravity)))), away);

    /// <summary>Sets moves for good, per person and day. With a <paramref name="scale"/>, only its compartments move, at the rates times their expressions.</summary>
    public ModelBuilder Migration(IEnumerable<Link> rates, IReadOnlyDictionary<string, string>? scale = null) =>
        CodeTables.Links(LinkKind.Rates, draft.Patches, rates, problems) is { } matrix
            ? Set(draft with { Migration = new Migration(matrix, scale?.Select(pair => Define(pair.Key, pair.Value, nameof(Migration))).ToList()) })
            : this;

    /// <summary>Adds an intervention that changes values on [from, until), everywhere or in some patches and groups.</summary>
    /// <param name="name">The intervention.</param>
    /// <param name="set">The changes, each as <c>beta = 0.5 * beta</c>.</param>
    /// <param name="from">The first day, as a number, date or expression; null for the start.</param>
    /// <param name="until">The day on which it no longer holds; null for never.</param>
    /// <param name="patches">The ids of the patches; null for all.</param>
    /// <param name="groups">The ids of the groups; null for all.</param>
    public ModelBuilder Intervention(string name, IEnumerable<string> set, string? from = null, string? until = null, IEnumerable<string>? patches = null, IEnumerable<string>? groups = null) =>
        Add(new Period(SourceText.From(name, name), Ids(patches, name), Ids(groups, name), from is null ? null : Parse(from, name), until is null ? null : Parse(until, name), Changes(set, name)));

    /// <summary>Adds an intervention that the state switches on and off, as often as that happens.</summary>
    /// <param name="name">The intervention.</param>
    /// <param name="set">The changes, each as <c>beta = 0.5 * beta</c>.</param>
    /// <param name="when">The condition that switches it on, such as <c>total(I) > 500</c>.</param>
    /// <param name="release">The condition that switches it off; null for never.</param>
    /// <param name="patches">The ids of the patches; null for all.</param>
    /// <param name="groups">The ids of the groups; null for all.</param>
    public ModelBuilder Trigger(string name, IEnumerable<string> set, string when, string? release = null, IEnumerable<string>? patches = null, IEnumerable<string>? groups = null) =>
        Add(new Period(SourceText.From(name, name), Ids(patches, name), Ids(groups, name), null, null, Changes(set, name)) { When = Parse(when, name), Release = release is null ? null : Parse(release, name) });

    /// <summary>Adds an intervention that moves people at once. Give either <paramref name="share"/> or <paramref name="people"/>.</summary>
    /// <param name="name">The intervention.</param>
    /// <param name="move">The two compartments, as <c>S -> R</c>.</param>
    /// <param name="at">The day, as a number, date or expression.</param>
    /// <param name="share">The share of the source to move.</param>
    /// <param name="people">How many to move, at most what is there.</param>
    /// <param name="patches">The ids of the patches; null for all.</param>
    /// <param name="groups">The ids of the groups; null for all.</param>
    public ModelBuilder Move(string name, string move, string at, string? share = null, string? people = null, IEnumerable<string>? patches = null, IEnumerable<string>? groups = null)
    {
        if (share is null == people is null)
            problems.Add(Code.InvalidIntervention, new Place(name), "a move needs either a share or a number of people");
        else if (Arrow.Parse(SourceText.From(name, move), problems) is { } arrow)
            Add(new Transfer(SourceText.From(name, name), Ids(patches, name), Ids(groups, name), Parse(at, name), arrow, Parse(share ?? people!, name), share is not null));
        return this;
    }

    /// <summary>Names a set of changes, each as <c>start_day = 10</c>, for <see cref="Model.WithScenario"/>.</summary>
    public ModelBuilder Scenario(string name, params IEnumerable<string> set) =>
        Set(draft with { Scenarios = [.. draft.Scenarios, new Scenario(SourceText.From(name, Accents.Compose(name)), Changes(set, name))] });

    /// <summary>Adds a series of counts to learn from.</summary>
    /// <param name="name">The series.</param>
    /// <param name="expect">What the model expects of it, such as <c>I</c> or <c>reported * new(infection)</c>.</param>
    /// <param name="rows">The counts. Either all have a patch, or none.</param>
    /// <param name="noise">How they scatter.</param>
    /// <param name="spread">The standard deviation of normal noise, or the size of negative-binomial noise.</param>
    /// <param name="period">The days that a row counts; by default, the usual spacing of the rows.</param>
    /// <param name="cumulative">The values are running totals.</param>
    public ModelBuilder Observe(string name, string expect, IEnumerable<Observation> rows, Noise noise = Noise.Normal, string? spread = null, double? period = null, bool cumulative = false)
    {
        var series = new ObservedSeries(SourceText.From(nameof(Observe), name), Parse(expect, name), noise, spread is null ? null : Parse(spread, name)) { PlaceOf = row => new Place(name, row + 1) };
        return CodeTables.Counts(series, [.. rows], draft.Patches, problems) is { } counts
            ? Set(draft with { Observations = [.. draft.Observations, new CountRules { Period = period, IsCumulative = cumulative }.Apply(series, counts, problems)] })
            : this;
    }

    /// <summary>Marks a parameter as one to learn, starting from its value.</summary>
    /// <param name="name">The parameter.</param>
    /// <param name="min">Its lowest value, if it has one.</param>
    /// <param name="max">Its highest.</param>
    /// <param name="sd">For a forecast, how far off its value may be at first.</param>
    /// <param name="drift">For a forecast, the standard deviation of its change in a day.</param>
    public ModelBuilder Estimate(string name, double? min = null, double? max = null, double? sd = null, double? drift = null)
    {
        Formula? Of(double? number) => number is { } value ? Formula.Of(value, name) : null;
        return Set(draft with { Estimates = [.. draft.Estimates, new EstimateDraft(SourceText.From(nameof(Estimate), name), Of(min), Of(max), Of(sd), Of(drift))] });
    }

    /// <summary>Checks the model and returns it.</summary>
    /// <exception cref="InputException">It has mistakes; all are listed.</exception>
    public Model Build() => new(draft with { Warnings = problems.All }, new Problems());

    private static List<SourceText> Texts(IEnumerable<string> names, string label) => [.. names.Select(name => SourceText.From(label, name))];

    private static List<SourceText>? Ids(IEnumerable<string>? ids, string label) => ids is null ? null : Texts(ids, label);

    private ModelBuilder Set(Draft next, Strata? replaced = null)
    {
        if (replaced is not null)
            problems.Add(Code.RepeatedKey, draft.Origin, $"the {replaced.Noun} table is given twice; give it once");
        draft = next;
        return this;
    }

    private ModelBuilder Add(Intervention intervention) => Set(draft with { Interventions = [.. draft.Interventions, intervention] });

    private ModelBuilder Initial(string compartment, Formula value, string? where)
    {
        var start = new StartValue(SourceText.From(nameof(Initial), compartment), where is null ? null : SourceText.From($"initial {compartment}", where), value);
        if (draft.Initial.Any(earlier => earlier.Compartment.Text == compartment && earlier.Where?.Text == where))
            problems.Add(Code.RepeatedKey, value.Place, $"the start of {Wording.Quote(compartment)} is given twice; keep one");
        return Set(draft with { Initial = [.. draft.Initial, start] });
    }

    private ModelBuilder Reside(SparseMatrix? shares, string away) =>
        shares is null ? this : Set(draft with { Residence = new Residence(shares, Parse(away, "away"), new Place("residence")) });

    private Formula Parse(string expression, string label) => Formula.Parse(SourceText.From(label, expression), problems);

    private Definition Define(string name, string expression, string label) => new(SourceText.From(label, name), Parse(expression, label));

    private List<Definition> Changes(IEnumerable<string> set, string label) => [.. Texts(set, label).Select(text => Definition.Parse(text, problems)).OfType<Definition>()];
}
