using Brote.Models;
using Brote.Numerics;
using Brote.Spatial;

namespace Brote.Simulation.Stepped;

/// <summary>Solves (losses − step ∇·D∇) x′ = x for one compartment, again and again.</summary>
/// <remarks>
/// The matrix is factored once for as long as it stays the same. When it changes, the old factors correct the solution a few
/// times, and only if that is slow are they made anew. Both keep the relative accuracy of the tiny values ahead of a front.
/// </remarks>
internal sealed class ImplicitDiffusion(Cells cells, bool isHeld)
{
    private const int MostCorrections = 12;

    private readonly Mesh mesh = cells.Mesh!;
    private readonly double[] factoredLosses = new double[cells.Count], factoredSpread = new double[cells.Count], spread = new double[cells.Count];
    private readonly double[] right = new double[cells.Count], change = new double[cells.Count];
    private SparseFactors? factors;
    private int[]? order;

    /// <param name="x">Takes the solution.</param>
    /// <param name="losses">1 + the step times the outflows per person.</param>
    /// <param name="step">In days.</param>
    /// <param name="diffusion">D in each cell.</param>
    public void Solve(Span<double> x, double[] losses, double step, ReadOnlySpan<double> diffusion)
    {
        Spans.Affine(spread, step / 2, diffusion, 0);
        Spans.Multiply(right, x, cells.Areas);
        bool isSame = factors is not null && losses.AsSpan().SequenceEqual(factoredLosses) && spread.AsSpan().SequenceEqual(factoredSpread);
        if (!isSame && factors is not null && Correct(x, losses))
            return;

        if (!isSame)
        {
            order ??= [.. Dissection.Order(mesh).SelectMany(node => cells.Select(node, -1))];

            // Let go of the old factors first, so that the two are not held at once.
            factors = null;
            factors = SparseFactors.Cholesky(order, Entries(losses));
            losses.CopyTo(factoredLosses, 0);
            spread.CopyTo(factoredSpread, 0);
        }

        right.CopyTo(x);
        factors!.Solve(x);
    }

    private bool IsFree(int node) => !(isHeld && mesh.IsOnEdge[node]);

    /// <summary>Times the areas, the matrix is symmetric. A node that is held is cut off from the rest, and the caller empties it.</summary>
    private IEnumerable<(int, int, double)> Entries(double[] losses)
    {
        for (int cell = 0, groups = cells.GroupCount; cell < losses.Length; cell++)
        {
            (int node, double diagonal) = (cell / groups, losses[cell]);
            for (int k = 0; k < mesh.Exchange.Columns(node).Length; k++)
            {
                int other = mesh.Exchange.Columns(node)[k], beside = cell + (other - node) * groups;
                double rate = mesh.Exchange.Values(node)[k] * (spread[cell] + spread[beside]);
                diagonal += rate;
                if (IsFree(node) && IsFree(other))
                    yield return (cell, beside, -rate * mesh.Areas[node]);
            }

            yield return (cell, cell, diagonal * mesh.Areas[node]);
        }
    }

    private bool Correct(Span<double> x, double[] losses)
    {
        for (int correction = 0, groups = cells.GroupCount; correction < MostCorrections; correction++)
        {
            for (int cell = 0; cell < x.Length; cell++)
            {
                (int node, double product) = (cell / groups, losses[cell] * x[cell]);
                ReadOnlySpan<int> others = mesh.Exchange.Columns(node);
                ReadOnlySpan<double> weights = mesh.Exchange.Values(node);
                for (int k = 0; k < others.Length; k++)
                {
                    int beside = cell + (others[k] - node) * groups;
                    product += weights[k] * (spread[cell] + spread[beside]) * (IsFree(others[k]) ? x[cell] - x[beside] : x[cell]);
                }

                change[cell] = IsFree(node) ? right[cell] - product * mesh.Areas[node] : 0;
            }

            factors!.Solve(change);
            Spans.AddScaled(x, 1, change);
            int settled = 0;
            while (settled < x.Length && x[settled] >= 0 && Math.Abs(change[settled]) <= 1e-11 * x[settled] + 1e-280)
                settled++;
            if (settled == x.Length)
                return true;
        }

        return false;
    }
}
