using Brote.Errors;
using Brote.Exact.States;
using static Brote.Numerics.Ode.DormandPrinceTableau;

namespace Brote.Exact.Transient;

/// <summary>For rates that change smoothly in time: the Runge-Kutta pair of order 8, with each step's error summed over the states.</summary>
/// <remarks>
/// The master equation never widens the sum of the differences between two laws, so the steps' errors at worst add up.
/// Each is taken as the distance to the solution of order 5 or, if less, a wide multiple of the usual estimate for order 8.
/// </remarks>
internal sealed class SmoothStepper(Law law) : IStepper
{
    private const int End = 12;
    private const double Caution = 50, Rounding = 2e-15, Negligible = 1e-19;

    /// <summary>Steps of up to this many mean waits are stable for any rates, as Q's eigenvalues lie in a disc of radius Λ about −Λ.</summary>
    private const double StableLength = 2.5;

    private readonly ArraySegment<double>[] slopes = [.. Enumerable.Range(0, End).Select(_ => law.Support.NewVector())];
    private readonly ArraySegment<double> stage = law.Support.NewVector();
    private readonly List<int> pages = [];
    private readonly bool[] hasPage = new bool[law.Space.Count / RateKernel.Page + 1];
    private double step = 0.01;
    private int blocksPaged;

    public Stretch Advance(int epoch, double from, double to, double allowance, double[] watched)
    {
        (Support support, blocksPaged) = (law.Support, 0);
        support.Trim(law.Mass, Negligible);
        pages.Clear();
        Array.Clear(hasPage);
        Slope(epoch, from, law.Mass, slopes[0]);
        for (step = Math.Min(step, StableLength / law.Rates.Fastest); ;)
        {
            law.Space.Chain.Horizon.Options.CancellationToken.ThrowIfCancellationRequested();
            double parts = Math.Ceiling((to - from) / step), length = (to - from) / parts, dwell = watched.Length == 0 ? 0 : Stages[End][0] * support.Sum(law.Mass, watched);
            for (int k = 1; k < End; k++)
            {
                support.Combine(stage, law.Mass, length, Stages[k], slopes);
                dwell += watched.Length == 0 ? 0 : Stages[End][k] * support.Sum(stage, watched);
                Slope(epoch, from + Nodes[k] * length, stage, slopes[k]);
            }

            double fifth = support.Combine(stage, [], length, FifthOrderError.AsSpan(0, End), slopes), third = support.Combine(stage, [], length, ThirdOrderError.AsSpan(0, End), slopes);
            double error = fifth == 0 ? 0 : fifth * (law.Space.Chain.Horizon.Timeline.IsSmooth ? Math.Min(1, Caution * fifth / double.Hypot(fifth, 0.1 * third)) : Caution);
            double allowed = 3 * allowance * length + Rounding, wanted = length * Math.Clamp(0.9 * Math.Pow(allowed / error, 1.0 / 7), 0.2, 3);
            step = error <= allowed && parts == 1 && wanted > length ? Math.Max(step, wanted) : wanted;
            if (error <= allowed)
            {
                support.Combine(law.Next, law.Mass, length, Stages[End], slopes);
                return new Stretch(parts == 1 ? to : from + length, error + Rounding + RaiseNegatives(), length * dwell);
            }

            if (!(from + step > from))
                throw new ComputationException(Code.SolverFailed, law.Space.Chain.Horizon.Model.Draft.Origin, $"the rates cannot be followed past time {Wording.Number(from)}; look for a division by something that passes 0");
        }
    }

    private void Slope(int epoch, double time, ArraySegment<double> mass, ArraySegment<double> slope)
    {
        law.Support.Spread(mass, Negligible);
        for (ArraySegment<int> blocks = law.Support.Blocks; blocksPaged < blocks.Count; blocksPaged++)
        {
            int page = blocks[blocksPaged] * Generator.Block / RateKernel.Page;
            if (!hasPage[page])
                pages.Add(page);
            hasPage[page] = true;
        }

        law.Rates.Load(epoch, time, pages);
        law.Generator.Apply(law.Support.Blocks, mass, slope, 0, 1);
    }

    /// <summary>A chance that came out below 0 is nearer the truth at 0. Returns the mass that this adds.</summary>
    private double RaiseNegatives()
    {
        double added = 0;
        foreach (int block in law.Support.Blocks)
        {
            foreach (ref double mass in law.Next.AsSpan(block * Generator.Block, Generator.Block))
                (added, mass) = mass < 0 ? (added - mass, 0) : (added, mass);
        }

        return added;
    }
}
