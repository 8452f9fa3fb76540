using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Deterministic;

/// <summary>Bounds the spectral radius of the Jacobian of a model in space, by Gershgorin's circles.</summary>
/// <remarks>Exact derivatives are blind to the jumps in a rate, which differences would take for great stiffness.</remarks>
internal sealed class Stiffness
{
    private readonly Term time;

    /// <param name="dynamics">The model.</param>
    /// <param name="layout">Its cells.</param>
    /// <param name="floor">A density that is next to nothing. Below it, the slope of a root would have no bound.</param>
    public Stiffness(Dynamics dynamics, CellLayout layout, double floor)
    {
        (Equations model, Graph graph, time) = (dynamics.Model, dynamics.Model.Graph, dynamics.Model.Time);
        Term Bound(Term x, int k)
        {
            // Where the diffusion grows with the density, a step in the density adds to it.
            Term flows = graph.Sum(Derivatives.Partial(dynamics.Rates, x).Select(slope => graph.Apply(Op.Abs, slope)));
            return 2 * flows + model.Diffusion!.Radius(dynamics.Mobility[k] + graph.Apply(Op.Abs, x * Derivatives.Partial([dynamics.Mobility[k]], x)[0]));
        }

        Term bound = model.State.Select(Bound).Aggregate((a, b) => a.Max(b)).Substitute(model.State.ToDictionary(x => x, x => x.Max(graph.Constant(floor))));
        Program = new CellProgram(new ProgramPlan(layout, layout.Inputs(Bank.State, model.State), [], [bound]));
    }

    public CellProgram Program { get; }

    /// <summary>The bound when it was last asked for.</summary>
    public double Last { get; private set; }

    public double At(double day, ReadOnlySpan<double> state)
    {
        Program.Variable(time).Fill(day);
        Program.Run(Tier.Time);
        Program.Run(Tier.State, state);
        return Last = Spans.Largest(Program.Kept(0));
    }
}
