using System.Globalization;
using System.Text;
using System.Text.Json;
using Brote.Errors;
using Brote.Files.Text;
using Brote.Models;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Converters;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;

namespace Brote.Files.Maps;

/// <summary>Reads the outlines of patches, or of a region, from GeoJSON or a shapefile.</summary>
internal static class ShapeFile
{
    private const long MostBytes = 500_000_000;
    private const string OwnId = "\0id";

    private static readonly JsonSerializerOptions GeoJson = new() { Converters = { new GeoJsonConverterFactory(new GeometryFactory(), writeGeometryBBox: false, idPropertyName: OwnId) } };

    /// <returns>Each patch's rings, outer and inner, in the file's coordinates.</returns>
    /// <exception cref="InputException">The file cannot be read, or matches no patch.</exception>
    public static List<Coordinate[]>[] Read(ShapeSource source, Strata patches, Action<Diagnostic> warn)
    {
        List<IFeature> features = InputFile.Read(source.Path, source.Place, MostBytes, file => Features(file, source.Place));
        int Patch(IFeature feature, string property) => Convert.ToString(property == OwnId ? feature.GetOptionalId(OwnId) : feature.Attributes?.GetOptionalValue(property), CultureInfo.InvariantCulture)?.Trim() is { Length: > 0 } id
            ? patches.Find(id) is >= 0 and int found ? found : patches.Find(patches.FindMangled(id) ?? "")
            : -1;

        string[] names = [.. features.Take(100).SelectMany(feature => feature.Attributes?.GetNames() ?? []).Distinct().Where(name => name != OwnId)];
        if (source.IdProperty is { Text: not "id" } named && !names.Contains(named.Text))
            throw new InputException(Code.UnreadableShapes, named.Place, $"the shapes have no property {Wording.Quote(named.Text)}; {Wording.Suggest(named.Text, names, $"they have {Wording.List(names)}")}");

        string key = (source.IdProperty is { } stated && names.Contains(stated.Text) ? [stated.Text] : names.Prepend(OwnId))
            .MaxBy(property => features.Select(feature => Patch(feature, property)).Where(patch => patch >= 0).Distinct().Count())!;
        List<Coordinate[]>[] rings = [.. patches.Ids.Select(_ => new List<Coordinate[]>())];
        int strays = 0;
        foreach (IFeature feature in features)
        {
            if (Patch(feature, key) is >= 0 and int patch)
                rings[patch].AddRange(Parts(feature.Geometry).SelectMany(Rings));
            else
                strays++;
        }

        string[] bare = [.. patches.Ids.Where((_, patch) => rings[patch].Count == 0)];
        if (bare.Length == patches.Count)
            throw new InputException(Code.UnreadableShapes, source.Place, $"no polygon has the id of a patch, such as {Wording.Quote(patches.Ids[0])}; the properties are {Wording.List(names)}");
        if (bare.Length + strays > 0)
        {
            string?[] parts = [bare.Length > 0 ? $"{Wording.Count(bare.Length, "patch has", "patches have")} no shape ({Wording.List(bare, 5)})" : null, strays > 0 ? $"{Wording.Count(strays, "shape has", "shapes have")} no patch" : null];
            warn(new Diagnostic(Code.MapIncomplete, source.Place, $"{string.Join(" and ", parts.OfType<string>())}, so the map leaves them out"));
        }

        return rings;
    }

    /// <summary>Every polygon of a file, as its outer ring and then its holes.</summary>
    /// <exception cref="InputException">The file cannot be read.</exception>
    public static List<(double, double)[][]> Polygons(string path, Place place) =>
    [
        .. InputFile.Read(path, place, MostBytes, file => Features(file, place)).SelectMany(feature => Parts(feature.Geometry))
            .Select(polygon => Array.ConvertAll(Rings(polygon), ring => Array.ConvertAll(ring, at => (at.X, at.Y)))),
    ];

    private static List<IFeature> Features(InputFile file, Place place)
    {
        try
        {
            if (file.Name.EndsWith(".shp", StringComparison.OrdinalIgnoreCase))
            {
                // A shapefile names its code page in a file beside it. A shape that is not valid is read as it is.
                Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
                return [.. Shapefile.ReadAllFeatures(file.Name, new ShapefileReaderOptions { GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes })];
            }

            using StreamReader reader = TextEncoding.Detect(file, MostBytes, "500 MB for a file of shapes; simplify it").Open(file);
            using var json = JsonDocument.Parse(reader.ReadToEnd().TrimStart('\ufeff'));
            return (json.RootElement.TryGetProperty("type", out JsonElement type) ? type.GetString() : null) switch
            {
                "FeatureCollection" => [.. json.Deserialize<FeatureCollection>(GeoJson)!],
                "Feature" => [json.Deserialize<IFeature>(GeoJson)!],
                null or "Topology" => throw new JsonException("it has no GeoJSON 'type'"),
                _ => [new Feature(json.Deserialize<Geometry>(GeoJson), null)],
            };
        }
        catch (Exception failure) when (failure is not (BroteException or OutOfMemoryException or OperationCanceledException))
        {
            // The libraries have no one exception for a file that is damaged.
            throw new InputException(Code.UnreadableShapes, place, $"{Wording.Quote(file.Name)} is not GeoJSON, or a .shp with its .dbf beside it: {failure.Message.TrimEnd('.')}");
        }
    }

    private static Coordinate[][] Rings(Polygon polygon) => [.. polygon.InteriorRings.Prepend(polygon.ExteriorRing).Select(ring => ring.Coordinates)];

    private static IEnumerable<Polygon> Parts(Geometry? geometry) => geometry is Polygon { IsEmpty: false } polygon ? [polygon] : ((geometry as GeometryCollection)?.Geometries ?? []).SelectMany(Parts);
}
