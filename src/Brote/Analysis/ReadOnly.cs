using System.Collections.ObjectModel;

namespace Brote.Analysis;

internal static class ReadOnly
{
    /// <summary>A view that a caller cannot change, in the order in which the entries were added.</summary>
    public static IReadOnlyDictionary<string, T> Frozen<T>(this OrderedDictionary<string, T> entries) => new ReadOnlyDictionary<string, T>(entries);
}
