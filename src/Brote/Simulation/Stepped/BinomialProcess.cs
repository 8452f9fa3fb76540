using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Stepped;

/// <summary>The binomial chain.</summary>
/// <remarks>
/// <list type="number">
/// <item>From the state at the step's start, each person leaves their compartment with the chance 1 − exp(−dt × their total rate).</item>
/// <item>The leavers are shared among the ways out by one binomial after another, which is a multinomial. Migration is the last way.</item>
/// <item>A flow with no source is Poisson.</item>
/// <item>All of these take effect together, so no one moves twice in a step.</item>
/// </list>
/// </remarks>
internal sealed class BinomialProcess : SteppedProcess
{
    /// <summary>Doubles count no further than about this.</summary>
    private const double MostPeople = 4e15;

    private readonly ProgramPlan chances, update;
    private readonly Destinations? destinations;

    // Each compartment's ways out, as rows of the amounts: its flows and then its migration. Births are those of compartment −1.
    private readonly (int Source, int[] Ways)[] exits;

    public BinomialProcess(RunTerms terms, Shape shape, StepGrid grid, int runsPerThread, int threads, int? width = null)
        : base(terms, shape, grid, runsPerThread, threads, width)
    {
        Equations model = terms.Dynamics.Model;
        (Graph graph, Flow[] flows) = (model.Graph, terms.Dynamics.Flows);
        int[] movers = [.. Enumerable.Range(0, model.State.Length).Where(k => !terms.Mobility[k].IsZero)], sources = [.. flows.Select(flow => flow.Source), .. movers];
        Term[] perPerson = [.. flows.Select((flow, k) => flow.Source < 0 ? terms.Rates[k] : PerPerson(terms.Rates[k], model.State[flow.Source])), .. movers.Select(k => terms.Mobility[k] * model.Emigration)];
        exits = [.. Enumerable.Range(0, sources.Length).GroupBy(way => sources[way]).Select(ways => (ways.Key, ways.ToArray()))];
        destinations = movers.Length > 0 ? new Destinations(model.Migration!) : null;

        // The chance in the row of a compartment's last way is that of leaving at all; in the others, the way's share of those not yet placed.
        Term[] rows = [.. perPerson.Select(rate => 1 / Samplers.Endless * (Length * rate))];
        foreach ((_, int[] ways) in exits.Where(exit => exit.Source >= 0))
        {
            Term rest = perPerson[ways[^1]];
            foreach (int way in ways[..^1].Reverse())
                rows[way] = perPerson[way] / (rest += perPerson[way]);
            rows[ways[^1]] = ChanceWithin(Length * rest);
        }

        Term valid = RunTerms.AreValid(terms.Watched, graph);
        if (flows.Any(flow => flow.Source < 0))
            valid *= (graph.Sum(model.State) + Length * graph.Sum(terms.Rates.Where((_, k) => flows[k].Source < 0))).Below(graph.Constant(MostPeople));
        chances = Compile([], [], [.. rows, valid]);

        Term[] amounts = Array.ConvertAll(sources, _ => graph.Variable("amount", Tier.State)), next = [.. Block];
        terms.Switched.CopyTo(next, model.State.Length);
        for (int way = 0; way < sources.Length; way++)
        {
            if (sources[way] >= 0)
                next[sources[way]] -= amounts[way];
            foreach (int row in way >= flows.Length ? [] : new[] { flows[way].Target, terms.State.Length + way }.Where(row => row >= 0))
                next[row] += amounts[way];
        }

        update = Compile(amounts, next, []);
    }

    public override bool CountsWholePeople => true;

    public override IStepRule NewRule(ArraySegment<double> keys) => new Rule(this, keys);

    /// <summary>The rate divided by its source, by taking that factor out where it shows, so that what is left may be computed once for all lanes.</summary>
    private static Term PerPerson(Term rate, Term source)
    {
        Term? Without(Term term, int depth) => term == source ? term.Graph.One : depth > 20 ? null : term switch
        {
            { Op: Op.Multiply, Operands: [var a, var b] } => Without(a, depth + 1) is { } left ? left * b : Without(b, depth + 1) is { } right ? a * right : null,
            { Op: Op.Divide, Operands: [var a, { IsConstant: true } b] } => Without(a, depth + 1) is { } above ? above / b : null,
            _ => null,
        };
        return Without(rate, 0) is { Tier: < Tier.State } common ? common : rate / source;
    }

    /// <summary>1 − exp(−x), by its series where the subtraction would lose digits.</summary>
    private static Term ChanceWithin(Term x) =>
        x.Below(x.Graph.Constant(0.004)).Choose(x * (1 - 0.5 * x * (1 - 1.0 / 3 * x * (1 - 0.25 * x * (1 - 0.2 * x)))), 1 - x.Graph.Apply(Op.Exp, -x));

    private sealed class Rule : IStepRule
    {
        private readonly BinomialProcess process;
        private readonly CellProgram chances, update;
        private readonly Samplers samplers;
        private readonly Migrants? migrants;
        private readonly ArraySegment<double> keys, amounts;
        private readonly double[] endless;
        private readonly int stride, ways, lanes;

        public Rule(BinomialProcess process, ArraySegment<double> keys)
        {
            (this.process, this.keys, stride, lanes, ways) = (process, keys, process.Layout.Stride, process.Layout.Cells, process.exits.Sum(exit => exit.Ways.Length));
            (chances, update, samplers) = (new CellProgram(process.chances), new CellProgram(process.update), Samplers.OfWidth(process.Layout.Width));
            (amounts, endless) = (Simd.Allocate(ways * stride), Spans.Filled(stride, Samplers.Endless));
            migrants = process.destinations is null ? null : new Migrants(process.destinations, process.Layout, samplers, keys);
        }

        public void EnterEpoch(Evaluator values)
        {
            chances.Prepare(values);
            update.Prepare(values);
        }

        public int Step(double time, double length, ulong label, ReadOnlySpan<double> before, Span<double> after)
        {
            process.Run(chances, time, length, before);
            if (Spans.Sum(chances.Kept(ways)) < lanes)
                return chances.Kept(ways).IndexOf(0);

            foreach ((int source, int[] exits) in process.exits)
            {
                Span<double> rest = amounts.AsSpan(exits[^1] * stride, stride);
                Draw(source < 0 ? endless : before.Slice(source * stride, stride), exits[^1], label);
                foreach (int way in exits.AsSpan(..^1))
                {
                    Draw(source < 0 ? endless : rest, way, label);
                    if (source >= 0)
                        Spans.AddScaled(rest[..lanes], -1, amounts.AsSpan(way * stride));
                }
            }

            process.Run(update, time, length, before, amounts, after);
            foreach ((int source, int[] exits) in migrants is null ? [] : process.exits)
            {
                if (exits[^1] >= process.Terms.Rates.Length)
                    migrants!.Place(amounts.AsSpan(exits[^1] * stride, lanes), after.Slice(source * stride, lanes), CounterRandom.Branch(label, ways + source));
            }

            return -1;
        }

        private void Draw(ReadOnlySpan<double> trials, int way, ulong label) =>
            samplers.Binomial(trials, chances.KeptVectors(way), keys, CounterRandom.Branch(label, way), amounts.AsSpan(way * stride, lanes));
    }
}
