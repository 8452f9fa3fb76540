using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;
using Brote.Numerics.Ode;
using Brote.Simulation;
using Brote.Simulation.Deterministic;

namespace Brote.Analysis;

/// <summary>Integrates a model, interventions and all, to the real end of its epidemic, for the final size and the peak.</summary>
/// <remarks>
/// An epidemic has ended when, after the last change of the rates, hardly anyone is infected, that number is falling in
/// every cell, and nothing is left that could bring it back. Where births or waning could, the run goes on until they
/// rest; where seasons or migration could, until the infected have fallen by forty orders of magnitude.
/// </remarks>
internal sealed class Course
{
    private const double Tolerance = 1e-10, Forever = 1e10, Century = 36_500, Gone = 1e-12, LongGone = 1e-40;

    private readonly Equations model;
    private readonly FrozenModel frozen;
    private readonly ModelOde ode;
    private readonly OdeSolver solver;
    private readonly CancellationToken stop;
    private readonly int[] hosts, infections;
    private readonly double[] ever, point, slope;
    private readonly bool keepsChanging, isStatic;
    private readonly TimeSeries? shortest;
    private readonly List<(double From, double To, double[] State)>? path;
    private readonly HashSet<Trigger> switchedOn = [];
    private (double Time, double Value) highest = (0, -1);
    private double highestOfAll;
    private bool hasRested;

    /// <param name="model">The model.</param>
    /// <param name="stop">Ends the work.</param>
    /// <param name="patches">The patches whose own peaks are wanted.</param>
    /// <param name="path">Takes each step, with the state at its start.</param>
    public Course(Equations model, CancellationToken stop, IEnumerable<int>? patches = null, List<(double From, double To, double[] State)>? path = null)
    {
        (PatchPeaks, this.path) = ((patches ?? []).ToDictionary(patch => patch, _ => 0.0), path);
        (this.model, this.stop, frozen) = (model, stop, new FrozenModel(model, model.Rates, model.Mobility));
        hosts = Array.FindAll(frozen.Infected, model.Structure.IsHost);
        infections = [.. Enumerable.Range(0, frozen.Flows.Length).Where(k => frozen.IsInfection(frozen.Flows[k]) && hosts.Contains(frozen.Flows[k].Target))];
        shortest = model.SeriesInUse().Where(series => !series.HoldsBeyond).MinBy(series => series.Times[^1]);

        double span = Math.Max(Century, 4 * model.Times.End);
        var probe = new Timeline(model, span);
        keepsChanging = probe.Edge(probe.Count - 1) > span / 2 || Walk.InOrder([.. probe.Rates, .. probe.Mobility, .. probe.Triggers.Select(trigger => trigger.Next)]).Contains(model.Time);
        var dynamics = new Dynamics(model, model.Initial, shortest?.Times[^1] ?? (keepsChanging ? Math.Max(span, 2 * model.Moves.Select(move => move.Time).DefaultIfEmpty().Max()) : Forever));
        isStatic = model.Migration is null && frozen.Flows.Zip(model.Rates).All(flow => frozen.InvolvesInfected(flow.First) || flow.Second.IsZero);

        ode = new ModelOde(dynamics, new Ode { RelativeTolerance = Tolerance }, countsByCell: true);
        (ever, point, slope) = (new double[frozen.Cells], new double[ode.Dimension], new double[ode.Length]);
        Array.ForEach(hosts, compartment => Spans.AddScaled(ever, 1, model.Initial[compartment]));
        var run = new OdeRun(ode)
        {
            OnMove = (move, amounts) => Spans.AddScaled(ever, hosts.Contains(move.Target) && !frozen.IsInfected(move.Source) ? 1 : 0, amounts),
            OnSwitch = (_, trigger, _) => switchedOn.SymmetricExceptWith([model.Triggers[trigger]]),
        };
        solver = run.Solver;
        try
        {
            Unfinished = Follow(run);
        }
        catch (ComputationException failure)
        {
            Unfinished = failure.Diagnostics[0].Message;
        }
    }

    /// <summary>Why the epidemic did not end, or null if it did.</summary>
    public string? Unfinished { get; }

    /// <summary>The hosts ever infected in each cell.</summary>
    /// <exception cref="NoAnswerException">The epidemic did not end.</exception>
    public double[] EverInfected => Unfinished is null ? ever : throw new NoAnswerException(Unfinished);

    /// <summary>The most hosts infected at once in each patch that was asked for.</summary>
    public Dictionary<int, double> PatchPeaks { get; }

    /// <summary>The last day that was looked at, if a higher peak could come after it.</summary>
    public double? PeakIsKnownUntil => Unfinished is null || hasRested ? null : solver.Time;

    /// <summary>The most hosts infected at once, and when.</summary>
    /// <exception cref="NoAnswerException">They never pass a highest number.</exception>
    public Peak Peak()
    {
        bool hasFallen = Sum(solver.State, hosts) < highest.Value * (1 - 1e-7) || (highest.Time == 0 && solver.Time > 0);
        return Unfinished is null || (hasFallen && (hasRested || shortest is not null || highest.Time <= solver.Time / 2))
            ? new Peak(highest.Time, highest.Value)
            : throw new NoAnswerException(hasRested ? "the infected rise towards their lasting level without passing it" : $"the infected have not passed a peak by day {Day}; {Unfinished}");
    }

    private string Day => Wording.Number(Math.Round(solver.Time));

