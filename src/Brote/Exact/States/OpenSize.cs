using Brote.Models;
using Brote.Simulation.Deterministic;

namespace Brote.Exact.States;

/// <summary>Foresees from the differential equations that the mass of a chain with births will spread over too many states.</summary>
internal static class OpenSize
{
    /// <summary>A box must be about 14 standard deviations wide. Taking far fewer refuses only what is out of reach.</summary>
    private const double Deviations = 7;

    /// <summary>Takes each coordinate's variance to be its mean or, if fewer, the events that have changed it.</summary>
    /// <exception cref="TooManyStatesException">It will.</exception>
    public static void Check(Model model, Chain chain)
    {
        (Tally[] axes, Flow[] flows, int cells, ExactOptions options) = (chain.Axes.Tallies, chain.Horizon.Dynamics.Flows, model.Cells.Count, chain.Horizon.Options);
        (double[] events, double most, int firstCount) = (new double[axes.Length], 1, model.Compartments.Count * cells);
        void Look(int time, ReadOnlySpan<double> row)
        {
            double states = 1;
            for (int axis = 0; axis < axes.Length; axis++)
            {
                double mean = 0;
                foreach (int entry in axes[axis].Entries.Where(entry => entry < firstCount))
                    mean += row[entry];
                for (int k = 0; k < flows.Length * cells; k++)
                    events[axis] += Math.Abs(axes[axis].Change(model.Cells.Entry(flows[k / cells].Source, k % cells), model.Cells.Entry(flows[k / cells].Target, k % cells))) * row[firstCount + k];
                states *= 1 + Deviations * Math.Sqrt(Math.Max(0, Math.Min(mean, events[axis])));
            }

            most = Math.Max(most, states);
        }

        try
        {
            OdeSimulation.Run(model, new Ode { RelativeTolerance = 1e-3 }, new SimulationOptions { CancellationToken = options.CancellationToken }, Look);
        }
        catch (BroteException)
        {
            // What was seen before the equations failed still counts.
        }

        if (most > options.MostStates)
            throw new TooManyStatesException($"with its births, the chain needs over {Census.Describe(Math.Log10(most))} to hold nearly all its mass, and the limit is {options.MostStates:#,0}");
    }
}
