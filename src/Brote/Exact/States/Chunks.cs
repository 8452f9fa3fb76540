using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Brote.Exact.States;

/// <summary>Numbers the chunks of a lattice as they are met. A chunk is 64 points in a row along the last axis, and is named by the first.</summary>
internal sealed class Chunks(int axes)
{
    public const int Length = 64;

    private readonly List<int> corners = [];
    private int[] slots = new int[64];

    public int Count { get; private set; }

    public ReadOnlySpan<int> this[int chunk] => CollectionsMarshal.AsSpan(corners).Slice(chunk * axes, axes);

    /// <summary>The number of the chunk with this first point, or −1.</summary>
    public int Find(ReadOnlySpan<int> corner) => Slot(corner) - 1;

    /// <summary>The same, numbering it if it is new.</summary>
    public int Add(ReadOnlySpan<int> corner)
    {
        if (2 * Count > slots.Length)
        {
            slots = new int[2 * slots.Length];
            for (int chunk = 0; chunk < Count; chunk++)
                Slot(this[chunk]) = chunk + 1;
        }

        ref int slot = ref Slot(corner);
        if (slot == 0)
        {
            corners.AddRange(corner);
            slot = ++Count;
        }

        return slot - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ref int Slot(ReadOnlySpan<int> corner)
    {
        ulong hash = 0;
        foreach (int coordinate in corner)
            hash = (hash ^ (hash >> 29) ^ (uint)coordinate) * 0x9E3779B97F4A7C15;

        int at = (int)(hash >> 33) & (slots.Length - 1);
        while (slots[at] != 0 && !this[slots[at] - 1].SequenceEqual(corner))
            at = (at + 1) & (slots.Length - 1);
        return ref slots[at];
    }
}