    private string? Follow(OdeRun run)
    {
        // An infection that may go on for ever gets a share of work; one that must end gets as long as it could need.
        var paths = new FlowPaths(model);
        bool mayPersist = paths.Reinfects(hosts: true) || paths.Replenishes(hosts: true);
        Timeline timeline = ode.Dynamics.Timeline;
        long budget = (mayPersist ? 1 : 30) * Math.Clamp(30_000_000 / ode.Dimension, 2500, 300_000) + 20L * Math.Min(timeline.Count, 1000);
        double lastChange = keepsChanging ? Math.Max(3650, model.Times.End) : timeline.Edge(Math.Max(0, timeline.Count - 1));
        double boundless = 1e30 * (1 + frozen.Start.Sum());
        bool[] isCounter = new Conservation(frozen, frozen.Rates).IsCounter;
        var stillness = new Stillness(1e-7, i => !isCounter[i / ode.Layout.Stride]);

        while (run.Step() && solver.Steps < budget)
        {
            stop.ThrowIfCancellationRequested();
            if (Spans.Sum(solver.State) > boundless)
                return "the population grows without bound";
            if (solver.Time >= lastChange && shortest is null)
            {
                bool isGone = IsGone(), isStill = stillness.IsStill(solver.Time, solver.State);
                bool isLongGone = isGone && Sum(solver.State, frozen.Infected) <= LongGone * highestOfAll;
                if (keepsChanging ? isLongGone : isGone && (isStatic || isStill || (isLongGone && !mayPersist)))
                    return isStatic || keepsChanging || !mayPersist || !CanReturn() ? null : "the infection persists: it all but vanishes, and can grow again once the susceptibles are back";
                if (hasRested = isStill && !keepsChanging && IsSteady())
                    return "the infection persists";
            }

            Observe();
        }

        Consider(solver.Time, solver.State);
        return shortest is not null && solver.Steps < budget
            ? IsGone() ? null : $"the series {Wording.Quote(shortest.Name.Text)} ends on day {Day}, before the epidemic does; add 'beyond: hold' to keep its last value"
            : $"the infection persists: it has not ended by day {Day}";
    }

    private void Observe()
    {
        path?.Add((solver.Time, solver.EndTime, FrozenModel.Flatten(model.State.Select((_, k) => ode.Layout.Row(solver.State, k).ToArray()))));
        Consider(solver.Time, solver.State);
        if (Sum(solver.Slope, hosts) > 0 && Sum(solver.EndSlope, hosts) <= 0 && Sum(solver.State, hosts) + Sum(solver.Slope, hosts) * 2 * (solver.EndTime - solver.Time) > highest.Value)
        {
            double time = Roots.FirstFailing(at => Sum(SlopeAt(at), hosts) > 0, solver.Time, solver.EndTime);
            solver.Interpolate(time, 0, point);
            Consider(time, point);
        }

        foreach (int patch in PatchPeaks.Keys)
        {
            bool turns = In(patch, solver.Slope) > 0 && In(patch, solver.EndSlope) <= 0;
            solver.Interpolate(turns ? Roots.FirstFailing(at => In(patch, SlopeAt(at)) > 0, solver.Time, solver.EndTime) : solver.Time, 0, point);
            PatchPeaks[patch] = Math.Max(PatchPeaks[patch], Math.Max(In(patch, point), In(patch, solver.End)));
        }

        Consider(solver.EndTime, solver.End);
        foreach (int flow in infections)
            Spans.AddScaled(ever, 1, ode.Layout.Row(solver.End[ode.FirstCount..], flow));
    }

    private double[] SlopeAt(double time)
    {
        solver.Interpolate(time, 0, point);
        ode.Derivative(time, point, slope);
        return slope;
    }

    private double In(int patch, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (int compartment in hosts)
            sum += Spans.Sum(ode.Layout.Row(vector, compartment).Slice(patch * model.Cells.GroupCount, model.Cells.GroupCount));
        return sum;
    }

    private void Consider(double time, ReadOnlySpan<double> state)
    {
        highestOfAll = Math.Max(highestOfAll, Sum(state, frozen.Infected));
        if (Sum(state, hosts) is var value && value > highest.Value)
            highest = (time, value);
    }

    private bool IsGone()
    {
        if (Sum(solver.State, frozen.Infected) > Gone * highestOfAll)
            return false;

        Consider(solver.Time, solver.State);
        for (int cell = 0; cell < frozen.Cells; cell++)
        {
            (double rise, double floor) = (0, 0);
            foreach (int compartment in frozen.Infected)
                (rise, floor) = (rise + solver.Slope[compartment * ode.Layout.Stride + cell], floor + ode.AbsoluteTolerance[compartment * ode.Layout.Stride + cell]);
            if (rise > floor)
                return false;
        }

        return true;
    }

    /// <summary>A few cases that grow slowly leave the state still too.</summary>
    private bool IsSteady() => Math.Abs(Sum(solver.Slope, frozen.Infected)) * solver.Time <= 1e-3 * Sum(solver.State, frozen.Infected);

    /// <summary>Whether infection would grow again in the cells where it has been.</summary>
    private bool CanReturn()
    {
        var now = new FrozenModel(model, model.Rates, model.Mobility, solver.Time, switchedOn.Contains);
        double[] state = FrozenModel.Flatten(model.State.Select((_, k) => frozen.IsInfected(k) ? new double[frozen.Cells] : ode.Layout.Row(solver.State, k).ToArray()));
        int[] types = [.. Enumerable.Range(0, frozen.Infected.Length * frozen.Cells).Where(type => ever[type % frozen.Cells] > 0)];
        try
        {
            return new Spectrum(new Invasion(now, state).Growth.Restrict(types), stop).HasGrowth != false;
        }
        catch (NoAnswerException)
        {
            // A flow that is not linear has emptied the infected for good.
            return false;
        }
    }

    private double Sum(ReadOnlySpan<double> vector, int[] compartments)
    {
        double sum = 0;
        foreach (int compartment in compartments)
            sum += Spans.Sum(ode.Layout.Row(vector, compartment));
        return sum;
    }
}
