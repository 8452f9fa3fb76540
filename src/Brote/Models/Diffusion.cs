using Brote.Expressions;
using Brote.Numerics;
using Brote.Spatial;

namespace Brote.Models;

/// <summary>∇·(D∇x) on a mesh, as what each cell gains from its neighbours and what it loses to them. Between two nodes D is the mean of theirs.</summary>
internal sealed class Diffusion
{
    private readonly Mesh mesh;
    private readonly Coupling neighbours;
    private readonly Term outward;
    private readonly double[]? inside;
    private readonly Term? insideTerm;
    private readonly bool[] isHeld;

    /// <param name="cells">They have a mesh.</param>
    /// <param name="graph">Where the terms go.</param>
    /// <param name="isHeld">Whether each compartment is held at 0 on the boundary.</param>
    public Diffusion(Cells cells, Graph graph, bool[] isHeld)
    {
        mesh = cells.Mesh!;
        (neighbours, outward, this.isHeld) = (cells.AcrossPatches(mesh.Exchange), graph.Data(cells.Spread(mesh.Exchange.RowSums(), byPatch: true)), isHeld);
        inside = isHeld.Contains(true) ? cells.Spread(Array.ConvertAll(mesh.IsOnEdge, isOnEdge => isOnEdge ? 0.0 : 1), byPatch: true) : null;
        insideTerm = inside is null ? null : graph.Data(inside);
    }

    public Term Gain(Term d, Term x) => d.IsUniform ? d * Around(x) : 0.5 * (d * Around(x) + Around(d * x));

    /// <summary>Per person.</summary>
    public Term Loss(Term d) => d.IsUniform ? d * outward : 0.5 * (d * outward + Around(d));

    /// <summary>Its largest value over the cells bounds the spectral radius of the diffusion.</summary>
    public Term Radius(Term d) => d.IsUniform ? d * d.Graph.Constant(mesh.Radius) : 2 * Loss(d);

    public bool IsHeld(int compartment) => isHeld[compartment];

    /// <summary>A compartment's derivative, with 0 where it is held.</summary>
    public Term Held(int compartment, Term change) => isHeld[compartment] ? insideTerm! * change : change;

    /// <summary>Empties a compartment where it is held.</summary>
    public void Absorb(int compartment, Span<double> values)
    {
        if (isHeld[compartment])
            Spans.Multiply(values, values, inside);
    }

    private Term Around(Term x) => x.Graph.Couple(neighbours, x);
}
