using System.Buffers.Binary;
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
using NetTopologySuite.IO.Esri.Shp;

namespace Brote.Files.Maps;

/// <summary>Reads the outlines of patches, or of a region, from GeoJSON or a shapefile.</summary>
internal static class ShapeFile
{
    private const long MostBytes = 500_000_000;
    private const string OwnId = "\0id";

    private static readonly JsonSerializerOptions GeoJson = new() { Converters = { new GeoJsonConverterFactory(new GeometryFactory(), writeGeometryBBox: false, idPropertyName: OwnId) } };

    private static ShapefileReaderOptions AsItIs => new() { GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes };

    /// <returns>Each patch's rings, outer and inner, in the file's coordinates.</returns>
    /// <exception cref="InputException">The file cannot be read, or matches no patch.</exception>
    public static List<Coordinate[]>[] Read(ShapeSource source, Strata patches, Action<Diagnostic> warn)
    {
        List<IFeature> features = InputFile.Read(source.Path, source.Place, MostBytes, file => Readable(file, source.Place, () => Features(file)));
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
    public static List<(double, double)[][]> Polygons(string path, Place place) => InputFile.Read(path, place, MostBytes, file =>
        (IsShapefile(file) ? Readable(file, place, () => Shapes(file)).SelectMany(shape => Nesting.Polygons([.. Parts(shape).SelectMany(Rings)]))
            : Readable(file, place, () => Features(file)).SelectMany(feature => Parts(feature.Geometry)).Select(Rings))
        .Select(rings => Array.ConvertAll(rings, ring => Array.ConvertAll(ring, at => (at.X, at.Y)))).ToList());

    private static bool IsShapefile(InputFile file) => file.Name.EndsWith(".shp", StringComparison.OrdinalIgnoreCase);

    private static T Readable<T>(InputFile file, Place place, Func<T> read)
    {
        InputException Unreadable(string cause) => new(Code.UnreadableShapes, place, $"{Wording.Quote(file.Name)} is not GeoJSON, or a .shp with its .dbf beside it: {cause}");
        try
        {
            return Path.GetExtension(file.Name).ToLowerInvariant() is ".zip" or ".dbf" or ".shx" ? throw Unreadable("name the .shp, unpacked")
                : IsShapefile(file) && IsCutShort(file) ? throw Unreadable("it is shorter than its header says, so download or save it again")
                : read();
        }
        catch (Exception failure) when (failure is not (BroteException or OutOfMemoryException or OperationCanceledException))
        {
            // The libraries have no one exception for a file that is damaged.
            throw Unreadable(failure is JsonException { Path: null, LineNumber: { } line, BytePositionInLine: { } column } ? $"it stops being JSON at line {line + 1}, column {column + 1}" : failure.Message.TrimEnd('.'));
        }
    }

    /// <summary>The library takes a file that is cut short for one with fewer shapes.</summary>
    private static bool IsCutShort(InputFile file)
    {
        using Stream stream = file.Open();
        Span<byte> head = stackalloc byte[28];
        return stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) < head.Length || stream.Length < 2L * BinaryPrimitives.ReadInt32BigEndian(head[24..]);
    }

    private static List<Geometry> Shapes(InputFile file)
    {
        using var stream = new BufferedStream(file.Open());
        return [.. Shp.OpenRead(stream, AsItIs)];
    }

    private static List<IFeature> Features(InputFile file)
    {
        if (IsShapefile(file))
        {
            // A shapefile names its code page in a file beside it.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            return [.. Shapefile.ReadAllFeatures(file.Name, AsItIs)];
        }

        using StreamReader reader = TextEncoding.Detect(file, MostBytes, "500 MB for a file of shapes; simplify it").Open(file);
        using var json = JsonDocument.Parse(reader.ReadToEnd().TrimStart('\ufeff'));
        return (json.RootElement.TryGetProperty("type", out JsonElement type) ? type.GetString() : null) switch
        {
            "FeatureCollection" => [.. json.Deserialize<FeatureCollection>(GeoJson)!],
            "Feature" => [json.Deserialize<IFeature>(GeoJson)!],
            "Topology" => throw new JsonException("it is TopoJSON, so convert it"),
            null => throw new JsonException("it has no GeoJSON 'type'"),
            _ => [new Feature(json.Deserialize<Geometry>(GeoJson), null)],
        };
    }

    private static Coordinate[][] Rings(Polygon polygon) => [.. polygon.InteriorRings.Prepend(polygon.ExteriorRing).Select(ring => ring.Coordinates)];

    private static IEnumerable<Polygon> Parts(Geometry? geometry) => geometry is Polygon { IsEmpty: false } polygon ? [polygon] : ((geometry as GeometryCollection)?.Geometries ?? []).SelectMany(Parts);
}
