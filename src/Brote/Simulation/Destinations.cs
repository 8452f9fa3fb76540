using System.Runtime.CompilerServices;
using Brote.Numerics;

namespace Brote.Simulation;

/// <summary>Where those who migrate from each cell go, the likeliest place first.</summary>
internal sealed class Destinations
{
    private readonly int[] starts;

    // For each link, its rate together with those of all after it from the same cell.
    private readonly double[] tails;

    public Destinations(Coupling migration)
    {
        SparseMatrix matrix = migration.OverCells();
        (starts, Targets, Rates, tails) = (new int[matrix.Size + 1], new int[matrix.Entries], new double[matrix.Entries], new double[matrix.Entries]);
        for (int cell = 0; cell < matrix.Size; cell++)
        {
            (int first, int end) = (starts[cell], starts[cell + 1] = starts[cell] + matrix.Columns(cell).Length);
            matrix.Columns(cell).CopyTo(Targets.AsSpan(first));
            matrix.Values(cell).CopyTo(Rates.AsSpan(first));
            Array.Sort(Rates, Targets, first, end - first);
            Array.Reverse(Rates, first, end - first);
            Array.Reverse(Targets, first, end - first);
            for (int link = end - 1; link >= first; link--)
                tails[link] = Rates[link] + (link + 1 < end ? tails[link + 1] : 0);
        }
    }

    /// <summary>The cell that each link leads to.</summary>
    public int[] Targets { get; }

    /// <summary>Each link's rate per person.</summary>
    public double[] Rates { get; }

    /// <summary>A cell's first link. Its last is the one before the next cell's first.</summary>
    public int First(int cell) => starts[cell];

    /// <summary>The chance of taking a link, for one who takes none before it.</summary>
    public double Share(int link) => Rates[link] / tails[link];

    /// <summary>The destination, by a uniform number, of one who leaves a cell by this link or a later one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pick(int cell, int link, double uniform)
    {
        double point = uniform * tails[link];
        for (int count = starts[cell + 1] - link; count > 1; count -= count >> 1)
            link += (count >> 1) & -(tails[link + (count >> 1)] > point ? 1 : 0);
        return Targets[link];
    }
}
