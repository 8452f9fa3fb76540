using Brote.Errors;
using Brote.Models;

namespace Brote.Simulation.Stepped;

/// <summary>Runs Euler's map, and finds a step at which it stays non-negative.</summary>
internal static class EulerRun
{
    /// <summary>The values that trials of shorter steps may compute: a few seconds' worth.</summary>
    private const double MostTrialWork = 3e9;

    public static void Run(Model model, StepGrid grid, SimulationOptions options, RowSink sink, bool isTrial = false)
    {
        Space.Refuse(model.Draft, "euler", "use ode or semi-implicit");
        Equations equations = model.Bind();
        var terms = new RunTerms(new Dynamics(equations, equations.Initial, model.End), switchesFirst: true, stopsAtEmpty: false);
        var process = new DriftProcess(terms, new Shape(model, options.Total), grid, isNoisy: false, runsPerThread: 1, threads: 1) { FindShorterStep = isTrial ? null : () => StepThatWorks(model, grid, options) };
        new SteppedRuns(process).RunAlone(sink, share =>
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            options.Progress?.Report(share);
        });
    }

    /// <summary>Tries ever shorter steps through the whole run.</summary>
    public static string? StepThatWorks(Model model, StepGrid failed, SimulationOptions options)
    {
        double values = (model.Cells.Count + 16.0) * (model.Compartments.Count + model.Flows.Count);
        for ((double step, string text) = failed.Fitting(failed.Step / 2); values * model.End / step < MostTrialWork; (step, text) = failed.Fitting(step / 2))
        {
            try
            {
                Run(model, new StepGrid(step, model.Times), options with { Total = true, Progress = null }, (_, _) => { }, isTrial: true);
                return text;
            }
            catch (InputException failure) when (failure.Diagnostics[0].Kind == Code.InvalidStep)
            {
                continue;
            }
        }

        return null;
    }
}
