using Brote.Errors;
using Brote.Expressions;
using Brote.Models;

namespace Brote;

/// <summary>Compartments and flows over patches and groups. A model is valid once built, never changes, and can be shared by threads.</summary>
/// <remarks>Build one with <see cref="ModelBuilder"/>, or load one with <c>ModelFile.Load</c> from the package Brote.Files.</remarks>
public sealed class Model
{
    private Equations? unused;

    /// <param name="draft">What to build.</param>
    /// <param name="problems">The mistakes found so far.</param>
    /// <param name="isAskedOnce">It keeps the terms that it was checked with, for the first computation.</param>
    /// <exception cref="InputException">The draft has mistakes, or <paramref name="problems"/> already holds some.</exception>
    internal Model(Draft draft, Problems problems, bool isAskedOnce = false)
    {
        problems.Add(draft.Warnings);
        var equations = new Equations(draft, problems);
        if (equations.Guards.Count > 0)
            new Timeline(equations, equations.Times.End).Check(problems);
        problems.ThrowIfErrors();
        if (!isAskedOnce)
            ReservoirCheck.Warn(equations, problems);
        if (draft.Space is not null)
            StepCheck.WarnIfCoarse(equations, problems);

        unused = isAskedOnce && equations.Guards.Count == 0 && draft.Space is null ? equations : null;
        (Draft, Times, Cells, Warnings) = (draft, equations.Times, equations.Cells, problems.All);
        Compartments = Array.AsReadOnly(equations.Structure.Compartments);
        Flows = Array.AsReadOnly(Array.ConvertAll(equations.Structure.Flows, flow => flow.Name));
    }

    /// <summary>The model's title, if it has one.</summary>
    public string? Name => Draft.Name;

    /// <summary>The names of the compartments, in the order given.</summary>
    public IReadOnlyList<string> Compartments { get; }

    /// <summary>The names of the flows, in the order given.</summary>
    public IReadOnlyList<string> Flows { get; }

    /// <summary>The ids of the patches; empty if the model has none.</summary>
    public IReadOnlyList<string> Patches => Array.AsReadOnly(Draft.Patches?.Ids ?? []);

    /// <summary>The ids of the groups; empty if the model has none.</summary>
    public IReadOnlyList<string> Groups => Array.AsReadOnly(Draft.Groups?.Ids ?? []);

    /// <summary>The nodes of the line or the mesh; empty if the model is not laid out in space.</summary>
    public IReadOnlyList<MeshNode> Nodes => field ??= Cells.Mesh is not { } mesh ? []
        : [.. mesh.X.Select((x, k) => mesh.Y is null ? new MeshNode(x, null, null, null, mesh.Areas[k]) : new MeshNode(x, mesh.Y[k], Math.IEEERemainder(mesh.Places[k].Lon, 360), mesh.Places[k].Lat, mesh.Areas[k]))];

    /// <summary>The names of the scenarios.</summary>
    public IReadOnlyList<string> Scenarios => [.. Draft.Scenarios.Select(scenario => scenario.Name.Text)];

    /// <summary>The date of day 0, if the model has dates.</summary>
    public DateOnly? StartDate => Draft.StartDate;

    /// <summary>The last day of a run.</summary>
    public double End => Times.End;

    /// <summary>What looked doubtful when the model was built.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; }

    internal Draft Draft { get; }

    /// <summary>Its name, or else that of its file.</summary>
    internal string Title => Wording.Printable(Name ?? Path.GetFileNameWithoutExtension(Draft.Origin.Source));

    internal OutputTimes Times { get; }

    internal Cells Cells { get; }

    /// <summary>A copy with a parameter or a table's column changed. Parameters that derive from it follow.</summary>
    /// <param name="name">The parameter or column.</param>
    /// <param name="expression">Its new value, in which its name means its old one, as in <c>0.5 * beta</c>.</param>
    /// <exception cref="InputException">The name is unknown, or the change makes the model invalid.</exception>
    public Model With(string name, string expression)
    {
        var problems = new Problems();
        return new Model(Draft.Changed([new Definition(SourceText.From(nameof(With), name), Formula.Parse(SourceText.From(nameof(With), expression), problems))]), problems);
    }

    /// <summary>A copy with a parameter or a table's column set to a number. Parameters that derive from it follow.</summary>
    /// <exception cref="InputException">The name is unknown, or the change makes the model invalid.</exception>
    public Model With(string name, double value) =>
        new(Draft.Changed([new Definition(SourceText.From(nameof(With), name), Formula.Of(value, nameof(With)))]), new Problems());

    /// <summary>A copy with the values of one of its <see cref="Scenarios"/>.</summary>
    /// <exception cref="InputException">There is no such scenario, or its values make the model invalid.</exception>
    public Model WithScenario(string name)
    {
        var problems = new Problems();
        return new Model(Draft.InScenario(SourceText.From(nameof(WithScenario), name), problems), problems);
    }

    /// <summary>A copy that runs to another day.</summary>
    /// <exception cref="InputException">The day is negative, or past the end of a time series.</exception>
    public Model WithEnd(double day) => new(Draft with { End = Formula.Of(day, nameof(WithEnd)) }, new Problems());

    /// <summary>The model's terms, in a new graph that the caller may add to.</summary>
    internal Equations Bind() => Interlocked.Exchange(ref unused, null) ?? new(Draft, new Problems());
}
