using Brote.Files.Output;
using Brote.Reports;
using Brote.Reports.Results;

namespace Brote;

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
