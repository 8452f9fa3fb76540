using Brote.Errors;
using Brote.Models;
using Brote.Simulation;
using Brote.Simulation.Deterministic;
using Brote.Simulation.Networks;
using Brote.Simulation.Stepped;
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

    /// <summary>The vector width, if not the processor's. Results do not depend on it.</summary>
    internal int? Width { get; init; }

    /// <summary>Overrides the choice of how to simulate event by event.</summary>
    internal bool? InLanes { get; init; }

    /// <summary>Compiles the model for this many runs.</summary>
    internal IRunner Prepare(Model model, SimulationOptions options, int runs)
    {
        Space.Refuse(model.Draft, "a stochastic method", "use ode or semi-implicit, or give the places as 'patches'");
        Equations equations = model.Bind();
        return Prepare(new Dynamics(equations, WholePeople.Start(equations, options.Warn), model.End), new Shape(model, options.Total), options, runs);
    }

    private protected abstract IRunner Prepare(Dynamics dynamics, Shape shape, SimulationOptions options, int runs);

    private protected static int PerThread(int runs, SimulationOptions options) => (runs - 1) / options.Threads + 1;

    /// <summary>A small model computes every rate at every event, for a vector of runs. A large one computes few, for one run.</summary>
    private protected IRunner EventByEvent(Dynamics dynamics, Shape shape, StepGrid? grid, SimulationOptions options, int runs, Action<Events>? check = null)
    {
        bool inLanes = InLanes ?? Workload.FitsInLanes(dynamics);
        if (grid is null)
            Workload.WarnIfLong(shape.Model, dynamics, inLanes, runs, options);
        var events = new Events(dynamics, grid, switchesFirst: inLanes);
        check?.Invoke(inLanes ? events : new Events(dynamics, grid, switchesFirst: true));
        return inLanes ? new JumpProcess(events, shape, PerThread(runs, options), options.Threads, Width) : new NetworkProcess(events, shape);
    }
}

/// <summary>The differential equations, by an adaptive method of order 8 that gives way to an implicit one where they are stiff.</summary>
/// <remarks>In space it is a stabilised method of order 2, which conserves people and keeps densities from going negative.</remarks>
public sealed class Ode : DeterministicMethod
{
    /// <summary>The error allowed in a step, as a share of each value: from 1e-13 to 0.1. Left null, it is 1e-8, or in space 1e-6.</summary>
    public double? RelativeTolerance { get; init; }

    /// <summary>The error allowed in a step, in people. Left null, it follows the scale of the state.</summary>
    public double? AbsoluteTolerance { get; init; }

    /// <param name="relative">Where the relative tolerance was given.</param>
    /// <param name="absolute">Where the absolute one was.</param>
    /// <param name="problems">Takes the mistakes.</param>
    internal void Check(Place relative, Place absolute, Problems problems)
    {
        if (RelativeTolerance is not (null or (>= 1e-13 and <= 0.1)))
            problems.Add(Code.ValueOutOfRange, relative, $"the relative tolerance is {Wording.Number(RelativeTolerance.Value)}; it must be from 1e-13 to 0.1");
        if (AbsoluteTolerance is not (null or (>= 1e-290 and < double.PositiveInfinity)))
            problems.Add(Code.ValueOutOfRange, absolute, $"the absolute tolerance is {Wording.Number(AbsoluteTolerance.Value)}; it must be 1e-290 or more");
    }

    /// <summary>The error of a mesh is far above this.</summary>
    internal Ode InSpace() => new() { RelativeTolerance = RelativeTolerance ?? 1e-6, AbsoluteTolerance = AbsoluteTolerance };

    internal override void Run(Model model, SimulationOptions options, RowSink sink)
    {
        var problems = new Problems();
        Check(new Place(nameof(RelativeTolerance)), new Place(nameof(AbsoluteTolerance)), problems);
        problems.ThrowIfErrors();
        OdeSimulation.Run(model, this, options, sink);
    }
}

/// <summary>The discrete-time map x + dt × f(x).</summary>
/// <param name="step">dt, in days. It must divide the output step, and be short enough to keep every compartment from going negative.</param>
public sealed class Euler(double step = 0.1) : DeterministicMethod
{
    internal override void Run(Model model, SimulationOptions options, RowSink sink) => EulerRun.Run(model, new StepGrid(step, model.Times), options, sink);
}

/// <summary>The classical scheme of order 1 for a model in space: one compartment at a time, with its outflows and diffusion implicit.</summary>
/// <param name="step">dt, in days. It must divide the output step. People are conserved only to first order in it.</param>
public sealed class SemiImplicit(double step = 0.1) : DeterministicMethod
{
    internal override void Run(Model model, SimulationOptions options, RowSink sink) => new SemiImplicitRun(model, new StepGrid(step, model.Times), options).Run(sink);
}

/// <summary>Gillespie's exact simulation, event by event, in continuous time.</summary>
public sealed class Gillespie : StochasticMethod
{
    private protected override IRunner Prepare(Dynamics dynamics, Shape shape, SimulationOptions options, int runs) => EventByEvent(dynamics, shape, null, options, runs);
}

/// <summary>The binomial chain: each step draws how many leave each compartment, at a cost that does not grow with the people.</summary>
/// <param name="step">dt, in days. It must divide the output step. The bias is in proportion to it.</param>
public sealed class BinomialChain(double step = 0.1) : StochasticMethod
{
    private protected override IRunner Prepare(Dynamics dynamics, Shape shape, SimulationOptions options, int runs) =>
        new BinomialProcess(new RunTerms(dynamics, switchesFirst: true), shape, new StepGrid(step, shape.Model.Times), PerThread(runs, options), options.Threads, Width);
}

/// <summary>The chemical Langevin equation, kept non-negative and conservative.</summary>
/// <param name="step">dt, in days, as for <see cref="Euler"/>.</param>
public sealed class Langevin(double step = 0.1) : StochasticMethod
{
    private protected override IRunner Prepare(Dynamics dynamics, Shape shape, SimulationOptions options, int runs)
    {
        var grid = new StepGrid(step, shape.Model.Times);
        return new DriftProcess(new RunTerms(dynamics, switchesFirst: true, stopsAtEmpty: false), shape, grid, isNoisy: true, PerThread(runs, options), options.Threads, Width)
        {
            FindShorterStep = () => EulerRun.StepThatWorks(shape.Model, grid, options),
        };
    }
}
