using Brote.Errors;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Exact.States;

/// <summary>Checks the step of the discrete-time chain against every state that it can reach, before it runs.</summary>
internal static class LongestStep
{
    /// <summary>What a simulation spends on the check, as states and as states times looks at their rates.</summary>
    private const int StatesForSimulation = 3_000_000, WorkForSimulation = 300_000_000;

    private const int LooksInEpoch = 16;

    /// <summary>Checks it where the states are few enough to list in a moment. Elsewhere a run finds out when it happens.</summary>
    public static void CheckIfListable(Events events, SimulationOptions options)
    {
        int limit = (int)Math.Min(StatesForSimulation, WorkForSimulation / Math.Max(1L, (long)events.Dynamics.Timeline.Count * (events.ChangesInTime ? LooksInEpoch : 1)));
        try
        {
            if (limit > 0 && !new Census(events).Exceeds(limit))
                Check(new Horizon(events, new ExactOptions { MostStates = limit, Threads = options.Threads, CancellationToken = options.CancellationToken }));
        }
        catch (Exception failure) when (failure is TooManyStatesException or ComputationException)
        {
            // A rate that is invalid in some state stops only the runs that come to it.
        }
    }

    /// <summary>An open chain has no last state, so its step is checked as its states are met.</summary>
    /// <exception cref="InputException">The step is too long.</exception>
    public static void Check(Horizon horizon)
    {
        if (horizon.Events.Grid is not { } grid || new Chain(horizon, [], keepsEveryEvent: true) is not { IsOpen: false } chain)
            return;

        (double fastest, int looks) = (0, horizon.Events.ChangesInTime ? LooksInEpoch : 0);
        IEnumerable<int[]> points = [chain.Axes.Start];
        for (int edge = 0; edge < horizon.Timeline.Count;)
        {
            var rates = new RateTable(new StateSpace(chain, edge, points.SelectMany(point => chain.Across(edge, point)).Select(outcome => outcome.Point), null, horizon.Options.MostStates));
            foreach (int epoch in rates.Space.Epochs)
            {
                for (int look = 0; look <= looks; look++)
                {
                    rates.Load(epoch, double.Lerp(horizon.Timeline.Edge(epoch), horizon.Timeline.Edge(epoch + 1), (double)look / LooksInEpoch));
                    fastest = Math.Max(fastest, rates.Fastest);
                }
            }

            (points, edge) = (rates.Space.Points, rates.Space.End);
        }

        // Between two looks, a smooth rate may be a little higher.
        if (IsTooLong(grid.Step, fastest))
            throw Refusal(grid, fastest, margin: looks > 0 ? 1.002 : 1);
    }

    public static bool IsTooLong(double step, double fastest) => step * fastest > 1 + 1e-12;

    public static InputException Refusal(StepGrid grid, double fastest, double margin, string remark = "") => new(Code.InvalidStep, StepGrid.Place,
        $"dt = {Wording.Number(grid.Step)} is too long for the discrete-time chain: in a state that it can reach, events come at {Wording.Number(fastest)} a day, "
        + $"so dt can be at most {Wording.RoundedDown(1 / (margin * fastest))}{remark}; use --dt {grid.Fitting(1 / (margin * fastest)).Text}, which divides the output step");
}
