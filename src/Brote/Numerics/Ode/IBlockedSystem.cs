namespace Brote.Numerics.Ode;

/// <summary>Equations over cells that read only the cells near them, so that f can be found a block of cells at a time.</summary>
internal interface IBlockedSystem : IOdeSystem
{
    /// <summary>Null if these equations must be taken whole.</summary>
    Blocks? Blocks { get; }

    /// <summary>Writes f in one block, and that block's part of the sums. It may spoil the rest of <paramref name="derivative"/>.</summary>
    /// <returns>False if something is amiss, which only a whole evaluation can look into.</returns>
    bool Derivative(double time, ReadOnlySpan<double> state, Span<double> derivative, int block);
}

/// <summary>How the vectors of a system are cut. f in a block depends on that block and the one on each side.</summary>
/// <param name="Size">The cells in a block.</param>
/// <param name="Stride">The length of a row, which has a value for each cell.</param>
/// <param name="Rows">Where each row begins.</param>
/// <param name="Sums">The rest of the vector: integrals that add up over the blocks.</param>
internal sealed record Blocks(int Size, int Stride, int[] Rows, Range Sums)
{
    public int Count => (Stride + Size - 1) / Size;

    public int Start(int block) => block * Size;

    public int End(int block) => Math.Min(Stride, (block + 1) * Size);
}
