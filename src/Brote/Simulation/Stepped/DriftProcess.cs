using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Stepped;

/// <summary>Euler's map and, with noise, the Euler-Maruyama steps of the chemical Langevin equation.</summary>
/// <remarks>
/// <list type="number">
/// <item>Each flow, and migration, moves rate × dt. With noise, it moves √(rate × dt) × a normal number more.</item>
/// <item>Flows that would drain their source come after the others, and share what those leave in it. The noise of migration comes last.</item>
/// <item>Noise is cut to what both ends hold, alike in both directions, so no compartment goes negative and the mean is kept.</item>
/// </list>
/// </remarks>
internal sealed class DriftProcess : SteppedProcess
{
    private const double Rounding = 1e-12;

    private readonly ProgramPlan plan;
    private readonly Destinations? destinations;
    private readonly bool isNoisy;
    private readonly int[] movers;

    public DriftProcess(RunTerms terms, Shape shape, StepGrid grid, bool isNoisy, int runsPerThread, int threads, int? width = null)
        : base(terms, shape, grid, runsPerThread, threads, width)
    {
        (this.isNoisy, Equations model) = (isNoisy, terms.Dynamics.Model);
        (Graph graph, Flow[] flows, bool[] drains) = (model.Graph, terms.Dynamics.Flows, terms.Dynamics.Drains);
        Term[] amounts = Array.ConvertAll(terms.Rates, rate => Length * rate.Max(graph.Zero)), next = [.. Block], leaving = [.. model.State.Select((x, k) => Length * terms.Mobility[k] * x)];
        terms.Switched.CopyTo(next, model.State.Length);
        void Apply(int flow, Term amount)
        {
            if (flows[flow].Source >= 0)
                next[flows[flow].Source] -= amount;
            foreach (int row in new[] { flows[flow].Target, terms.State.Length + flow }.Where(row => row >= 0))
                next[row] += amount;
        }

        Term[] normals = isNoisy ? Array.ConvertAll(flows, _ => graph.Variable("normal", Tier.State)) : [];
        void AddNoise(bool toDrains)
        {
            foreach ((int flow, Term normal) in normals.Index().Where(each => drains[each.Index] == toDrains))
            {
                Term room = new[] { flows[flow].Source, flows[flow].Target }.Where(end => end >= 0).Select(end => next[end]).Aggregate((a, b) => a.Min(b)).Max(graph.Zero);
                Apply(flow, (graph.Apply(Op.Sqrt, amounts[flow]) * normal).Min(room).Max(-room));
            }
        }

        for (int k = 0; k < leaving.Length && model.Migration is not null; k++)
            next[k] += graph.Couple(model.Migration.Transposed, leaving[k]) - model.Emigration * leaving[k];
        foreach (int flow in Enumerable.Range(0, flows.Length).Where(flow => !drains[flow]))
            Apply(flow, amounts[flow]);
        AddNoise(toDrains: false);
        foreach (IGrouping<int, int> rivals in Enumerable.Range(0, flows.Length).Where(flow => drains[flow]).GroupBy(flow => flows[flow].Source))
        {
            Term demand = graph.Sum(rivals.Select(flow => amounts[flow])), there = next[rivals.Key], share = (there.Max(graph.Zero) / demand).Min(graph.One);
            foreach (int flow in rivals)
                Apply(flow, amounts[flow] *= share);
            next[rivals.Key] = (there - demand).Max(there.Min(graph.Zero));
        }

        // A rate such as population − I can be below 0 by rounding alone.
        AddNoise(toDrains: true);
        Term valid = RunTerms.AreValid([.. terms.Watched.Select(value => value + Rounding * graph.Sum(model.State))], graph);
        for (int k = 0; k < leaving.Length; k++)
            (valid, next[k]) = ((-Rounding * model.State[k]).AtMost(next[k]).Choose(valid, graph.Zero), next[k].Max(graph.Zero));

        movers = [.. Enumerable.Range(0, leaving.Length).Where(k => isNoisy && !leaving[k].IsZero)];
        destinations = movers.Length > 0 ? new Destinations(model.Migration!) : null;
        plan = Compile(normals, next, [valid, .. movers.Select(k => leaving[k])]);
    }

    public override bool CountsWholePeople => false;

    /// <summary>Finds a step that works, once this one has been found too long. Null in those trials.</summary>
    public Func<string?>? FindShorterStep { get; init; }

    public override IStepRule NewRule(ArraySegment<double> keys) => new Rule(this, keys);

    public override BroteException Explain(double time, int cell, int? run) => new InputException(Code.InvalidStep, StepGrid.Place,
        $"dt = {Wording.Number(Grid.Step)} is too long: at time {Wording.Number(time)} the flows take more from a compartment than it holds{Terms.Dynamics.Model.Cells.In(cell)}; "
        + (FindShorterStep?.Invoke() is { } shorter ? $"use --dt {shorter}" : "use --method ode, as far shorter steps fail too"));

    private sealed class Rule(DriftProcess process, ArraySegment<double> keys) : IStepRule
    {
        private readonly CellProgram program = new(process.plan);
        private readonly CellLayout layout = process.Layout;
        private readonly Samplers? samplers = process.isNoisy ? Samplers.OfWidth(process.Layout.Width) : null;
        private readonly ArraySegment<double> normals = Simd.Allocate((process.Terms.Rates.Length + 1) * process.Layout.Stride);
        private readonly double[] linkKeys = new double[process.Layout.Stride];
        private readonly int[] senders = new int[process.Layout.Cells];

        public void EnterEpoch(Evaluator values) => program.Prepare(values);

        public int Step(double time, double length, ulong label, ReadOnlySpan<double> before, Span<double> after)
        {
            int flows = process.Terms.Rates.Length;
            for (int flow = 0; flow < flows; flow++)
                samplers?.Normal(keys, CounterRandom.Branch(label, flow), layout.Row(normals.AsSpan(), flow));
            process.Run(program, time, length, before, normals, after);
            if (Spans.Sum(program.Kept(0)) < layout.Cells)
                return program.Kept(0).IndexOf(0);

            for (int k = 0; k < process.movers.Length; k++)
                Shake(layout.Row(after, process.movers[k]), program.Kept(1 + k), CounterRandom.Branch(label, flows + k));
            return -1;
        }

        /// <summary>Adds the noise of every cell's first link, then of every cell's second, and so on.</summary>
        private void Shake(Span<double> compartment, ReadOnlySpan<double> leaving, ulong label)
        {
            (Destinations links, int copies, int count) = (process.destinations!, layout.Copies, layout.Cells);
            for (int lane = 0; lane < count; lane++)
                senders[lane] = lane;
            for (int round = 0; count > 0; round++)
            {
                int kept = 0;
                foreach (int lane in senders.AsSpan(0, count))
                {
                    if (leaving[lane] > 0 && links.First(lane / copies) + round < links.First(lane / copies + 1))
                        (senders[kept], linkKeys[kept++]) = (lane, keys[lane]);
                }

                samplers!.Normal(linkKeys, CounterRandom.Branch(label, round), normals.AsSpan(0, count = kept));
                for (int k = 0; k < count; k++)
                {
                    int from = senders[k], link = links.First(from / copies) + round, to = links.Targets[link] * copies + from % copies;
                    double room = Math.Min(compartment[from], compartment[to]), noise = Math.Clamp(Math.Sqrt(links.Rates[link] * leaving[from]) * normals[k], -room, room);
                    (compartment[from], compartment[to]) = (compartment[from] - noise, compartment[to] + noise);
                }
            }
        }
    }
}
