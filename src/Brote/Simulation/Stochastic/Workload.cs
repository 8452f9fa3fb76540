using Brote.Errors;
using Brote.Models;
using Brote.Simulation.Deterministic;

namespace Brote.Simulation.Stochastic;

/// <summary>Foresees how long simulating every event will take, from a rough solution of the differential equations.</summary>
internal static class Workload
{
    private const double ManyEvents = 1e7, LongWait = 30;

    public static bool FitsInLanes(Dynamics dynamics) => JumpProcess.Size(dynamics) <= (dynamics.Model.Cells.Count == 1 ? 60_000 : 800);

    /// <summary>About how many events one run has. It is 0 if the equations cannot be solved.</summary>
    public static double Events(Model model, CancellationToken stop)
    {
        double events = Migrations(model.Bind());
        try
        {
            OdeSimulation.Run(model, new Ode { RelativeTolerance = 1e-3 }, new SimulationOptions { Total = true, CancellationToken = stop }, (_, row) => events += Numerics.Spans.Sum(row[model.Compartments.Count..]));
            return events;
        }
        catch (ComputationException)
        {
            return 0;
        }
    }

    /// <summary>About how many move between patches in a run, if they do so throughout as at the start.</summary>
    public static double Migrations(Equations model) => model.Times.End * model.Mobility.Select((scale, k) =>
        scale.IsZero ? 0 : Numerics.Spans.Dot(model.Constants.PerCell(model.Emigration), model.Initial[k]) * (scale.IsConstant ? scale.Value : 1)).Sum();

    /// <summary>The rough seconds that an event takes on one core.</summary>
    public static double SecondsPerEvent(Dynamics dynamics, bool inLanes, int runs) => inLanes ? (2e-9 + 5e-11 * JumpProcess.Size(dynamics)) * Math.Max(1, 8.0 / runs) : 1e-7;

    public static void WarnIfLong(Model model, Dynamics dynamics, bool inLanes, int runs, SimulationOptions options)
    {
        // Few people make few events, and looking would cost more than it saves.
        if (options.Warn is null || dynamics.Start.Sum(cells => cells.Sum()) is var people && (people < 5e5 && people * runs < 2e9))
            return;

        double events = Events(model, options.CancellationToken), seconds = events * runs * SecondsPerEvent(dynamics, inLanes, runs) / Math.Min(runs, options.Threads);
        if (events >= ManyEvents || seconds >= LongWait)
        {
            string wait = seconds < 120 ? Wording.Count(Math.Ceiling(seconds), "second") : seconds < 7200 ? Wording.Count(Math.Round(seconds / 60), "minute") : Wording.Count(Math.Round(seconds / 3600), "hour");
            options.Warn(new Diagnostic(Code.SlowMethod, model.Draft.Origin, $"a run has about {Wording.RoundedDown(events)} events, so this may take {wait} or more; --method binomial is far faster for so many people"));
        }
    }
}
