using BenchmarkDotNet.Attributes;
using Brote.Models;
using Brote.Simulation;
using Brote.Simulation.Deterministic;

namespace Brote.Benchmarks;

[MemoryDiagnoser]
public class NetworkBenchmarks
{
    private Model model = null!;
    private ModelOde ode = null!;
    private double[] state = [], derivative = [];

    [Params(3_000, 30_000)]
    public int Patches { get; set; }

    [GlobalSetup]
    public void Compile()
    {
        model = Synthetic.Country(Patches);
        Equations equations = model.Bind();
        ode = new ModelOde(new Dynamics(equations, equations.Initial, model.End), new Ode(), countsByCell: false);
        ode.EnterEpoch(ode.Dynamics.Timeline.During(0));
        (state, derivative) = ([.. Enumerable.Repeat(100.0, ode.Dimension)], new double[ode.Length]);
    }

    [Benchmark]
    public void RightHandSide() => ode.Derivative(0, state, derivative);

    [Benchmark]
    public Ensemble ExactStart() => model.WithEnd(50).Simulate(new Gillespie(), 1, seed: 1, new SimulationOptions { Total = true });

    [Benchmark]
    public Trajectory Year() => model.Simulate(new Ode(), new SimulationOptions { Total = true });
}
