using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Stochastic;

/// <summary>Something that can happen to one person.</summary>
/// <param name="Rate">Its rate.</param>
/// <param name="Most">That rate's bound over the epoch.</param>
/// <param name="From">The entry of the state that loses the person, counted by compartment and then by cell, or −1.</param>
/// <param name="To">The entry that gains the person, or −1.</param>
/// <param name="Flow">The number of its flow, or −1 for migration.</param>
/// <param name="Cell">Where it happens.</param>
internal sealed record Event(Term Rate, Term Most, int From, int To, int Flow, int Cell);

/// <summary>What the methods that go event by event share: the rates, their bounds, and the epochs cut to suit.</summary>
/// <remarks>
/// Where rates change smoothly in time, events are proposed at a rate that bounds them over the epoch, and kept in
/// proportion to their true rate. That is exact for any epochs; they are cut short only to keep the bounds close.
/// </remarks>
internal sealed class Events
{
    private const int MostWindows = 4096, CellsSampled = 4;

    private readonly Lazy<List<Evaluator>> epochs;

    /// <param name="dynamics">The model, whose timeline this cuts.</param>
    /// <param name="grid">For the discrete-time chain, its steps.</param>
    /// <param name="switchesFirst">See <see cref="RunTerms"/>.</param>
    public Events(Dynamics dynamics, StepGrid? grid, bool switchesFirst)
    {
        (Terms, Grid, Timeline timeline, Term time) = (new RunTerms(dynamics, switchesFirst), grid, dynamics.Timeline, dynamics.Model.Time);
        if (Array.Find(dynamics.Triggers, trigger => trigger.Next.Variables().Contains(time)) is { } timed)
            throw new InputException(Code.MethodDoesNotApply, timed.Place, "this condition compares the state with something that changes smoothly in time, so it could switch between two events; use --method binomial or ode");

        Departures = [.. dynamics.Model.State.Select((x, k) => Terms.Mobility[k] * x)];
        ChangesInTime = Walk.InOrder([.. Terms.Watched, .. Departures]).Contains(time);
        List<double> cuts = ChangesInTime ? Windows() : [];
        if (grid is not null)
        {
            // A step that an edge splits becomes two epochs, each of one shorter step.
            cuts = [.. cuts.Select(cut => grid[grid.Locate(cut).Index])];
            foreach ((long index, bool isOn) in Enumerable.Range(0, timeline.Count + 1).Select(edge => grid.Locate(timeline.Edge(edge))))
                cuts.AddRange(isOn ? [] : [grid[index], grid[index + 1]]);
        }

        timeline.Cut(cuts);
        epochs = new(() => [.. Enumerable.Range(0, Math.Max(1, timeline.Count)).Select(timeline.During)]);
    }

    public RunTerms Terms { get; }

    public Dynamics Dynamics => Terms.Dynamics;

    public StepGrid? Grid { get; }

    /// <summary>For each compartment, what multiplies the rates of migration.</summary>
    public Term[] Departures { get; }

    public bool ChangesInTime { get; }

    /// <summary>The length of the chain's steps in an epoch, or 0 in continuous time. An event is dated at the middle of its step.</summary>
    public double StepIn(int epoch) => Grid is null || epoch == Dynamics.Timeline.Count ? 0 : Math.Min(Grid.Step, Dynamics.Timeline.Edge(epoch + 1) - Dynamics.Timeline.Edge(epoch));

    /// <summary>The bounds of t, and of what is fixed within an epoch. Null for other terms.</summary>
    public Bounds? BoundsInEpoch(Term term) =>
        term == Dynamics.Model.Time ? new Bounds(Dynamics.Timeline.EpochStart, Dynamics.Timeline.EpochEnd, true)
        : term.Tier > Tier.Epoch ? null
        : new Bounds(term, term, term.Tier == Tier.Constant ? Spans.IsNonNegative(Dynamics.Model.Constants.Values(term)) : epochs.Value.Count < 200 && epochs.Value.TrueForAll(epoch => Spans.IsNonNegative(epoch.Values(term))));

