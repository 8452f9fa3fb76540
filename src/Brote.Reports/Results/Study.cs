using System.Globalization;
using Brote.Errors;
using Brote.Expressions;
using Brote.Files.Output;
using Brote.Models;
using Brote.Priority;

namespace Brote.Reports.Results;

/// <summary>A model, with the results that the sections share. Each is computed when first asked for, and a failure is thrown again to each that asks.</summary>
internal sealed class Study
{
    private const double MostValuesInRun = 12e6, MostRows = 800;

    private static readonly double[] Steps = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 7, 14, 28];

    private readonly Lazy<ModelAnalysis> analysis;
    private readonly Lazy<Curves> curves;
    private readonly Lazy<Runs> runs;

    public Study(Model model, ReportOptions asked, IReadOnlyList<Definition> control)
    {
        (ulong seed, int? runCount, SimulationOptions options) = (asked.Seed, asked.Runs, asked.Into(new SimulationOptions()));
        Plan = control.Count == 0 ? null : (control, asked.Plan with { Only = PriorityQuestions.All });
        (Model, Seed, Options, Equations, WantsRuns) = (model, seed, options, model.Bind(), runCount != 0 && model.Draft.Space is null);
        SimulationOptions quiet = Quiet = options with { Progress = null };
        Horizon = asked.Horizon;
        analysis = new(() => model.Analyze(quiet.Into(new AnalysisOptions())));
        curves = new(() => new Curves(ForDrawing(model.Draft), quiet));
        runs = new(() => new Runs(Curves, seed, runCount, quiet));
    }

    public Model Model { get; }

    public Equations Equations { get; }

    /// <summary>A control to place, with its budget, if one was given.</summary>
    public (IReadOnlyList<Definition> Control, PriorityOptions Options)? Plan { get; }

    public Planner Planner => field ??= new Planner(Model, Plan!.Value.Control, Plan.Value.Options with { Threads = Options.Threads, CancellationToken = Options.CancellationToken });

    public Priorities Priorities => field ??= Planner.Answer(() => Seed);

    public ulong Seed { get; }

    public SimulationOptions Options { get; }

    /// <summary>The options for one section's work, whose progress is not that of the page.</summary>
    public SimulationOptions Quiet { get; }

    /// <summary>The days to forecast, if they were given.</summary>
    public double? Horizon { get; }

    /// <summary>Whether the model has counts, and parameters to learn from them.</summary>
    public bool Learns => Model.Draft is { Observations.Count: > 0, Estimates.Count: > 0 };

    public bool WantsRuns { get; }

    /// <summary>Whether the model says which hosts are infected.</summary>
    public bool HasInfection => Equations.Structure.IsInfected.Where((infected, k) => infected && Equations.Structure.IsHost(k)).Any();

    /// <summary>A model of about one person is in shares of its population.</summary>
    public bool IsInShares => Model.Draft.Space is null && Equations.Initial.Sum(cells => cells.Sum()) is > 0 and < 2;

    /// <summary>The hosts at the start.</summary>
    public double Hosts => FirstPeople(Equations.Structure.IsHost);

    public string Unit => IsInShares ? "share of the population" : "people";

    public ModelAnalysis Analysis => analysis.Value;

    public Curves Curves => curves.Value;

    public Runs Runs => runs.Value;

    /// <summary>The stochastic runs, or null if there are none. The section on chance says why.</summary>
    public Runs? RunsIfAny => WantsRuns && HasInfection ? Quietly(() => Runs) : null;

    public static string Reason(Exception failure) => (failure as BroteException)?.Diagnostics.First(found => !found.IsWarning).Message ?? failure.Message;

    /// <summary>A result that only adds to a section, or null if it cannot be computed.</summary>
    public static T? Quietly<T>(Func<T> compute)
        where T : class
    {
        try
        {
            return compute();
        }
        catch (Exception failure) when (failure is BroteException or NoAnswerException)
        {
            return null;
        }
    }

    /// <summary>The model with an output step that suits a chart, whatever its own is.</summary>
    public Model ForDrawing(Draft draft)
    {
        double rows = Math.Clamp(MostValuesInRun / Model.Cells.Count / (Model.Compartments.Count + Model.Flows.Count), Model.Draft.Space is null ? 20 : 120, MostRows), least = Model.End / rows;
        double step = Model.End >= 30 && least <= 1 ? 1 : Steps.FirstOrDefault(each => each >= Math.Max(least, Math.Min(1, Model.End / 400)), 28 * Math.Ceiling(least / 28));
        return new Model(draft with { End = Formula.Of(Model.End, "end"), Step = Formula.Of(step, "step") }, new Problems());
    }

    /// <summary>"16 March 2026" or "day 70".</summary>
    public string Day(double day) => Model.StartDate is { } start && day + 1 < DateOnly.MaxValue.DayNumber - start.DayNumber
        ? start.AddDays((int)(day + 1e-9)).ToString("d MMMM yyyy", CultureInfo.InvariantCulture)
        : $"day {TextPage.Number(day < 10 ? Math.Round(day, 2) : Math.Round(day))}";

    /// <summary>People as a whole number, unless they are few.</summary>
    public static string People(double count) => TextPage.Number(count >= 10 ? Math.Round(count) : count);

    public double FirstPeople(Func<int, bool> inCompartment) => Equations.Initial.Where((_, k) => inCompartment(k)).Sum(cells => Model.Cells.Total(cells));

    public string Outline()
    {
        string?[] parts =
        [
            IsInShares ? "shares of a population" : $"{People(Hosts)} people",
            Model.Cells.Mesh is { } mesh ? $"{(mesh.Y is null ? "along" : "on")} {TextPage.Number(mesh.Areas.Sum())} km{(mesh.Y is null ? "" : "²")}" : null,
            Model.Cells.Patches is { } patches ? $"in {Wording.Count(patches.Count, "place")}" : null,
            Model.Cells.Groups is { } groups ? $"{(Model.Cells.Patches is null ? "in" : "and")} {Wording.Count(groups.Count, "group")}" : null,
        ];
        string changes = string.Join(", ", Model.Draft.Changes.SelectMany(change => change).Select(change => $"{change.Name} = {change.Value}"));
        return $"{string.Join(' ', parts.OfType<string>())}, from {Day(0)} to {Day(Model.End)}{(changes.Length > 0 ? $", with {changes}" : "")}";
    }
}
