using Brote.Errors;
using Brote.Simulation;
using Brote.Simulation.Deterministic;
using Brote.Simulation.Stochastic;

namespace Brote;

/// <summary>A way to simulate that gives one trajectory.</summary>
public abstract class DeterministicMethod
{
    private protected DeterministicMethod()
    {
    }

    internal abstract void Run(Model model, SimulationOptions options, RowSink sink);
}

/// <summary>A way to simulate by chance. A run's path depends on the seed and the run's number alone.</summary>
public abstract class StochasticMethod
{
    private protected StochasticMethod()
    {
    }

    /// <summary>Compiles the model for this many runs.</summary>
    internal abstract IRunner Prepare(Model model, SimulationOptions options, int runs);
}

/// <summary>The differential equations, by an adaptive method of order 8 that gives way to an implicit one where they are stiff.</summary>
public sealed class Ode : DeterministicMethod
{
    /// <summary>The error allowed in a step, as a share of each value: from 1e-13 to 0.1.</summary>
    public double RelativeTolerance { get; init; } = 1e-8;

    /// <summary>The error allowed in a step, in people. Left null, it follows the scale of the state.</summary>
    public double? AbsoluteTolerance { get; init; }

    /// <param name="relative">Where the relative tolerance was given.</param>
    /// <param name="absolute">Where the absolute one was.</param>
    /// <param name="problems">Takes the mistakes.</param>
    internal void Check(Place relative, Place absolute, Problems problems)
    {
        if (RelativeTolerance is not (>= 1e-13 and <= 0.1))
            problems.Add(Code.ValueOutOfRange, relative, $"the relative tolerance is {Wording.Number(RelativeTolerance)}; it must be from 1e-13 to 0.1");
        if (AbsoluteTolerance is not (null or (>= 1e-290 and < double.PositiveInfinity)))
            problems.Add(Code.ValueOutOfRange, absolute, $"the absolute tolerance is {Wording.Number(AbsoluteTolerance.Value)}; it must be 1e-290 or more");
    }

    internal override void Run(Model model, SimulationOptions options, RowSink sink)
    {
        var problems = new Problems();
        Check(new Place(nameof(RelativeTolerance)), new Place(nameof(AbsoluteTolerance)), problems);
        problems.ThrowIfErrors();
        OdeSimulation.Run(model, this, options, sink);
    }
}

/// <summary>Gillespie's exact simulation, event by event, with one run in each vector lane.</summary>
public sealed class Gillespie : StochasticMethod
{
    internal override IRunner Prepare(Model model, SimulationOptions options, int runs) => new JumpProcess(model, options, runs);
}
