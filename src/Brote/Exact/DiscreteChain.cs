using Brote.Exact.States;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote;

/// <summary>The discrete-time Markov chain: at most one event in a step, each with the chance rate × dt.</summary>
/// <param name="step">dt, in days. It must divide the output step, and be short enough for those chances to add up to at most 1.</param>
public sealed class DiscreteChain(double step) : StochasticMethod
{
    private protected override IRunner Prepare(Dynamics dynamics, Shape shape, SimulationOptions options, int runs) =>
        EventByEvent(dynamics, shape, new StepGrid(step, shape.Model.Times), options, runs, events => LongestStep.CheckIfListable(events, options));
}
