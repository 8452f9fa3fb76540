using Brote.Expressions;

namespace Brote.Models;

/// <summary>People moved at one time.</summary>
/// <param name="Time">The day.</param>
/// <param name="Source">The compartment that they leave, or −1.</param>
/// <param name="Target">The compartment that they join, or −1.</param>
/// <param name="Weights">Each cell's share of its source. With <paramref name="People"/>, 1 in the cells that take part or, if there is no source, their populations.</param>
/// <param name="People">How many to move from all those cells together.</param>
internal sealed record Move(double Time, int Source, int Target, double[] Weights, double? People)
{
    /// <summary>What it takes from each cell, as a term of the state and the estimated parameters, if the model has guesses for those.</summary>
    public Term? Amounts { get; init; }

    /// <summary>In space, what turns each cell's density into people.</summary>
    public double[]? Areas { get; init; }

    /// <summary>Its time, as a term of the same.</summary>
    public Term? At { get; init; }

    /// <summary>Makes the move, and returns how many it took from each cell.</summary>
    /// <param name="state">Holds compartment k of cell c at k × <paramref name="rowStride"/> + c × <paramref name="cellStride"/>.</param>
    /// <param name="rowStride">From one compartment to the next.</param>
    /// <param name="cellStride">From one cell to the next.</param>
    /// <param name="uniform">A random number, if only whole people can move.</param>
    public double[] Make(Span<double> state, int rowStride, int cellStride, double? uniform = null)
    {
        double[] amounts = (double[])Weights.Clone();
        for (int cell = 0; Source >= 0 && cell < amounts.Length; cell++)
            amounts[cell] *= state[Source * rowStride + cell * cellStride];

        double there = Areas is null ? amounts.Sum() : Numerics.Spans.WeightedSum(Areas, amounts);
        for (int cell = 0; People is { } people && (Source < 0 || people < there) && cell < amounts.Length; cell++)
            amounts[cell] = people * (amounts[cell] / there);
        if (uniform is not null)
            Round(amounts, uniform.Value);

        for (int cell = 0; cell < amounts.Length; cell++)
        {
            if (Source >= 0)
                state[Source * rowStride + cell * cellStride] -= amounts[cell];
            if (Target >= 0)
                state[Target * rowStride + cell * cellStride] += amounts[cell];
        }

        return amounts;
    }

    /// <summary>Every way in which the move can take whole people from a state with its cells side by side, and the chance of each.</summary>
    public IEnumerable<(double[] Amounts, double Chance)> Outcomes(double[] state)
    {
        double[] Amounts(double? uniform) => Make([.. state], Weights.Length, 1, uniform);
        (List<double> cuts, double sum) = ([0, 1], 0);
        foreach (double amount in Amounts(null))
            cuts.Add(Math.Ceiling(sum += Rest(amount)) - sum);
        cuts.Sort();

        // Cuts that differ by rounding alone are one.
        for ((int k, double from) = (1, 0); k < cuts.Count; k++)
        {
            if (k == cuts.Count - 1 || (cuts[k] > from + 1e-10 && cuts[k] < 1 - 1e-10))
            {
                yield return (Amounts((from + cuts[k]) / 2), cuts[k] - from);
                from = cuts[k];
            }
        }
    }

    private static double Rest(double amount) => amount - Math.Floor(amount + 1e-9) is > 1e-9 and var rest ? rest : 0;

    /// <summary>Rounds up or down by systematic sampling, so that each amount is right on average and their sum is within 1.</summary>
    private static void Round(Span<double> amounts, double uniform)
    {
        foreach (ref double amount in amounts)
        {
            uniform += Rest(amount);
            (amount, uniform) = (Math.Floor(amount + 1e-9) + Math.Floor(uniform), uniform - Math.Floor(uniform));
        }
    }
}
