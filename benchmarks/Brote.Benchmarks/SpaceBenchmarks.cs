using BenchmarkDotNet.Attributes;
using Brote.Errors;
using Brote.Models;
using Brote.Numerics;
using Brote.Numerics.Ode;
using Brote.Simulation;
using Brote.Simulation.Deterministic;
using Brote.Simulation.Stepped;
using Brote.Spatial;

namespace Brote.Benchmarks;

/// <summary>One island, meshed ever more finely. A step is a tenth of a day, unless its stages are fixed.</summary>
public class SpaceBenchmarks
{
    private const double Step = 0.1, TinyStep = 1e-3;
    private const int Stages = 12;

    private Model model = null!;
    private ModelOde ode = null!;
    private Chebyshev stepper = null!, fixedStepper = null!;
    private ImplicitDiffusion factored = null!;
    private double[] state = [], slope = [], end = [], losses = [], diffusion = [];

    [Params(50_000, 500_000)]
    public int Nodes { get; set; }

    [GlobalSetup]
    public void Compile()
    {
        model = Synthetic.Island(Nodes);
        Equations equations = model.Bind();
        ode = new ModelOde(new Dynamics(equations, equations.Initial, model.End), new Ode().InSpace(), countsByCell: false);
        ode.EnterEpoch(ode.Dynamics.Timeline.During(0));
        (stepper, state, slope, end) = (new Chebyshev(ode, ode.Stiffness!.At), new double[ode.Length], new double[ode.Length], new double[ode.Length]);
        for (int k = 0; k < equations.Initial.Length; k++)
            equations.Initial[k].CopyTo(ode.Layout.Row(state.AsSpan(), k));
        RightHandSide();
        fixedStepper = new Chebyshev(ode, (_, _) => (Stages - 1) * Stages / (1.54 * TinyStep));
        (factored, losses, diffusion) = (new ImplicitDiffusion(model.Cells, isHeld: false), Spans.Filled(model.Cells.Count, 1.01), Spans.Filled(model.Cells.Count, 1));
    }

    [Benchmark]
    public int Meshing() => Mesher.Fill(model.Draft.Space!.Region!, model.Cells.Mesh!.Step, model.Draft.Origin, new Problems()).Count;

    [Benchmark]
    public void RightHandSide() => ode.Derivative(0, state, slope);

    /// <summary>Its stages, each a right-hand side, grow with the root of the nodes.</summary>
    [Benchmark]
    public double DefaultStep() => stepper.Attempt(0, Step, state, slope, end);

    /// <summary>A step of as many stages on either mesh.</summary>
    [Benchmark]
    public double TwelveStages() => fixedStepper.Attempt(0, TinyStep, state, slope, end);

    /// <summary>The diffusion of one semi-implicit step, once it is factored.</summary>
    [Benchmark]
    public void ImplicitStep()
    {
        ode.Layout.Row(state.AsSpan(), 1).CopyTo(end);
        factored.Solve(end.AsSpan(0, losses.Length), losses, Step, diffusion);
    }
}
