using Brote.Files.Output;
using Brote.Reports;
using Brote.Reports.Results;

namespace Brote;

/// <summary>What a report holds, beside what applies to every model.</summary>
public sealed record ReportOptions : WorkOptions
{
    /// <summary>Fixes what happens by chance.</summary>
    public ulong Seed { get; init; }

    /// <summary>How many stochastic runs to make, or 0 for none. Left null, as many as take a second or so.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is negative.</exception>
    public int? Runs { get; init => field = value is { } count ? AtLeast(0, count) : null; }

    /// <summary>The days to forecast, for a model with counts. Left null, two weeks or four of their periods.</summary>
    public double? Horizon { get; init; }

    /// <summary>Changes such as <c>beta = 0.5 * beta</c>, for a section on where to make them.</summary>
    public IReadOnlyList<string> Control { get; init; } = [];

    /// <summary>The budget, cost and objective of that control.</summary>
    public PriorityOptions Plan { get; init; } = new();
}

/// <summary>Makes the page that <c>brote report</c> does.</summary>
public static class Report
{
    /// <summary>Saves one offline HTML page with everything that applies to the model, whole or not at all.</summary>
    /// <param name="model">The model.</param>
    /// <param name="path">The file.</param>
    /// <param name="options">The seed, the stochastic runs and a control.</param>
    /// <exception cref="BroteException">The file cannot be written, or the control is wrong. A section that cannot be computed says why on the page.</exception>
    public static void SaveReport(this Model model, string path, ReportOptions? options = null) =>
        Outlet.Save(path, [".html"], outlet => Document.Write(new Study(model, options ?? new(), options?.Control is { Count: > 0 } control ? Prioritizer.Parse(control) : []), null, outlet.Stream));

    /// <summary>Saves one offline HTML page that draws a sweep, whole or not at all.</summary>
    /// <exception cref="BroteException">The file cannot be written.</exception>
    public static void SaveReport(this SweepResult sweep, string path) => Outlet.Save(path, [".html"], outlet => new SweepPage(sweep).Write(outlet.Stream));
}