    /// <summary>Writes out every event, cell by cell.</summary>
    /// <param name="others">More terms that the unrolling will be asked for.</param>
    public (Unrolling Unrolling, List<Event> List) Unroll(params Term[] others)
    {
        Term[] Most(Term[] rates) => !ChangesInTime ? rates
            : Array.ConvertAll(Bounds.Of(rates, term => BoundsInEpoch(term) ?? (term.Op == Op.Variable ? new Bounds(term, term, true) : null)), bounds => bounds.High);
        (Term[] mostRates, Term[] mostDepartures, int cells, List<Event> events) = (Most(Terms.Rates), Most(Departures), Dynamics.Model.Cells.Count, []);
        var unrolling = new Unrolling(Terms, [.. Terms.Watched, .. Terms.Switched, .. Departures, .. mostRates, .. mostDepartures, .. others]);

        Func<int, int, int> entry = Dynamics.Model.Cells.Entry;
        foreach ((int k, Flow flow) in Dynamics.Flows.Index())
        {
            for (int cell = 0; cell < cells; cell++)
                events.Add(new Event(unrolling.In(Terms.Rates[k], cell), unrolling.In(mostRates[k], cell), entry(flow.Source, cell), entry(flow.Target, cell), k, cell));
        }

        foreach ((int k, Term departure) in Departures.Index().Where(pair => !pair.Item.IsZero))
        {
            for (int cell = 0; cell < cells; cell++)
            {
                foreach ((int to, double rate) in Dynamics.Model.Migration!.Row(cell))
                    events.Add(new Event(rate * unrolling.In(departure, cell), rate * unrolling.In(mostDepartures[k], cell), entry(k, cell), entry(k, to), -1, cell));
            }
        }

        return (unrolling, events.FindAll(happening => !happening.Rate.IsZero));
    }

    /// <summary>The error for a run that has met a rate which is invalid, or too high for the chain's step, before the epoch's end.</summary>
    public BroteException Diagnose(int epoch, double from, Func<int, int, double> state, int run)
    {
        const int Looks = 256;
        (Timeline timeline, Equations model) = (Dynamics.Timeline, Dynamics.Model);
        from = Math.Max(from, timeline.Edge(epoch));
        for (int look = 0; look < (ChangesInTime ? Looks : 1); look++)
        {
            double time = from + (timeline.Edge(epoch + 1) - from) * look / Looks;
            if (Terms.FindInvalid(epoch, time, state, run) is { } invalid)
                return invalid;

            Evaluator values = Terms.At(epoch, time, state);
            double total = Terms.Rates.Sum(rate => values.PerCell(rate).Sum()) + Departures.Sum(term => values.PerCell(term).Zip(values.PerCell(model.Emigration), (a, b) => a * b).Sum());
            if (total * StepIn(epoch) > 1)
            {
                return new InputException(Code.InvalidStep, StepGrid.Place, $"dt = {Wording.Number(Grid!.Step)} is too long for dtmc: at time {Wording.Number(time)} of run {run} events come at {Wording.Number(total)} a day, "
                    + $"which allows at most {Wording.RoundedDown(1 / total)}, and later states may allow less; try --dt {Grid.Fitting(0.25 / total).Text}, or use --method ssa");
            }
        }

        return Terms.Overflow(from, run);
    }

    /// <summary>Halves the epochs until, in a few cells, no function of time moves much within one.</summary>
    private List<double> Windows()
    {
        (Timeline timeline, Equations model) = (Dynamics.Timeline, Dynamics.Model);
        List<Term> forcings = Walk.Outermost([.. Dynamics.Rates, .. Dynamics.Mobility], term => term.Tier < Tier.Time || (term.Tier == Tier.Time && new TimeFunction(term, model.Time).IsLocal))
            .FindAll(term => term.Tier == Tier.Time);
        List<double> cuts = [];
        for ((int epoch, double start) = (0, 0); epoch < timeline.Count;)
        {
            // The stretches that are halved end on days 32, 64, 128 and so on, so that a longer run starts as a shorter one does.
            (double end, double first, double last, Evaluator values) = (Math.Max(32, 2 * start), timeline.Edge(epoch), timeline.Edge(epoch + 1), timeline.During(epoch));
            List<(TimeFunction Function, double Size)> watched = [];
            foreach ((Term term, int sample) in forcings.SelectMany(term => Enumerable.Range(0, term.IsUniform ? 1 : CellsSampled).Select(sample => (term, sample))))
            {
                var function = new TimeFunction(term, model.Time);
                function.Fix(values, sample * model.Cells.Count / CellsSampled);
                watched.Add((function, Enumerable.Range(0, 33).Select(k => Math.Abs(function.At(start + (end - start) * k / 32.1))).Where(double.IsFinite).DefaultIfEmpty().Max()));
            }

            Queue<(double From, double To)> pending = new([(start, end)]);
            for (int most = cuts.Count + MostWindows; cuts.Count < most && pending.TryDequeue(out (double From, double To) window);)
            {
                if (window.To <= first || window.From >= last || window.To - window.From < 1e-7 * (end - start)
                    || watched.TrueForAll(each => each.Function.Over(window.From, window.To) is var range && range.High - range.Low <= 0.3 * range.Abs().Low + 0.05 * each.Size + 1e-12))
                {
                    continue;
                }

                cuts.Add((window.From + window.To) / 2);
                pending.Enqueue((window.From, cuts[^1]));
                pending.Enqueue((cuts[^1], window.To));
            }

            cuts.Add(end);
            (epoch, start) = (last <= end ? epoch + 1 : epoch, end <= last ? end : start);
        }

        return cuts;
    }
}
