using Brote.Errors;
using Brote.Expressions;
using Brote.Numerics;
using Brote.Spatial;

namespace Brote.Models;

/// <summary>A model's space as one cell at the mean density, which is what its thresholds are of.</summary>
/// <remarks>
/// An expression that uses the position is replaced by its mean on day 0. If it uses the compartments too, that is done
/// to each <c>x</c>, <c>y</c> and <c>near</c> in it. All else stays as it is, so elasticities follow it.
/// </remarks>
internal sealed class WellMixed
{
    private readonly Dictionary<Place, double[]> bumps = [];
    private readonly Dictionary<Formula, double[]> formulas = new(ReferenceEqualityComparer.Instance);

    /// <param name="model">The model in space, without interventions.</param>
    /// <param name="scope">Its names.</param>
    public WellMixed(Equations model, Scope scope)
    {
        (Draft draft, Cells cells, Mesh mesh, Dictionary<Term, Term> values) = (model.Draft, model.Cells, model.Cells.Mesh!, scope.Definitions.Resolve());
        double area = mesh.Areas.Sum();
        double[]? Means(Term term) => term.Substitute(values).Substitute(model.Time, model.Graph.Zero) is { Tier: Tier.Constant } value
            ? Array.ConvertAll(cells.Collapse(model.Constants.PerCell(value), byPatch: false), total => total / area) : null;

        IEnumerable<Formula?> stated = [draft.Space!.Density, .. draft.Parameters.Concat(draft.Space.Diffusion).Select(each => each.Value), .. draft.Initial.Where(each => each.Where is null).Select(each => each.Value)];
        foreach (Formula formula in stated.OfType<Formula>().Where(Position.IsIn))
        {
            if (Means(scope.Bind(formula)) is { } means)
                formulas[formula] = means;
        }

        foreach ((Place place, Term height, _) in scope.Position!.Bumps)
        {
            if (Means(height) is { } means)
                bumps[place] = means;
        }

        Ground = new Ground(Mesh.Point(mesh.Y is null ? (mesh.X[0] + mesh.X[^1]) / 2 : 0, mesh.Y is not null, area, mesh.Projection), cells.Ground!.People is { } people ? [Spans.WeightedSum(mesh.Areas, people) / area] : null);
        FirstPeople = Array.ConvertAll(model.Initial, start => cells.Collapse(start, byPatch: false));
    }

    public Ground Ground { get; }

    /// <summary>The people at the start over the whole space, by compartment and group.</summary>
    public double[][] FirstPeople { get; }

    /// <summary>In each group, or null if it is to be bound as it is.</summary>
    public double[]? Mean(Formula formula) => formulas.GetValueOrDefault(formula);

    /// <summary>The same, of the <c>near</c> at a place.</summary>
    public double[]? Mean(Place bump) => bumps.GetValueOrDefault(bump);
}
