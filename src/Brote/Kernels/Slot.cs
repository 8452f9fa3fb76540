using Brote.Expressions;

namespace Brote.Kernels;

/// <summary>The four arrays that a kernel is handed, in the order of its arguments.</summary>
internal enum Bank
{
    State,
    Direction,
    Output,

    /// <summary>The program's own memory.</summary>
    Work,
}

/// <summary>Where a term's values lie: one for each cell from <paramref name="Offset"/> on, or just one if uniform.</summary>
internal sealed record Slot(Bank Bank, int Offset, bool IsUniform = false);

/// <summary>A value to write, and where.</summary>
internal sealed record Store(Term Term, Slot Slot);

/// <summary>A compiled loop over the cells from <paramref name="first"/>, where a vector starts, up to <paramref name="end"/>, rounded up to whole vectors.</summary>
internal delegate void Kernel(ref double state, ref double direction, ref double output, ref double work, int end, int first = 0);
