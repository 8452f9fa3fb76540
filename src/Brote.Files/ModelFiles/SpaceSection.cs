using Brote.Errors;
using Brote.Expressions;
using Brote.Files.Maps;
using Brote.Files.Yaml;
using Brote.Models;
using Brote.Spatial;

namespace Brote.Files.ModelFiles;

/// <summary>Reads <c>space</c>.</summary>
internal sealed class SpaceSection(TableSource source, TableSections tables, Problems problems)
{
    private static readonly string[] GridEndings = [".asc", ".asc.gz", ".txt", ".grd"];

    public Space? Read(Section model)
    {
        if (model.Child("space", Keys.Space) is not { } section)
            return null;

        var space = new Space(section.Place) { Diffusion = section.Definitions("diffusion", "{ I: 1 }"), IsAbsorbing = section.Choice("boundary", "closed", "absorbing") == "absorbing" };
        return WithDensity(WithExtent(space, section), section);
    }

    private Space WithExtent(Space space, Section section)
    {
        if (section.Child("line", Keys.Line) is { } line)
        {
            section.Forbid("does not go with 'line', which has a step of its own", "region", "step");
            return line.Require("from", "0") & line.Require("to", "100") & line.Require("step", "0.5")
                ? space with { From = line.Formula("from"), To = line.Formula("to"), Step = line.Formula("step") }
                : space with { From = Formula.Of(0, "from") };
        }

        if (!section.Has("region") && section.IsWhole)
            problems.Add(Code.MissingKey, section.Place, "'space' needs a line or a region; add line: { from: 0, to: 100, step: 0.5 }, or region: coast.geojson with a step");
        if (section.Text("region") is not { } path)
            return space;

        Region? region = problems.Attempt(() => new Region(ShapeFile.Polygons(source.Locate((Scalar)section["region"]!), path.Place), path.Place));
        return section.Require("step", "0.5") && region is not null ? space with { Region = region, Step = section.Formula("step") } : space;
    }

    /// <summary>A density that cannot be read stands for 1, so that the population is still known.</summary>
    private Space WithDensity(Space space, Section section)
    {
        Space standIn = space with { Density = Formula.Of(1, "density") };
        Space WithGrid(Scalar path, bool isDensity) => problems.Attempt(() => AsciiGrid.Read(source.Locate(path), path.Place, isDensity, tables.Reports)) is { } grid ? space with { Grid = grid } : standIn;
        if (section["density"] is Scalar name && GridEndings.Any(ending => name.Value.EndsWith(ending, StringComparison.OrdinalIgnoreCase)))
            return WithGrid(name, isDensity: false);
        if (section["density"] is Scalar { Value: var text } && Path.GetExtension(text).ToLowerInvariant() is ".csv" or ".tsv" or ".xlsx" or ".tif" or ".tiff")
        {
            problems.Add(Code.WrongKindOfValue, section["density"]!.Place, "for a table of places write { table: towns.csv, radius: 4 }; a raster must be an ESRI ASCII grid, ending in .asc");
            return standIn;
        }

        if (section["density"] is not Mapping)
            return space with { Density = section.Formula("density") };

        Section density = section.Child("density", Keys.Density)!;
        density.Forbid(density.Has("grid") ? "goes with a table of places, and not with a grid" : "goes with 'grid'", density.Has("grid") ? Keys.Places : ["holds"]);
        if (density.Has("grid"))
            return density.Text("grid") is null ? standIn : WithGrid((Scalar)density["grid"]!, density.Choice("holds", "people", "density") == "density");
        return density.Require("table", "towns.csv") & density.Require("radius", "4") && tables.Strata(density, "place") is { } places
            ? space with { Towns = new Towns(places, density.Formula("radius")!, density.Choice("outside", "skip", "keep", "error")) }
            : standIn;
    }
}
