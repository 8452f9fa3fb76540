using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Stochastic;

/// <summary>One whole event of Gillespie's direct method, or of the discrete-time chain, compiled for a vector of runs, with no branch.</summary>
/// <remarks>
/// The kernel reads a block of rows (each compartment and trigger in each cell, each flow's count, and the time) and writes the
/// block after the next event. Its other inputs are the logarithm of one uniform number, a second one, and the epoch's values.
/// <list type="number">
/// <item>Switch the triggers, and sum the rates or, if they change in time, their bounds.</item>
/// <item>Advance time by an exponential wait, or a geometric number of steps; or make it NaN, if a rate is invalid.</item>
/// <item>Compare uniform × that sum with each running sum of the rates. The difference of two neighbouring answers is 1 for the event that happens, if any does.</item>
/// </list>
/// </remarks>
internal sealed class JumpProcess : IRunner
{
    // Four vectors at once hide each one's latency; a long kernel has enough to do with one.
    private const int VectorsAtOnce = 4, LongKernel = 400;
    private const int MostBufferedValues = 16_000_000;

    private readonly Unrolling unrolling;
    private readonly List<Event> list;
    private readonly Term step;

    /// <param name="events">The model, with its triggers switched first.</param>
    /// <param name="shape">What to record.</param>
    /// <param name="runsPerThread">How many runs there will be, so as not to compute lanes that would stay empty.</param>
    /// <param name="threads">How many threads will each hold their lanes' results.</param>
    /// <param name="width">The vector width, if not the processor's.</param>
    public JumpProcess(Events events, Shape shape, int runsPerThread, int threads, int? width = null)
    {
        (Events, Shape, Timeline timeline) = (events, shape, events.Dynamics.Timeline);
        step = events.Grid is null ? Dynamics.Model.Graph.Zero : (timeline.EpochEnd - timeline.EpochStart).Min(Dynamics.Model.Graph.Constant(events.Grid.Step));
        (unrolling, list) = events.ChangesInTime ? events.Unroll(step, timeline.EpochEnd) : events.Unroll(step);

        Graph graph = unrolling.Graph;
        Term[] block = [.. unrolling.State, .. Enumerable.Range(0, Dynamics.Flows.Length * Shape.Cells + 1).Select(_ => graph.Variable("count or time", Tier.State))];
        Term log = graph.Variable("log", Tier.State), uniform = graph.Variable("uniform", Tier.State);
        Rows = block.Length;

        int lanes = Math.Min(Math.Min(runsPerThread, Math.Max(1, MostBufferedValues / Shape.RunLength / threads)), (width ?? Simd.Width) * (Size(Dynamics) < LongKernel ? VectorsAtOnce : 1));
        Layout = new CellLayout(lanes, width ?? Math.Max(2, CellLayout.For(lanes).Width));
        Dictionary<Term, Slot> inputs = new(Layout.Inputs(Bank.State, block).Concat(Layout.Inputs(Bank.Direction, [log, uniform, .. unrolling.EpochVariables])));
        Plan = new ProgramPlan(Layout, inputs, Layout.Outputs(AfterEvent(block, log, uniform)), []);
    }

    public Events Events { get; }

    public Dynamics Dynamics => Events.Dynamics;

    public Shape Shape { get; }

    public bool CountsWholePeople => true;

    /// <summary>The lanes of one thread.</summary>
    public CellLayout Layout { get; }

    public ProgramPlan Plan { get; }

    /// <summary>The rows of a block. The last is the time.</summary>
    public int Rows { get; }

    /// <summary>For each input after the two random numbers, its value in each epoch.</summary>
    public IReadOnlyList<double[]> EpochValues => unrolling.EpochValues;

    /// <summary>About how many operations an event takes, since every rate is computed at each.</summary>
    public static long Size(Dynamics dynamics)
    {
        Equations model = dynamics.Model;
        long links = dynamics.Mobility.Count(scale => !scale.IsZero) * (model.Migration?.Entries ?? 0);
        return Unrolling.Size([.. dynamics.Rates, .. dynamics.Mobility], model.Cells.Count) + 6 * ((long)dynamics.Flows.Length * model.Cells.Count + links);
    }

