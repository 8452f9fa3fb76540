using Brote.Models;

namespace Brote.Exact.States;

/// <summary>A count that a question is about: the sum of some entries of the state, which go by compartment and then by cell.</summary>
/// <param name="Entries">Those entries.</param>
/// <param name="KeepsLeavers">It counts all who have ever been in them.</param>
internal sealed record Tally(int[] Entries, bool KeepsLeavers = false)
{
    /// <summary>The people in some compartments, in one patch or, for −1, in all.</summary>
    public static Tally Of(Equations model, Func<int, bool> compartments, int patch = -1) =>
        new([.. Enumerable.Range(0, model.State.Length).Where(compartments).SelectMany(k => model.Cells.Select(patch, -1).Select(cell => k * model.Cells.Count + cell))]);

    /// <summary>Each compartment's people.</summary>
    public static Tally[] Totals(Equations model) => [.. Enumerable.Range(0, model.State.Length).Select(compartment => Of(model, k => k == compartment))];

    /// <summary>All who carry the infection, vectors too.</summary>
    public static Tally Infected(Equations model) => Of(model, k => model.Structure.IsInfected[k]);

    public static Tally InfectedHosts(Equations model, int patch = -1) => Of(model, k => model.Structure.IsInfected[k] && model.Structure.IsHost(k), patch);

    /// <summary>How it changes when one person goes from an entry to another. −1 is outside the model.</summary>
    public int Change(int from, int to) => Has(to) == Has(from) ? 0 : Has(to) ? 1 : KeepsLeavers ? 0 : -1;

    private bool Has(int entry) => Array.IndexOf(Entries, entry) >= 0;
}
