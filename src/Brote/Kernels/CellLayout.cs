using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Kernels;

/// <summary>How values over cells lie in memory: a row for each variable, padded to whole vectors.</summary>
/// <param name="Cells">The cells, or for an ensemble the lanes.</param>
/// <param name="Width">The doubles in a vector: 1, 2, 4 or 8.</param>
internal sealed record CellLayout(int Cells, int Width)
{
    public int Stride { get; } = Simd.RoundUp(Cells, Width);

    /// <summary>How many of these cells, side by side, are one cell of the model in different runs. Above 1, terms may hold no total.</summary>
    public int Copies { get; init; } = 1;

    /// <summary>The widest vectors that this processor has and that the cells can fill.</summary>
    public static CellLayout For(int cells) => new(cells, cells <= 2 ? cells : Math.Min(Simd.Width, cells <= 4 ? 4 : 8));

    public Slot Slot(Bank bank, int row) => new(bank, checked(row * Stride));

    /// <summary>Variables that lie in a bank, one row each.</summary>
    public Dictionary<Term, Slot> Inputs(Bank bank, IEnumerable<Term> variables)
    {
        Dictionary<Term, Slot> slots = [];
        foreach (Term variable in variables)
            slots[variable] = Slot(bank, slots.Count);
        return slots;
    }

    /// <summary>Terms to write to the output bank, one row each.</summary>
    public List<Store> Outputs(IEnumerable<Term> terms) => [.. terms.Select((term, row) => new Store(term, Slot(Bank.Output, row)))];

    public Span<double> Row(Span<double> rows, int row) => rows.Slice(row * Stride, Cells);

    public ReadOnlySpan<double> Row(ReadOnlySpan<double> rows, int row) => rows.Slice(row * Stride, Cells);

    /// <summary>Kernels write whole vectors, and what they leave past the last cell means nothing.</summary>
    public void ClearPadding(Span<double> rows, int count)
    {
        for (int row = 0; Stride > Cells && row < count; row++)
            rows[(row * Stride + Cells)..((row + 1) * Stride)].Clear();
    }
}
