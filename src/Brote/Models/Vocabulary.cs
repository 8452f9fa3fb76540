using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>The names that expressions can use, each with its symbol.</summary>
internal sealed class Vocabulary
{
    private readonly Dictionary<string, Entry> entries = [];
    private readonly List<(Column Column, bool ByPatch)> columns = [];
    private readonly Dictionary<Column, Entry> columnEntries = new(ReferenceEqualityComparer.Instance);
    private readonly Draft draft;
    private readonly Cells cells;
    private readonly Definitions definitions;
    private readonly Problems problems;
    private readonly Graph graph;

    public Vocabulary(Draft draft, Cells cells, Graph graph, Definitions definitions, Problems problems)
    {
        (this.draft, this.cells, this.graph, this.definitions, this.problems) = (draft, cells, graph, definitions, problems);
        foreach (Column column in draft.Patches?.Columns ?? [])
            columns.Add((column, true));
        foreach (Column column in draft.Groups?.Columns ?? [])
            columns.Add((column, false));
    }

    public enum Kind
    {
        BuiltIn,
        Compartment,
        Parameter,
        Define,
        Column,
        Population,

        /// <summary>The built-in <c>N</c>.</summary>
        Hosts,
    }

    /// <summary>The symbols of the columns that have been used.</summary>
    public IEnumerable<Term> Columns => columnEntries.Values.Select(entry => entry.Term);

    /// <summary>Adds a name of the language itself. One that <paramref name="yields"/> is added only if the model has not taken it.</summary>
    public void Provide(string name, Kind kind, Term term, bool yields = false)
    {
        if (!yields || (!entries.ContainsKey(name) && !columns.Exists(entry => entry.Column.Name == name && !entry.Column.IsText)))
            entries[name] = new Entry(kind, term);
    }

    public void Declare(SourceText text, Kind kind, Term term)
    {
        string name = Typography.Name(text.Text);
        if (!Typography.IsName(name))
            problems.Add(Code.InvalidName, text.Place, $"{Wording.Quote(name)} cannot be a name; use letters, digits and _, starting with a letter");
        else if (name == "population")
            problems.Add(Code.NameClash, text.Place, "'population' is built in; state it with the model's own 'population' key, or choose another name");
        else if (!entries.TryAdd(name, new Entry(kind, term)) && !(kind == Kind.Compartment && entries[name].Kind == kind))
            problems.Add(Code.NameClash, text.Place, $"{Wording.Quote(name)} is already {Describe(entries[name].Kind)}; choose another name");
    }

    /// <summary>What a name means, or null after reporting why it means nothing.</summary>
    /// <param name="name">The name.</param>
    /// <param name="place">Gives where it is used.</param>
    /// <param name="toChange">Only a parameter or a column will do.</param>
    public Entry? Find(string name, Func<Place> place, bool toChange = false)
    {
        Entry? entry = entries.GetValueOrDefault(name);
        List<(Column Column, bool ByPatch)> matches = entry?.Kind == Kind.Population ? [] : columns.FindAll(c => c.Column.Name == name && (entry is null || !c.Column.IsText));
        if (entry is null && matches.Count == 0)
            matches = columns.FindAll(c => c.Column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

        if (matches.Count + (entry is null ? 0 : 1) > 1)
        {
            string other = entry is null ? "another column" : Describe(entry.Kind);
            problems.Add(Code.NameClash, place(), $"{Wording.Quote(name)} is both a column of {matches[0].Column.Place.Source} and {other}; rename one of them");
            return null;
        }

        if (matches.Count == 1)
            return ColumnEntry(matches[0].Column, matches[0].ByPatch);
        if (entry is null)
            ReportUnknown(name, place(), toChange);
        else if (toChange && entry.Kind is not (Kind.Parameter or Kind.Population))
            problems.Add(Code.NameNotAllowedHere, place(), $"{Wording.Quote(name)} is {Describe(entry.Kind)}; only a parameter or a table's column can be changed");
        else
            return entry;
        return null;
    }

    public static string Describe(Kind kind) => kind switch
    {
        Kind.Compartment => "a compartment",
        Kind.Parameter => "a parameter",
        Kind.Define => "a name under 'define'",
        Kind.Hosts => "the sum of the host compartments",
        _ => "built in",
    };

    private Entry? ColumnEntry(Column column, bool byPatch)
    {
        if (column.Values is null)
        {
            problems.Add(column.Mistakes);
            return null;
        }

        if (!columnEntries.TryGetValue(column, out Entry? entry))
            columnEntries[column] = entry = new Entry(Kind.Column, definitions.Declare(column.Name, column.Place, graph.Data(cells.Spread(column.Values, byPatch))));
        return entry;
    }

    private void ReportUnknown(string name, Place place, bool toChange)
    {
        List<string> known = [.. entries.Where(entry => !toChange || entry.Value.Kind is Kind.Parameter or Kind.Population).Select(entry => entry.Key).Take(5000)];
        known.AddRange(columns.Where(c => !c.Column.IsText).Select(c => c.Column.Name));
        string? nearest = Wording.Nearest(name, known);
        if (draft.HasGaps && (nearest is null || name.Length < 3))
            return;

        string remedy = name == "population" ? "the model states none; add 'population', 'patches', 'groups' or a 'density'"
            : draft.Flows.Any(flow => flow.Name.Text == name) ? "that is a flow; to use its rate elsewhere, name the rate under 'define'"
            : nearest is not null ? $"did you mean {Wording.Quote(nearest)}?"
            : toChange ? (known.Count == 0 ? "the model has no parameters" : $"what can be changed is {Wording.List(known.Distinct())}")
            : "give it a value under 'parameters'";
        problems.Add(Code.UnknownName, place, $"unknown name {Wording.Quote(name)}; {remedy}");
    }

    public sealed record Entry(Kind Kind, Term Term);
}
