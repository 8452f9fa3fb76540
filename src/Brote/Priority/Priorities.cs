using Brote.Errors;
using Brote.Models;
using Brote.Priority;

namespace Brote;

/// <summary>What a control is meant to lower.</summary>
public enum Objective
{
    /// <summary>The hosts ever infected.</summary>
    Size,

    /// <summary>The most hosts infected at once, over all patches.</summary>
    Peak,
}

/// <summary>What can be asked of <see cref="Prioritizer.Prioritize"/>. Combine them with <c>|</c>.</summary>
[Flags]
public enum PriorityQuestions
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>The choice that averts most.</summary>
    Best = 1 << 0,

    /// <summary>The patches with the largest final size.</summary>
    Absolute = 1 << 1,

    /// <summary>Those with the largest attack rate.</summary>
    Relative = 1 << 2,

    /// <summary>Those with the most neighbours.</summary>
    Connected = 1 << 3,

    /// <summary>Those with the most hosts.</summary>
    Population = 1 << 4,

    /// <summary>The mean over choices made by chance.</summary>
    Random = 1 << 5,

    /// <summary>Each patch's final size, attack rate and marginal effect.</summary>
    Marginal = 1 << 6,

    /// <summary>With those, its degree, clustering and betweenness.</summary>
    Centrality = Marginal | 1 << 7,

    /// <summary>Everything.</summary>
    All = ~None,
}

/// <summary>What there is to spend, and on what.</summary>
public record PriorityOptions : WorkOptions
{
    /// <summary>How many patches can have the control or, with <see cref="Cost"/>, how much can be spent.</summary>
    public double Budget { get; init; } = 1;

    /// <summary>The column of the patch table that holds each patch's cost.</summary>
    public string? Cost { get; init; }

    /// <summary>What to lower.</summary>
    public Objective Objective { get; init; }

    /// <summary>What to compute.</summary>
    public PriorityQuestions Only { get; init; } = PriorityQuestions.All;

    /// <summary>Fixes the choices that are drawn by chance.</summary>
    public ulong Seed { get; init; }
}

/// <summary>Where a control does most.</summary>
public sealed record Priorities
{
    internal Priorities(Model model, PriorityOptions options, double baseline, IReadOnlyDictionary<string, PatchPriority>? patches, IReadOnlyDictionary<string, Choice?> strategies, IReadOnlyDictionary<string, string> notes) =>
        (Model, Options, Baseline, Patches, Strategies, Notes) = (model, options, baseline, patches, strategies, notes);

    /// <summary>The objective with no control.</summary>
    public double Baseline { get; }

    /// <summary>Each patch by its id, or null if that was not asked.</summary>
    public IReadOnlyDictionary<string, PatchPriority>? Patches { get; }

    /// <summary>Each strategy that was asked for, by its name in small letters. One that does not apply is null.</summary>
    public IReadOnlyDictionary<string, Choice?> Strategies { get; }

    /// <summary>Why a field is null, or what to know about it, by its name in the JSON output.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; }

    internal Model Model { get; }

    internal PriorityOptions Options { get; }
}

/// <summary>One patch's epidemic with no control, and its place in the network.</summary>
public sealed record PatchPriority
{
    internal PatchPriority(double marginal) => Marginal = marginal;

    /// <summary>What the full control in this patch alone averts everywhere, to first order.</summary>
    public double Marginal { get; }

    /// <summary>Its hosts ever infected.</summary>
    public double? FinalSize { get; internal init; }

    /// <summary>Those as a share of its hosts at the start.</summary>
    public double? AttackRate { get; internal init; }

    /// <summary>The patches to or from which anyone travels.</summary>
    public int? Degree { get; internal init; }

    /// <summary>The share of the pairs of those that are linked too.</summary>
    public double? Clustering { get; internal init; }

    /// <summary>The share of the shortest paths between other patches that pass through it.</summary>
    public double? Betweenness { get; internal init; }
}

/// <summary>What a strategy chooses.</summary>
public sealed record Choice
{
    internal Choice(IReadOnlyList<string> patches, double averted) => (Patches, Averted) = (patches, averted);

    /// <summary>The ids, in the order of the rule or, for the best choice, of the table. Empty for the mean over random choices.</summary>
    public IReadOnlyList<string> Patches { get; }

    /// <summary>The baseline less the objective with the control there. It is negative if the control does harm.</summary>
    public double Averted { get; }
}

/// <summary>Chooses the patches of a <see cref="Model"/> in which to act.</summary>
public static class Prioritizer
{
    /// <summary>Compares the published rules with the best choice that the budget allows.</summary>
    /// <param name="model">The model.</param>
    /// <param name="control">The changes made in a chosen patch, such as <c>beta = 0.5 * beta</c>.</param>
    /// <param name="options">The budget and the objective.</param>
    /// <exception cref="InputException">The model has no patches or no such objective, or the control or the budget is wrong.</exception>
    public static Priorities Prioritize(this Model model, IReadOnlyList<string> control, PriorityOptions? options = null)
    {
        PriorityOptions settings = options ?? new();
        return new Planner(model, Parse(control), settings).Answer(() => settings.Seed);
    }

    /// <summary>Compares the strategies over random networks, each of which takes the place of the model's patches and residence.</summary>
    /// <param name="model">The model.</param>
    /// <param name="control">The changes made in a chosen patch, such as <c>beta = 0.5 * beta</c>.</param>
    /// <param name="network">The kind of network.</param>
    /// <param name="options">How many networks, what to draw in each patch, the budget and the objective.</param>
    /// <exception cref="InputException">The model has no final size or no peak, or the network, a range, the control or the budget is wrong.</exception>
    public static TrialResult Trial(this Model model, IReadOnlyList<string> control, RandomNetwork network, TrialOptions? options = null) =>
        new Trial(model, network, Parse(control), options ?? new()).Run();

    internal static Definition[] Parse(IReadOnlyList<string> control)
    {
        var problems = new Problems();
        Definition[] changes = [.. control.Select(text => Definition.Parse(SourceText.From(nameof(control), text), problems)).OfType<Definition>()];
        if (control.Count == 0)
            problems.Add(Code.InvalidControl, new Place(nameof(control)), "the control is empty; give a change such as beta = 0.5 * beta");
        problems.ThrowIfErrors();
        return changes;
    }
}
