using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Spatial;

namespace Brote;

public sealed partial class ModelBuilder
{
    private Space Space => draft.Space ?? new Space(new Place("space"));

    /// <summary>Lays the model out on a line, in km. Its compartments are then densities.</summary>
    public ModelBuilder Line(double from, double to, double step) =>
        Set(draft with { Space = Space with { From = Formula.Of(from, nameof(Line)), To = Formula.Of(to, nameof(Line)), Step = Formula.Of(step, nameof(Line)), Region = null } });

    /// <summary>Lays the model out over a region. Its compartments are then densities.</summary>
    /// <param name="polygons">Each part's outer ring and then its holes, in degrees.</param>
    /// <param name="step">The distance between nodes, in km.</param>
    public ModelBuilder Region(IEnumerable<IEnumerable<IEnumerable<(double Longitude, double Latitude)>>> polygons, double step)
    {
        Region? region = problems.Attempt(() => new Region([.. polygons.Select(rings => rings.Select(ring => ring.ToArray()).ToArray())], new Place(nameof(Region))));
        return Set(draft with { Space = Space with { From = null, To = null, Region = region, Step = region is null ? null : Formula.Of(step, nameof(Region)) } });
    }

    /// <summary>Sets the people per km², or on a line per km, as an expression of <c>x</c> and <c>y</c>.</summary>
    public ModelBuilder Density(string expression) => Set(draft with { Space = Space with { Density = Parse(expression, nameof(Density)), Towns = null, Grid = null } });

    /// <summary>Spreads the people of some places over the region.</summary>
    /// <param name="places">With the columns <c>lat</c> and <c>lon</c>.</param>
    /// <param name="radius">The standard deviation of each place's bump, in km.</param>
    public ModelBuilder Density(IEnumerable<Stratum> places, double radius) => CodeTables.Strata("place", [.. places], problems) is { } table
        ? Set(draft with { Space = Space with { Density = null, Towns = new Towns(table, Formula.Of(radius, nameof(Density)), null), Grid = null } })
        : this;

    /// <summary>Spreads the people of a raster over the region.</summary>
    /// <param name="people">The people in each cell, by row from the north and by column from the west.</param>
    /// <param name="west">The longitude of its western edge.</param>
    /// <param name="south">The latitude of its southern edge.</param>
    /// <param name="cell">The side of a cell, in degrees.</param>
    public ModelBuilder Density(double[,] people, double west, double south, double cell)
    {
        var grid = new PeopleGrid([.. people.Cast<double>()], people.GetLength(1), west, south, (cell, cell), IsDensity: false, new Place(nameof(Density)));
        if (people.Length > 0 && cell is > 0 and < 180 && Projection.IsDegrees(west, south) && Array.TrueForAll(grid.Values, value => value >= 0 && double.IsFinite(value)))
            return Set(draft with { Space = Space with { Density = null, Towns = null, Grid = grid } });
        problems.Add(Code.InvalidGrid, grid.Place, "a grid needs a corner and a cell in degrees, and values that are finite and 0 or more");
        return Density("1");
    }

    /// <summary>Lets a compartment diffuse, in km² a day. The expression may use the position and the state.</summary>
    public ModelBuilder Diffusion(string compartment, string expression) =>
        Set(draft with { Space = Space with { Diffusion = [.. Space.Diffusion, Define(compartment, expression, $"diffusion {compartment}")] } });

    /// <summary>Holds the compartments that diffuse at 0 on the boundary, which is otherwise closed.</summary>
    public ModelBuilder AbsorbingBoundary() => Set(draft with { Space = Space with { IsAbsorbing = true } });
}
