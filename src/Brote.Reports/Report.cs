using Brote.Errors;
using Brote.Files.Output;
using Brote.Reports;
using Brote.Reports.Page;

namespace Brote;

/// <summary>Makes the page that <c>brote report</c> does.</summary>
public static class Report
{
    /// <summary>Saves one offline HTML page with everything that applies to the model, whole or not at all.</summary>
    /// <param name="model">The model.</param>
    /// <param name="path">The file.</param>
    /// <param name="seed">Fixes the stochastic runs.</param>
    /// <param name="runs">How many of those to make; by default, as many as take a second or so.</param>
    /// <param name="options">Threads, progress, warnings and cancellation.</param>
    /// <exception cref="BroteException">The file cannot be written. A section that cannot be computed says why on the page.</exception>
    public static void SaveReport(this Model model, string path, ulong seed = 1, int? runs = null, SimulationOptions? options = null) =>
        OutputFile.Write(path, new Place(path), stream => Document.Write(new Study(model, seed, runs, options ?? new SimulationOptions()), null, stream));
}
