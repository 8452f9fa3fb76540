using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote;

/// <summary>Runs a <see cref="Model"/>.</summary>
/// <remarks>
/// Each method throws an <see cref="InputException"/> if a setting is out of range or the method does not apply to the model,
/// and a <see cref="ComputationException"/> if a rate turns negative or not finite.
/// </remarks>
public static class Simulator
{
    /// <summary>Solves the model's differential equations.</summary>
    public static Trajectory Simulate(this Model model) => model.Simulate(new Ode());

    /// <summary>Runs the model without chance.</summary>
    public static Trajectory Simulate(this Model model, DeterministicMethod method) => model.Simulate(method, new SimulationOptions());

    /// <summary>Runs the model without chance.</summary>
    public static Trajectory Simulate(this Model model, DeterministicMethod method, SimulationOptions options)
    {
        var shape = new Shape(model, options.Total);
        double[] run = new double[shape.RunLength];
        method.Run(model, options, (row, values) => values.CopyTo(run.AsSpan(row * values.Length)));
        return new Trajectory(shape, run);
    }

    /// <summary>Makes runs by chance and keeps them all. The same seed gives the same runs on any number of threads.</summary>
    public static Ensemble Simulate(this Model model, StochasticMethod method, int runs, ulong seed, SimulationOptions? options = null)
    {
        var job = new EnsembleJob(model, method, runs, seed, options ?? new SimulationOptions());
        var kept = new Trajectory[runs];
        job.Run(0, runs, (_, run, values) => kept[run] = new Trajectory((Shape)job.Layout, values.ToArray()));
        return new Ensemble(kept);
    }

    /// <summary>Makes runs by chance and keeps only their statistics.</summary>
    /// <param name="model">The model.</param>
    /// <param name="method">How to run it.</param>
    /// <param name="runs">How many times.</param>
    /// <param name="seed">Fixes the runs, which are the same as those of <c>Simulate</c>.</param>
    /// <param name="quantiles">The levels, from 0 to 1. By default 0.025, 0.25, 0.5, 0.75 and 0.975; an empty list is fastest.</param>
    /// <param name="options">What to record, and how to share the machine.</param>
    public static Summary Summarize(this Model model, StochasticMethod method, int runs, ulong seed, IEnumerable<double>? quantiles = null, SimulationOptions? options = null) =>
        new(new Shape(model, options?.Total ?? false), Summarizer.Run(new EnsembleJob(model, method, runs, seed, options ?? new SimulationOptions()), quantiles is null ? Summarizer.UsualLevels : [.. quantiles]));
}
