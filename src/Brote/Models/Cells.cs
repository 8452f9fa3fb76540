using Brote.Errors;
using Brote.Numerics;
using Brote.Spatial;

namespace Brote.Models;

/// <summary>The cells of a model, each one group in one patch. They run over the patches, or the nodes of a mesh, and within a patch over the groups.</summary>
internal sealed class Cells(Strata? patches, Strata? groups, Ground? ground = null, int copies = 1)
{
    public Strata? Patches { get; } = patches;

    public Strata? Groups { get; } = groups;

    public Ground? Ground { get; } = ground;

    public Mesh? Mesh => Ground?.Mesh;

    /// <summary>In space, what each cell's density is multiplied by to give its people.</summary>
    public double[]? Areas => Mesh is null ? null : field ??= Spread(Mesh.Areas, byPatch: true);

    public int PatchCount => Mesh?.Count ?? Patches?.Count ?? 1;

    public int GroupCount => Groups?.Count ?? 1;

    public int Count => PatchCount * GroupCount * copies;

    /// <summary>The cells of several copies side by side. They can be counted and named, and no more.</summary>
    public Cells Times(int count) => new(Patches, Groups, Ground, count);

    /// <summary>The sum or, in space, the integral of the values of the cells from <paramref name="first"/> on.</summary>
    public double Total(ReadOnlySpan<double> byCell, int first = 0) => Mesh is null ? Spans.Sum(byCell) : Spans.WeightedSum(Areas.AsSpan(first), byCell);

    public Coupling AcrossPatches(SparseMatrix matrix) => new(matrix, 1, GroupCount);

    public Coupling AcrossGroups(SparseMatrix matrix) => new(matrix, PatchCount, 1);

    /// <summary>The rates of moving between patches and between groups as rates between cells, with the sum of those out of each cell.</summary>
    public (Coupling? Rates, double[]? Leaving) Moves(SparseMatrix? migration, SparseMatrix? ageing)
    {
        if (migration is null || ageing is null)
            return (migration ?? ageing) is not { } rates ? default : (ageing is null ? AcrossPatches(rates) : AcrossGroups(rates), Spread(rates.RowSums(), byPatch: ageing is null));

        (Coupling away, Coupling older) = (AcrossPatches(migration), AcrossGroups(ageing));
        (int From, int To, double Rate)[] links = [.. Enumerable.Range(0, Count).SelectMany(cell => away.Row(cell).Concat(older.Row(cell)).Select(link => (cell, link.Cell, link.Weight)))];
        var both = SparseMatrix.FromEntries(Count, Array.ConvertAll(links, link => link.From), Array.ConvertAll(links, link => link.To), Array.ConvertAll(links, link => link.Rate));
        return (new Coupling(both, 1, 1), both.RowSums());
    }

    /// <summary>A value for each patch, or for each group, as a value for each cell.</summary>
    public double[] Spread(double[] values, bool byPatch)
    {
        double[] spread = new double[Count];
        for (int cell = 0; cell < spread.Length; cell++)
            spread[cell] = values[byPatch ? cell / GroupCount : cell % GroupCount];
        return spread;
    }

    /// <summary>Sums over the groups of each patch, or totals over the patches for each group.</summary>
    public double[] Collapse(double[] byCell, bool byPatch)
    {
        (int groups, double[] sums) = (GroupCount, new double[byPatch ? PatchCount : GroupCount]);
        for (int cell = 0, count = Count; cell < count; cell++)
            sums[byPatch ? cell / groups : cell % groups] += byPatch || Mesh is null ? byCell[cell] : byCell[cell] * Areas![cell];
        return sums;
    }

    /// <summary>A compartment's place in a state that goes by compartment and then by cell. −1, for outside the model, stays −1.</summary>
    public int Entry(int compartment, int cell) => compartment < 0 ? -1 : compartment * Count + cell;

    /// <summary>The cells of one patch, one group, or both. −1 stands for all.</summary>
    public int[] Select(int patch, int group)
    {
        int across = group < 0 ? GroupCount : 1;
        int[] cells = new int[(patch < 0 ? PatchCount : 1) * across];
        for (int k = 0; k < cells.Length; k++)
            cells[k] = (patch < 0 ? k / across : patch) * GroupCount + (group < 0 ? k % across : group);
        return cells;
    }

    /// <summary>" in patch 'A', group 'old'", to follow a word in a message; empty if the model has neither.</summary>
    public string In(int cell) => copies > 1 ? Times(1).In(cell / copies) : Mesh is not null ? new Cells(null, Groups).In(cell % GroupCount) + Mesh.At(cell / GroupCount) : (Patches, Groups) switch
    {
        (null, null) => "",
        (null, { } g) => $" in group {Wording.Quote(g.Ids[cell])}",
        ({ } p, null) => $" in patch {Wording.Quote(p.Ids[cell])}",
        ({ } p, { } g) => $" in patch {Wording.Quote(p.Ids[cell / g.Count])}, group {Wording.Quote(g.Ids[cell % g.Count])}",
    };
}
