using Brote.Errors;

namespace Brote.Files.Tables;

/// <summary>The keys that settle what a table's file cannot say for itself. Null is "find out".</summary>
internal sealed record TableOptions
{
    public SourceText? Sheet { get; init; }

    public SourceText? Encoding { get; init; }

    public char? Separator { get; init; }

    public char? Decimal { get; init; }

    public bool? DayFirst { get; init; }

    /// <summary>True to leave out rows that look like totals, and false to keep them.</summary>
    public bool? SkipTotals { get; init; }

    /// <summary>Keeps only the rows that have these values in these columns.</summary>
    public IReadOnlyList<(SourceText Column, SourceText Value)> Where { get; init; } = [];
}
