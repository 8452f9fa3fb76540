using Brote.Errors;
using Brote.Expressions;
using Brote.Models;

namespace Brote.Simulation;

/// <summary>The layout of a model's results, and the ways to look into them.</summary>
internal sealed class Shape(Model model, bool total) : Layout(
    model.Draft.Origin, model.Times, [.. model.Compartments, .. model.Flows], total ? [] : model.Cells.Patches?.Ids ?? [], total ? [] : model.Cells.Groups?.Ids ?? [], total ? null : model.Cells.Mesh)
{
    public Model Model { get; } = model;

    /// <summary>True if there is one value for all cells together.</summary>
    public bool IsTotal { get; } = total;

    /// <summary>One variable over time, summed over the cells of a patch, a group, both or (with neither) the model.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or the sum is not wanted and these are several cells.</exception>
    public double[] Series(ReadOnlySpan<double> run, string variable, string? patch, string? group, bool sum)
    {
        int index = Find(variable);
        if (IsTotal && (patch ?? group) is not null)
            throw new ArgumentException("Only totals were recorded.", patch is null ? nameof(group) : nameof(patch));

        int[] cells = IsTotal ? [0] : Model.Cells.Select(Find(Model.Cells.Patches, patch, nameof(patch)), Find(Model.Cells.Groups, group, nameof(group)));
        if (!sum && cells.Length > 1)
            throw new ArgumentException("Name one patch and group, or summarize with Total set: spreads and quantiles do not add up over cells.", nameof(patch));

        double[] series = new double[Model.Times.Count];
        for (int row = 0; row < series.Length; row++)
        {
            foreach (int cell in cells)
                series[row] += run[row * RowLength + index * Cells + cell] * (IsTotal ? 1 : Model.Cells.Areas?[cell] ?? 1);
        }

        return series;
    }

    /// <summary>One variable at each node at one time, in a group or in all.</summary>
    /// <exception cref="ArgumentException">A name is unknown.</exception>
    /// <exception cref="InvalidOperationException">There are no nodes.</exception>
    public double[] Field(double[] run, string variable, int row, string? group)
    {
        if (IsTotal || Model.Cells.Mesh is null)
            throw new InvalidOperationException(IsTotal ? "Only totals were recorded." : "The model is not laid out in space.");
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Model.Times.Count, nameof(row));
        double[] cells = run.AsSpan(row * RowLength + Find(variable) * Cells, Cells).ToArray();
        return group is null ? Model.Cells.Collapse(cells, byPatch: true) : Array.ConvertAll(Model.Cells.Select(-1, Find(Model.Cells.Groups, group, nameof(group))), cell => cells[cell]);
    }

    private int Find(string variable) => Array.IndexOf(Variables, Typography.Name(variable)) is >= 0 and int index ? index
        : throw new ArgumentException($"Unknown variable {Wording.Quote(variable)}; {Wording.Suggest(variable, Variables, $"there are {Wording.List(Variables)}")}", nameof(variable));

    private static int Find(Strata? strata, string? id, string parameter) =>
        id is null ? -1
        : strata?.Find(id) is >= 0 and int row ? row
        : throw new ArgumentException(strata?.ExplainUnknown(id, $"there are {Wording.List(strata.Ids)}") ?? $"The model has no {parameter} table.", parameter);
}
