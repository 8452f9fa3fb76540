using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation;
using Brote.Simulation.Deterministic;

namespace Brote.Analysis;

/// <summary>The start with no one infected, after the remaining flows and migration have settled.</summary>
internal sealed class DiseaseFreeState
{
    private const double Horizon = 1e9;
    private const int MostSteps = 20_000, SmallNetwork = 1500;

    /// <exception cref="NoAnswerException">There is none.</exception>
    public DiseaseFreeState(FrozenModel frozen, CancellationToken stop)
    {
        Start = FrozenModel.Flatten(frozen.Model.Restate(null).DiseaseFreeStart.Select(frozen.Model.Constants.PerCell));
        if (!Array.TrueForAll(Start, double.IsFinite) || Start.Min() < -1e-12 * Start.Max())
            throw new NoAnswerException("with no one infected, 'initial' gives a compartment a value that is negative or not finite");
        Start = Array.ConvertAll(Start, value => Math.Max(value, 0));

        Term[] rates = Rates(frozen);
        State = frozen.Changes(rates).Where((_, k) => !frozen.IsInfected(k)).All(change => change.IsZero) ? Start : Settle(frozen, rates, Start, stop);

        Evaluator values = frozen.At(State);
        for (int k = 0; k < rates.Length; k++)
        {
            if (frozen.IsInfection(frozen.Flows[k]) && Array.FindIndex(values.PerCell(frozen.Rates[k]), rate => rate > 0) is >= 0 and int cell)
            {
                throw new NoAnswerException($"the flow {Wording.Quote(frozen.Flows[k].Name)} infects{frozen.Model.Cells.In(cell)} while no one is infected, so there is no disease-free state; "
                    + "set that import to 0, or list its source under 'infected'");
            }
        }
    }

    /// <summary>Before settling.</summary>
    public double[] Start { get; }

    public double[] State { get; }

    /// <summary>The rates while no one is infected.</summary>
    public static Term[] Rates(FrozenModel frozen) =>
        Walk.Substitute(frozen.RatesOf(flow => !frozen.InvolvesInfected(flow)), frozen.InfectedState.ToDictionary(x => x, x => x.Graph.Zero));

    private static double[] Settle(FrozenModel frozen, Term[] rates, double[] start, CancellationToken stop)
    {
        // Where equations that are not linear end can depend on the way, so they are followed most of it.
        var steady = new SteadyState(frozen, rates, stop);
        if (start.Length <= SmallNetwork && Mix(frozen, rates, start, stop) is { } mixed)
            return mixed;
        return (steady.Jacobian.IsConstant ? start : Follow(frozen, rates, start, steady.Conservation.IsCounter, stop)) is { } near && (steady.Settle(near) ?? Mix(frozen, rates, start, stop)) is { } settled
            ? settled
            : throw new NoAnswerException("without infection the population does not settle, but grows without bound or cycles, so there is no disease-free state");
    }

    /// <summary>Where each person moves at rates of their own, they are a Markov chain, whose limit can be found however slowly it mixes.</summary>
    private static double[]? Mix(FrozenModel frozen, Term[] rates, double[] start, CancellationToken stop)
    {
        (Equations model, int cells, List<(int, int, double)> moves) = (frozen.Model, frozen.Cells, []);
        foreach ((Flow flow, Term rate) in frozen.Flows.Zip(rates).Where(pair => !pair.Second.IsZero))
        {
            if (flow.Source < 0 || flow.Target < 0 || Degree.Of(rate, model.State[flow.Source], []) != new Degree(1, 0))
                return null;
            moves.AddRange(model.Constants.PerCell(rate.Substitute(model.State[flow.Source], model.Graph.One)).Select((each, cell) => (flow.Source * cells + cell, flow.Target * cells + cell, each)));
        }

        foreach ((int k, Term scale) in frozen.Mobility.Index().Where(each => !each.Item.IsZero && !frozen.IsInfected(each.Index)))
        {
            if (scale.Tier > Tier.Constant)
                return null;
            moves.AddRange(Enumerable.Range(0, cells).SelectMany(cell => model.Migration!.Row(cell).Select(link => (k * cells + cell, k * cells + link.Cell, link.Weight * model.Constants.At(scale, cell)))));
        }

        return new StateElimination(start.Length, moves, stop).Limit(start) is var limit && Array.TrueForAll(limit, double.IsFinite) ? limit : null;
    }

    private static double[]? Follow(FrozenModel frozen, Term[] rates, double[] start, bool[] isCounter, CancellationToken stop)
    {
        var ode = new ModelOde(new Dynamics(frozen.Model.WithRates(rates, frozen.Mobility), [.. start.Chunk(frozen.Cells)], Horizon), new Ode { RelativeTolerance = 1e-11 }, countsByCell: false);
        (var run, var stillness) = (new OdeRun(ode), new Stillness(1e-7, i => !isCounter[i / ode.Layout.Stride]));
        try
        {
            while (run.Step() && run.Solver.Steps < MostSteps)
            {
                stop.ThrowIfCancellationRequested();
                if (stillness.IsStill(run.Solver.Time, run.Solver.State))
                    return FrozenModel.Flatten(isCounter.Select((counts, k) => (counts ? frozen.Row(start, k) : ode.Layout.Row(run.Solver.State, k)).ToArray()));
            }
        }
        catch (ComputationException failure)
        {
            throw new NoAnswerException($"there is no disease-free state: without infection, {failure.Diagnostics[0].Message}");
        }

        return null;
    }
}