    public IWorker NewWorker() => new JumpLanes(this);

    private Term[] AfterEvent(Term[] block, Term log, Term uniform)
    {
        (Graph graph, List<Event> events, int cells) = (unrolling.Graph, list, Dynamics.Model.Cells.Count);
        Term total = graph.Zero, length = unrolling.In(step, 0);
        Term[] sums = [.. events.Select(happening => total += happening.Rate)], next = [.. block];

        // The absolute value keeps a total of −0 from sending time backwards.
        Term most = graph.Apply(Op.Abs, Events.ChangesInTime ? graph.Sum(events.Select(happening => happening.Most.Max(graph.Zero))) : total);
        Term chance = (most * length).Min(graph.One), time = length.IsZero ? block[^1] - log / most : block[^1] + length * Steps(log, chance);
        Term point = uniform * (length.IsZero ? most : chance / length), earlier = graph.Zero;
        for (int k = 0; k < events.Count; k++)
        {
            Term reached = k == events.Count - 1 && !Events.ChangesInTime && length.IsZero ? graph.One : point.Below(sums[k]), happens = reached - earlier;
            (earlier, (_, _, int from, int to, int flow, int cell)) = (reached, events[k]);
            int count = flow < 0 ? -1 : unrolling.State.Count + (Shape.IsTotal ? flow : flow * cells + cell);
            if (from >= 0)
                next[from] -= happens;
            foreach (int row in ((int[])[to, count]).Where(row => row >= 0))
                next[row] += happens;
        }

        for (int k = 0; k < Events.Terms.Switched.Length * cells; k++)
            next[Dynamics.Start.Length * cells + k] = unrolling.In(Events.Terms.Switched[k / cells], k % cells);

        Term valid = NoneNegative([.. events.Select(happening => happening.Rate), .. Events.Terms.Watched[Dynamics.Flows.Length..].SelectMany(guard => Enumerable.Range(0, cells).Select(cell => unrolling.In(guard, cell)))],
            length.IsZero ? total.Below(graph.Constant(double.PositiveInfinity)) : (total * length).AtMost(graph.Constant(1 + 1e-12)));
        if (!Events.ChangesInTime)
            return [.. next[..^1], valid.Choose(time, graph.Constant(double.NaN))];

        // Past the epoch's end the event is undone, and the rates there mean nothing.
        Term end = unrolling.In(Dynamics.Timeline.EpochEnd, 0);
        valid = NoneNegative([.. events.Select(happening => happening.Most)], most.Below(graph.Constant(double.PositiveInfinity))) * time.Below(end).Choose(valid, graph.One);
        return Walk.Substitute([.. next[..^1], valid.Choose(time, graph.Constant(double.NaN))], new Dictionary<Term, Term> { [unrolling.Time] = time.Min(end) - 0.5 * length });
    }

    /// <summary>The steps up to and with the first in which something with this chance happens: 1 + ⌊ln u / ln(1 − chance)⌋.</summary>
    private static Term Steps(Term log, Term chance)
    {
        Graph graph = log.Graph;
        Term rest = 1 - chance, decay = rest.Below(graph.One).Choose(graph.Apply(Op.Log, rest) * (chance / (rest - graph.One)), chance), rounder = graph.Constant(1L << 52);
        return (graph.Constant(0.5) - log / graph.Apply(Op.Abs, decay) + rounder - rounder).Max(graph.One);
    }

    /// <summary><paramref name="otherwise"/>, or 0 if one of these is negative. Those that cannot be are not tested.</summary>
    private Term NoneNegative(Term[] values, Term otherwise)
    {
        Dictionary<Term, bool> inputs = unrolling.EpochVariables.Zip(EpochValues.Select(each => each.Min() >= 0)).ToDictionary();
        Bounds[] signs = Bounds.Of(values, term => term.Op == Op.Variable ? new Bounds(term, term, inputs.GetValueOrDefault(term, true)) : null);
        return values.Where((_, k) => !signs[k].IsNonNegative).Aggregate(otherwise, (all, value) => all.Graph.Zero.AtMost(value).Choose(all, all.Graph.Zero));
    }
}
