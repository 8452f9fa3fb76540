namespace Brote;

/// <summary>A row of a table of patches or of groups.</summary>
/// <param name="Id">What links, interventions and results call it.</param>
/// <param name="Population">Its people. For a group within patches, only the proportions matter.</param>
public sealed record Stratum(string Id, double Population)
{
    /// <summary>Numbers that expressions can use by name. Patches need <c>lat</c> and <c>lon</c> for gravity.</summary>
    public IReadOnlyDictionary<string, double>? Columns { get; init; }
}

/// <summary>A row of a table of journeys or of contacts.</summary>
/// <param name="From">The id of the home patch, or of the group whose contacts these are.</param>
/// <param name="To">The id of the patch visited or moved to, or of the group met.</param>
/// <param name="Value">The share, count or rate.</param>
public sealed record Link(string From, string To, double Value);
