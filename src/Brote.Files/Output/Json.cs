using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Brote.Files.Output;

/// <summary>The parts from which results are put together as JSON.</summary>
internal static class Json
{
    /// <summary>Rounded to 14 digits, past which these results hold only noise: an R0 of 2.4 should not read 2.4000000000000004.</summary>
    public static JsonNode? Number(double? value) =>
        value is { } number ? JsonValue.Create(double.Parse(number.ToString("E13", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0) : null;

    public static JsonArray List(IEnumerable<double> values) => [.. values.Select(value => Number(value))];

    public static JsonObject? Map<T>(IReadOnlyDictionary<string, T>? entries, Func<T, JsonNode?> convert) =>
        entries is null ? null : new JsonObject(entries.Select(entry => KeyValuePair.Create(entry.Key, convert(entry.Value))));

    public static void Write(JsonNode node, Stream stream)
    {
        // Letters stay readable; quotes and control codes are still escaped.
        using (var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
            node.WriteTo(writer);
        stream.WriteByte((byte)'\n');
    }
}
