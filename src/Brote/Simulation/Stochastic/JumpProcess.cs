using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Stochastic;

/// <summary>One whole event of Gillespie's direct method, compiled for a vector of runs, with no branch.</summary>
/// <remarks>
/// The kernel reads a block of rows (each compartment in each cell, each flow's count, and the time) and writes the block
/// after the next event. Its other inputs are the logarithm of one uniform number, a second one, and the epoch's values.
/// <list type="number">
/// <item>Sum the rates, keeping the running sums.</item>
/// <item>Advance time by −log / total; or make it NaN, if a rate is negative or not finite.</item>
/// <item>Compare uniform × total with each running sum. The difference of two neighbouring answers is 1 for the event that happens.</item>
/// </list>
/// </remarks>
internal sealed class JumpProcess : IRunner
{
    /// <summary>Every rate is computed at every event, so a larger model would be too slow to be of use.</summary>
    private const int MostTerms = 60_000;

    // Four vectors at once hide each one's latency; a long kernel has enough to do with one.
    private const int VectorsAtOnce = 4, LongKernel = 400;
    private const int MostBufferedValues = 16_000_000;

    private readonly Term[] watched;

    /// <param name="model">The model.</param>
    /// <param name="options">What to record.</param>
    /// <param name="runs">How many runs there will be, so as not to compute lanes that would stay empty.</param>
    /// <param name="width">The vector width, if not the processor's.</param>
    public JumpProcess(Model model, SimulationOptions options, int runs, int? width = null)
    {
        Equations equations = model.Bind();
        (Dynamics, Shape) = (new Dynamics(equations, WholePeople.Start(equations, options.Warn), model.End), new Shape(model, options.Total));
        Term zero = equations.Graph.Zero;
        watched =
        [
            .. Dynamics.Rates.Select((rate, k) => Dynamics.Drains[k] ? zero.Below(equations.State[Dynamics.Flows[k].Source]).Choose(rate, zero) : rate),
            .. Dynamics.Guards.Select(guard => guard.Value),
        ];
        Term[] departures = [.. equations.State.Select((x, k) => Dynamics.Mobility[k] * x)], roots = [.. watched, .. departures];
        long size = Unrolling.Size(roots, model.Cells.Count) + 6 * ((long)Dynamics.Flows.Length * model.Cells.Count + departures.Count(term => !term.IsZero) * (equations.Migration?.Entries ?? 0));
        CheckApplies(roots, size);

        var unrolling = new Unrolling(Dynamics, roots);
        Graph graph = unrolling.Graph;
        Term[] block = [.. unrolling.State, .. Enumerable.Range(0, Dynamics.Flows.Length * Shape.Cells + 1).Select(_ => graph.Variable("count or time", Tier.State))];
        Term log = graph.Variable("log", Tier.State), uniform = graph.Variable("uniform", Tier.State);
        (Rows, EpochValues) = (block.Length, unrolling.EpochValues);

        int perThread = (runs - 1) / options.Threads + 1, room = Math.Max(1, MostBufferedValues / Shape.RunLength / options.Threads);
        int lanes = Math.Min(Math.Min(perThread, room), (width ?? Simd.Width) * (size < LongKernel ? VectorsAtOnce : 1));
        Layout = new CellLayout(lanes, width ?? Math.Max(2, CellLayout.For(lanes).Width));
        Dictionary<Term, Slot> inputs = new(Layout.Inputs(Bank.State, block).Concat(Layout.Inputs(Bank.Direction, [log, uniform, .. unrolling.EpochVariables])));
        Plan = new ProgramPlan(Layout, inputs, Layout.Outputs(AfterEvent(unrolling, [.. Events(unrolling, departures)], block, log, uniform)), []);
    }

    public Dynamics Dynamics { get; }

    public Shape Shape { get; }

    /// <summary>The lanes of one thread.</summary>
    public CellLayout Layout { get; }

    public ProgramPlan Plan { get; }

    /// <summary>The rows of a block. The last is the time.</summary>
    public int Rows { get; }

    /// <summary>For each input after the two random numbers, its value in each epoch.</summary>
    public IReadOnlyList<double[]> EpochValues { get; }

    public IWorker NewWorker() => new JumpLanes(this);

    /// <summary>Finds out which rate made a lane's time NaN.</summary>
    /// <param name="state">By compartment and cell.</param>
    /// <param name="epoch">The lane's epoch.</param>
    /// <param name="time">Its time.</param>
    /// <param name="run">Its run, from 1.</param>
    public ComputationException Diagnose(double[][] state, int epoch, double time, int run)
    {
        Evaluator values = Dynamics.Timeline.During(epoch);
        for (int k = 0; k < state.Length; k++)
            values.With(Dynamics.Model.State[k], state[k]);

        for (int index = 0; index < watched.Length; index++)
        {
            if (Array.FindIndex(values.Values(watched[index]), value => !(value >= 0 && double.IsFinite(value))) is >= 0 and int cell)
                return Dynamics.Invalid(index, values.At(watched[index], cell), cell, time, k => state[k][cell], run);
        }

        return new ComputationException(Code.InvalidRate, Dynamics.Model.Draft.Origin, $"the rates add up to more than a number can hold at time {Wording.Number(time)} of run {run}; look for growth without bound");
    }

