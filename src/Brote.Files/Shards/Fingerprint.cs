using System.Collections;
using System.Reflection;
using System.Security.Cryptography;
using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;
using Brote.Spatial;

namespace Brote.Files.Shards;

/// <summary>A hash of all that a result depends on, so that only parts of the same result are merged.</summary>
/// <remarks>It goes through every property, so a new key of the model file cannot be forgotten. Paths, comments and places in files do not count.</remarks>
internal static class Fingerprint
{
    public static string Version { get; } = typeof(Fingerprint).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public static string Of(params object?[] parts)
    {
        using var hash = SHA256.Create();
        using (var writer = new BinaryWriter(new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))))
            Add(parts, writer);
        return Convert.ToHexStringLower(hash.Hash!);
    }

    private static void Add(object? value, BinaryWriter writer)
    {
        if (value is double number)
        {
            writer.Write(number);
        }
        else if (value is null or string or IConvertible or DateOnly)
        {
            writer.Write(value is null ? "\0" : value is DateOnly date ? $"{date.DayNumber}" : Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture)!);
        }
        else
        {
            writer.Write(value is IEnumerable ? "[" : value.GetType().Name);
            foreach (object? part in Parts(value))
                Add(part, writer);
            writer.Write("]");
        }
    }

    private static IEnumerable Parts(object value) => value switch
    {
        IEnumerable items => items,
        Place or Diagnostic or Delegate or ShapeSource or CancellationToken => Array.Empty<object>(),
        Formula formula => new object[] { formula.Source.Text, formula.Syntax is NumberSyntax number ? number.Value : 0 },
        SparseMatrix matrix => Enumerable.Range(0, matrix.Size).Select(row => new object[] { matrix.Columns(row).ToArray(), matrix.Values(row).ToArray() }),
        Region region => region.Rings(0).Select(ring => ring.Select(at => region.Projection.Invert(at.X, at.Y))),
        Draft draft => Properties(draft with { Text = null, Paths = ("", []), Warnings = [] }),
        StochasticMethod or ValueType => value.GetType().GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic).OrderBy(field => field.Name, StringComparer.Ordinal).Select(field => field.GetValue(value)),
        _ => Properties(value),
    };

    private static IEnumerable<object?> Properties(object value) => value.GetType().GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
        .Where(property => property.DeclaringType != typeof(WorkOptions) && property.Name != "EqualityContract" && property.GetIndexParameters().Length == 0)
        .OrderBy(property => property.Name, StringComparer.Ordinal).Select(property => property.GetValue(value));
}
