using Brote.Errors;
using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Models;

/// <summary>A model as it was stated, in a file or in code: parsed, with its tables read, but its names not yet checked.</summary>
internal sealed record Draft(Place Origin)
{
    public string? Name { get; init; }

    /// <summary>The model file's text, if it came from one.</summary>
    public string? Text { get; init; }

    /// <summary>The folder that the paths in that text start from, and the offsets at which they stand.</summary>
    public (string Folder, IReadOnlyList<int> Offsets) Paths { get; init; } = ("", []);

    public ShapeSource? Shapes { get; init; }

    public Formula? End { get; init; }

    public Formula? Step { get; init; }

    public DateOnly? StartDate { get; init; }

    public IReadOnlyList<SourceText> Compartments { get; init; } = [];

    public IReadOnlyList<SourceText> Infected { get; init; } = [];

    public IReadOnlyList<SourceText> Vectors { get; init; } = [];

    public IReadOnlyList<Definition> Parameters { get; init; } = [];

    public IReadOnlyList<TimeSeries> Series { get; init; } = [];

    public IReadOnlyList<Definition> Defines { get; init; } = [];

    public IReadOnlyList<FlowDraft> Flows { get; init; } = [];

    public IReadOnlyList<StartValue> Initial { get; init; } = [];

    public Formula? Population { get; init; }

    public Strata? Patches { get; init; }

    public Strata? Groups { get; init; }

    public SparseMatrix? Contacts { get; init; }

    public Residence? Residence { get; init; }

    public Migration? Migration { get; init; }

    /// <summary>The rates per person and day at which hosts pass from group to group.</summary>
    public SparseMatrix? Ageing { get; init; }

    public Space? Space { get; init; }

    public IReadOnlyList<Intervention> Interventions { get; init; } = [];

    public IReadOnlyList<Scenario> Scenarios { get; init; } = [];

    public IReadOnlyList<ObservedSeries> Observations { get; init; } = [];

    public IReadOnlyList<EstimateDraft> Estimates { get; init; } = [];

    /// <summary>Values for the estimated parameters. Given these, each is a variable in the terms, and can be differentiated by.</summary>
    public double[]? Guesses { get; init; }

    /// <summary>Changes that hold everywhere and always, in order. Those in one list are made together.</summary>
    public IReadOnlyList<IReadOnlyList<Definition>> Changes { get; init; } = [];

    /// <summary>Changes that hold in some patches, after those and before the interventions.</summary>
    public Control? Control { get; init; }

    /// <summary>True if a section could not be read, so that a name or an id may be unknown only for that reason.</summary>
    public bool HasGaps { get; init; }

    /// <summary>The warnings from reading the tables.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    public Draft Changed(IReadOnlyList<Definition> change) => this with { Changes = [.. Changes, change] };

    /// <summary>With this scenario, or none, in place of any that it is in. The other changes come after it.</summary>
    public Draft Instead(Scenario? scenario) =>
        this with { Changes = [.. scenario is null ? [] : new[] { scenario.Changes }, .. Changes.Where(change => !Scenarios.Any(each => ReferenceEquals(each.Changes, change)))] };

    public Draft InScenario(SourceText name, Problems problems)
    {
        if (Scenarios.FirstOrDefault(scenario => scenario.Name.Text == Accents.Compose(name.Text)) is { } found)
            return Changed(found.Changes);

        IEnumerable<string> known = Scenarios.Select(scenario => scenario.Name.Text);
        string remedy = Wording.Suggest(name.Text, known, Scenarios.Count == 0 ? "the model has no 'scenarios'" : $"the model has {Wording.List(known)}");
        problems.Add(Code.UnknownName, name.Place, $"unknown scenario {Wording.Quote(name.Text)}; {remedy}");
        return this;
    }
}

/// <summary>A name with the expression that it stands for, or is changed to.</summary>
internal sealed record Definition(SourceText Name, Formula Value)
{
    /// <summary>Reads <c>name=expression</c>.</summary>
    public static Definition? Parse(SourceText text, Problems problems)
    {
        int equals = text.Text.IndexOf('=');
        if (equals > 0)
            return new Definition(text.Slice(0, equals), Formula.Parse(text.Slice(equals + 1, text.Text.Length), problems));

        problems.Add(Code.InvalidUsage, text.Place, $"{Wording.Quote(text.Text)} is not a change; write name=expression, such as beta=0.5*beta");
        return null;
    }
}

/// <summary>A compartment's value at the start: in each cell or, with <paramref name="Where"/>, shared by the cells of a patch or group.</summary>
internal sealed record StartValue(SourceText Compartment, SourceText? Where, Formula Value);

/// <summary>The file of the patches' outlines, which only a map reads, with the property that holds their ids if the model names one.</summary>
internal sealed record ShapeSource(string Path, SourceText? IdProperty, Place Place);

/// <summary>Changes made together, with for each patch the share of the way that its values go from the old to the new.</summary>
internal sealed record Control(IReadOnlyList<Definition> Changes, double[] Strengths);

/// <summary>A parameter to learn, with its bounds and, for a filter, its first spread and its daily random walk.</summary>
internal sealed record EstimateDraft(SourceText Name, Formula? Min, Formula? Max, Formula? Sd, Formula? Drift);

internal sealed record Scenario(SourceText Name, IReadOnlyList<Definition> Changes);

/// <summary>Day trips: a resident of patch i spends <c>Away × Shares[i, j]</c> of the day in patch j, and the rest at home.</summary>
internal sealed record Residence(SparseMatrix Shares, Formula Away, Place Place);

/// <summary>Moves for good, per person and day. Without a scale, every host compartment moves at those rates.</summary>
internal sealed record Migration(SparseMatrix Rates, IReadOnlyList<Definition>? Scale);

/// <summary>A measure, in the named patches and groups or, where a list is null, in all.</summary>
internal abstract record Intervention(SourceText Name, IReadOnlyList<SourceText>? Patches, IReadOnlyList<SourceText>? Groups);

/// <summary>Changes that hold on [from, until).</summary>
internal sealed record Period(SourceText Name, IReadOnlyList<SourceText>? Patches, IReadOnlyList<SourceText>? Groups, Formula? From, Formula? Until, IReadOnlyList<Definition> Changes)
    : Intervention(Name, Patches, Groups)
{
    /// <summary>If given, the changes hold only from each time that this comes true.</summary>
    public Formula? When { get; init; }

    /// <summary>Switches them off again.</summary>
    public Formula? Release { get; init; }
}

/// <summary>People moved at once: a share of the source, or else a number of them.</summary>
internal sealed record Transfer(SourceText Name, IReadOnlyList<SourceText>? Patches, IReadOnlyList<SourceText>? Groups, Formula At, Arrow Arrow, Formula Amount, bool IsShare)
    : Intervention(Name, Patches, Groups);