    /// <summary>Whether a term is never negative, given that the variables of the state are not.</summary>
    private static bool[] AreNeverNegative(IReadOnlyList<Term> terms, Unrolling unrolling) => Walk.Fold<bool>(terms, (term, operands) => term.Op switch
    {
        Op.Constant => term.Value >= 0,
        Op.Variable => unrolling.EpochVariables.IndexOf(term) is var k && (k < 0 || unrolling.EpochValues[k].Min() >= 0),
        Op.Add or Op.Multiply or Op.Divide or Op.Min => operands[0] && operands[1],
        Op.Max => operands[0] || operands[1],
        Op.If => operands[1] && operands[2],
        Op.Power => operands[0],
        _ => term.IsComparison || term.Op is Op.Exp or Op.Sqrt or Op.Abs,
    });

    private void CheckApplies(Term[] roots, long size)
    {
        Equations model = Dynamics.Model;
        if (Array.FindIndex(roots, root => root.Variables().Contains(model.Time)) is >= 0 and int timed)
        {
            (Place place, string what) = timed < Dynamics.Flows.Length ? (Dynamics.Flows[timed].Place, $"the rate of {Wording.Quote(Dynamics.Flows[timed].Name)}") : (model.Draft.Origin, "mobility");
            throw new InputException(Code.MethodDoesNotApply, place, $"{what} changes smoothly with t, and ssa takes only rates that change in steps; use --method ode, or interventions or a step series");
        }

        if (size > MostTerms)
        {
            throw new InputException(Code.MethodDoesNotApply, model.Draft.Origin, $"{Wording.Count(model.Cells.Count, "cell")} and their links take about {size:#,0} operations at each event, "
                + $"over ssa's limit of {MostTerms:#,0}; use --method ode, or fewer patches");
        }
    }

    private IEnumerable<Event> Events(Unrolling unrolling, Term[] departures)
    {
        int cells = Dynamics.Model.Cells.Count, firstCount = unrolling.State.Count;
        for (int k = 0; k < Dynamics.Flows.Length; k++)
        {
            Flow flow = Dynamics.Flows[k];
            for (int cell = 0; cell < cells; cell++)
                yield return new Event(unrolling.In(watched[k], cell), Row(flow.Source, cell), Row(flow.Target, cell), firstCount + (Shape.IsTotal ? k : k * cells + cell));
        }

        for (int k = 0; k < departures.Length; k++)
        {
            for (int cell = 0; cell < cells && !departures[k].IsZero; cell++)
            {
                foreach ((int to, double rate) in Dynamics.Model.Migration!.Row(cell))
                    yield return new Event(rate * unrolling.In(departures[k], cell), Row(k, cell), Row(k, to), -1);
            }
        }

        int Row(int compartment, int cell) => compartment < 0 ? -1 : compartment * cells + cell;
    }

    private Term[] AfterEvent(Unrolling unrolling, List<Event> events, Term[] block, Term log, Term uniform)
    {
        Graph graph = unrolling.Graph;
        events.RemoveAll(happening => happening.Rate.IsZero);
        Term total = graph.Zero;
        Term[] sums = [.. events.Select(happening => total += happening.Rate)], next = [.. block];
        Term point = uniform * total, earlier = graph.Zero;
        for (int k = 0; k < events.Count; k++)
        {
            Term reached = k == events.Count - 1 ? graph.One : point.Below(sums[k]), happens = reached - earlier;
            (earlier, (_, int from, int to, int count)) = (reached, events[k]);
            if (from >= 0)
                next[from] -= happens;
            foreach (int row in ((int[])[to, count]).Where(row => row >= 0))
                next[row] += happens;
        }

        List<Term> signed = [.. events.Select(happening => happening.Rate)];
        foreach (Term guard in watched[Dynamics.Flows.Length..])
            signed.AddRange(Enumerable.Range(0, Dynamics.Model.Cells.Count).Select(cell => unrolling.In(guard, cell)));
        bool[] safe = AreNeverNegative(signed, unrolling);
        Term valid = signed.Where((_, k) => !safe[k]).Aggregate(total.Below(graph.Constant(double.PositiveInfinity)), (all, rate) => graph.Zero.AtMost(rate).Choose(all, graph.Zero));

        // The absolute value keeps a total of −0 from sending time backwards.
        next[^1] = valid.Choose(block[^1] - log / graph.Apply(Op.Abs, total), graph.Constant(double.NaN));
        return next;
    }

    /// <summary>Something that can happen: its rate, the rows that lose and gain a person, and the row that counts it. −1 is none.</summary>
    private sealed record Event(Term Rate, int From, int To, int Count);
}
