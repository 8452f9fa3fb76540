using Brote.Errors;
using Brote.Expressions;
using Brote.Spatial;

namespace Brote.Models;

/// <summary>What <c>x</c>, <c>y</c> and <c>near</c> mean on a mesh.</summary>
internal sealed class Position(Cells cells, Graph graph, WellMixed? mixed, Problems problems)
{
    /// <summary>In steps. On a line, the integral of a bump this wide is off by up to 1.4 %.</summary>
    private const double Narrowest = 0.5;

    private readonly Mesh mesh = cells.Mesh!;

    public Term X => Data(mesh.X);

    public Term? Y => mesh.Y is null ? null : Data(mesh.Y);

    /// <summary>Each use of <c>near</c>.</summary>
    public List<(Place Place, Term Height, Term[] Arguments)> Bumps { get; } = [];

    public static bool IsIn(Formula formula) => formula.Mentions(part => part is NameSyntax { Name: "x" or "y" } or CallSyntax { Function: "near" });

    public Term Near(Term[] arguments, Place place)
    {
        if (arguments.Length != mesh.Sides)
        {
            problems.Add(Code.InvalidCall, place, $"near has {Wording.Count(arguments.Length, "argument")} here; write {(mesh.Y is null ? "near(x, km) on a line" : "near(lon, lat, km)")}");
            return graph.One;
        }

        Term square = mesh.Y is null ? (X - arguments[0]) * (X - arguments[0]) : mesh.Projection is null ? graph.Zero : SquareOfChord(arguments[0], arguments[1]);
        Bumps.Add((place, graph.Apply(Op.Exp, -square / (2 * arguments[^1] * arguments[^1])), arguments));
        return mixed?.Mean(place) is { } mean ? graph.Data(mean) : Bumps[^1].Height;
    }

    /// <summary>A bump that no node sees would leave a model without its first cases, and one that a single node sees would give it too many.</summary>
    public void CheckBumps(Dictionary<Term, Term> values, Evaluator constants)
    {
        foreach ((Place place, Term height, Term[] arguments) in mesh.Count > 1 ? Bumps : [])
        {
            double width = arguments[^1].Substitute(values) is { Tier: Tier.Constant } fixedWidth ? constants.Values(fixedWidth).Min() : double.PositiveInfinity;
            if (!(width > 0))
            {
                problems.Add(Code.ValueOutOfRange, place, $"the width of this bump is {Wording.Number(width)} km; it must be above 0");
                continue;
            }

            if (height.Substitute(values) is not { Tier: Tier.Constant } bump || constants.Values(bump).Max() >= 0.01)
            {
                if (width < Narrowest * mesh.Step)
                    problems.Add(Code.CoarseMesh, place, $"a bump of {Wording.Number(width)} km is under half the step, so its integral depends on where the nodes fall; widen it, or use a step of {Wording.Number(width)}");
                continue;
            }

            double[] given = Array.ConvertAll(arguments, argument => constants.Number(argument.Substitute(values)));
            bool Reaches(double lon, double lat) => mesh.Projection!.Apply(lon, lat) is var (x, y) && mesh.X.Zip(mesh.Y!).Any(at => double.Hypot(at.First - x, at.Second - y) <= mesh.Step);
            problems.Add(Code.InvalidSpace, place,
                (mesh.Y is null ? given[0] >= mesh.X[0] && given[0] <= mesh.X[^1] : Reaches(given[0], given[1])) ? $"a bump of {Wording.Number(given[^1])} km falls between the nodes; make it at least as wide as the step"
                : mesh.Y is not null && Reaches(given[1], given[0]) ? "this place would be in the region the other way round; the longitude comes first, here and in the region's file"
                : $"this place is outside the {(mesh.Y is null ? "line" : "region")}, which has its middle{mesh.At(mesh.Count / 2)}; correct it");
        }
    }

    private Term Data(double[] byNode) => graph.Data(cells.Spread(byNode, byPatch: true));

    private Term SquareOfChord(Term lon, Term lat)
    {
        (Term east, Term north) = (Data(Array.ConvertAll(mesh.Places, at => at.Lon)), Data(Array.ConvertAll(mesh.Places, at => at.Lat)));
        Term Haversine(Term degrees) => graph.Apply(Op.Power, graph.Apply(Op.Sin, Math.PI / 360 * degrees), graph.Constant(2));
        Term Cosine(Term degrees) => graph.Apply(Op.Cos, Math.PI / 180 * degrees);
        return 4 * Projection.Radius * Projection.Radius * (Haversine(north - lat) + Cosine(north) * Cosine(lat) * Haversine(east - lon));
    }
}
