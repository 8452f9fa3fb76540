using System.Runtime.CompilerServices;
using Brote.Errors;
using Brote.Expressions;
using Brote.Spatial;

namespace Brote.Models;

/// <summary>A <c>space</c> laid out.</summary>
/// <param name="Mesh">Its nodes.</param>
/// <param name="People">The density at each, if a table or a grid gives it.</param>
internal sealed record Ground(Mesh Mesh, double[]? People)
{
    // A model is bound again for each question and each change, and meshing is the dearest part of that.
    private static readonly ConditionalWeakTable<Space, Tuple<double[], Ground, IReadOnlyList<Diagnostic>>> Last = [];

    /// <summary>After a mistake, the result is a stand-in of one node.</summary>
    public static Ground? Lay(Draft draft, Structure structure, Problems problems)
    {
        if (draft.Space is not { } space || space.Mixed is not null)
            return draft.Space?.Mixed!.Ground;

        var standIn = new Ground(Mesh.Point(0, isRegion: space.From is null, 1, space.Region?.Projection), space.HasDensity && space.Density is null ? [1] : null);
        if (space.Step is null || Sizes(draft, structure, standIn, problems) is not [double step, double radius, double from, double to] sizes)
            return standIn;
        if (!Last.TryGetValue(space, out var known) || !known.Item1.SequenceEqual(sizes))
        {
            var own = new Problems();
            Ground? made = own.Attempt(() =>
            {
                Mesh mesh = space.Region is null ? Mesh.Line(from, to, step, space.Step.Place, own) : Mesher.Fill(space.Region, step, space.Step.Place, own);
                return new Ground(mesh, space.Towns?.Densities(space.Region!, mesh, radius, own) ?? space.Grid?.Densities(mesh, own));
            });
            Last.AddOrUpdate(space, known = Tuple.Create(sizes, own.HasErrors ? standIn : made!, own.All));
        }

        problems.Add(known.Item3);
        return known.Item2;
    }

    /// <summary>The step, the radius and the ends of a line, which may use parameters. Null after a mistake.</summary>
    private static double[]? Sizes(Draft draft, Structure structure, Ground standIn, Problems problems)
    {
        (Space space, int errors) = (draft.Space!, problems.ErrorCount);
        Formula?[] formulas = [space.Step, space.Towns?.Radius, space.From, space.To];
        Scope? scope = formulas.Any(formula => formula?.Mentions(part => part is NameSyntax) == true) ? new Scope(draft with { Guesses = null }, structure, new Cells(null, draft.Groups, standIn), problems) : null;
        double Value(Formula formula) => scope is null ? Binder.Number(formula, problems) ?? 1
            : scope.Bind(formula, "a length").Substitute(scope.Definitions.Resolve()) is { IsConstant: true } number && !Position.IsIn(formula) ? number.Value : double.NaN;
        double[] sizes = Array.ConvertAll(formulas, formula => formula is null ? 0 : Value(formula));
        for (int k = 0; k < sizes.Length && problems.ErrorCount == errors; k++)
        {
            if (formulas[k] is { } formula)
                problems.CheckRange(sizes[k], k < 2 ? 1e-9 : -1e9, 1e9, formula.Place, $"the {(k == 0 ? "step" : k == 1 ? "radius" : "end of the line")}, in km,");
        }

        if (problems.ErrorCount == errors && space.To is not null && !(sizes[3] - sizes[2] > 1e-9))
            problems.Add(Code.InvalidSpace, space.To.Place, $"the line goes from {Wording.Number(sizes[2])} to {Wording.Number(sizes[3])}; 'to' must be past 'from'");
        return problems.ErrorCount == errors ? sizes : null;
    }
}
