using Brote.Numerics;

namespace Brote.Analysis;

/// <summary>The chance of a major outbreak, from the branching process that F and V define.</summary>
/// <remarks>The chance p_j that one case of type j starts one is the largest solution of Vᵀp = (1 − p) ∘ Fᵀp.</remarks>
internal static class Outbreak
{
    public static double Probability(NextGeneration generation, CancellationToken stop)
    {
        Invasion invasion = generation.Invasion;
        double[] cases = invasion.Frozen.FirstCases;

        // Only for these types is the chance both needed and above 0.
        bool[] reached = invasion.Chains.Reach(Enumerable.Range(0, cases.Length).Where(type => cases[type] > 0));
        bool[] leads = invasion.Chains.Reach(generation.Supercritical.SelectMany(block => block.Types), backwards: true);
        int[] types = [.. Enumerable.Range(0, cases.Length).Where(type => reached[type] && leads[type])];
        if (types.Length == 0)
            return 0;

        double[] chances = Chances(invasion.Infections.Restrict(types), invasion.Transitions.Restrict(types), stop);
        return -NearZero.Expm1(types.Select((type, k) => cases[type] > 0 ? cases[type] * NearZero.Log1p(-Math.Min(chances[k], 1)) : 0).Sum());
    }

    private static double[] Chances(ComposedMatrix infections, ComposedMatrix transitions, CancellationToken stop)
    {
        var days = new Resolvent(transitions, 0);
        double[] chances = Spans.Filled(infections.Rows, 1), pressure = new double[chances.Length];
        FixedPoint.Descend(chances, Linearize, stop);
        return chances;

        LinearMap Linearize(double[] p, double[] image)
        {
            infections.MultiplyTransposed(p, pressure);
            for (int j = 0; j < p.Length; j++)
                image[j] = (1 - p[j]) * pressure[j];
            days.Solve(image, transposed: true);
            return (change, product) =>
            {
                infections.MultiplyTransposed(change, product);
                for (int j = 0; j < p.Length; j++)
                    product[j] = (1 - p[j]) * product[j] - change[j] * pressure[j];
                days.Solve(product, transposed: true);
            };
        }
    }
}
