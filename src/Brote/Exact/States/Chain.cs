using Brote.Expressions;
using Brote.Models;
using Brote.Simulation.Stochastic;

namespace Brote.Exact.States;

/// <summary>A way out of a state: how it changes the coordinates, its rate, and that rate's bound over the epoch.</summary>
internal sealed record Jump(int[] Shift, Term Rate, Term Most);

/// <summary>The smallest Markov chain that answers a question: the tallies asked for, the events that change them, what those events read, and so on.</summary>
internal sealed class Chain
{
    private readonly Dictionary<Term, int> entries;
    private readonly Dictionary<int, Tally> read = [];
    private readonly Tally? stop;

    /// <param name="horizon">The model.</param>
    /// <param name="asked">What must be known in each state.</param>
    /// <param name="stop">One of those. Once it is not 0, nothing more happens.</param>
    /// <param name="keepsEveryEvent">Events that change no tally count too, in the rate of leaving a state.</param>
    public Chain(Horizon horizon, IReadOnlyList<Tally> asked, Tally? stop = null, bool keepsEveryEvent = false)
    {
        (Horizon, this.stop, Unrolling unrolling, int cells) = (horizon, stop, horizon.Unrolling, horizon.Model.Cells.Count);
        entries = unrolling.State.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        Term running = stop is null ? unrolling.Graph.One : unrolling.Graph.Sum(stop.Entries.Select(entry => unrolling.State[entry])).AtMost(unrolling.Graph.Zero);
        Guards = [.. horizon.Events.Terms.Watched.Index().Skip(horizon.Dynamics.Flows.Length).SelectMany(guard => Enumerable.Range(0, cells).Select(cell => (guard.Index, cell, unrolling.In(guard.Item, cell))))];
        Read([running, .. Guards.Select(guard => guard.Value), .. horizon.Switches.SelectMany(each => new[] { each.Next, unrolling.State[each.Entry] })]);

        List<(int From, int To)> steps = [];
        foreach (Move move in horizon.Model.Moves)
            steps.AddRange(Enumerable.Range(0, cells).Where(cell => move.Weights[cell] != 0).Select(cell => (Horizon.Model.Cells.Entry(move.Source, cell), Horizon.Model.Cells.Entry(move.Target, cell))));
        Read(steps.Where(step => step.From >= 0).Select(step => unrolling.State[step.From]));

        for (int known = -1; known < read.Count;)
        {
            known = read.Count;
            Events = horizon.List.FindAll(happening => keepsEveryEvent || asked.Concat(read.Values).Any(tally => tally.Change(happening.From, happening.To) != 0));
            Read(Events.SelectMany(happening => new[] { happening.Rate, happening.Most }));
        }

        steps.AddRange([.. Events.Select(happening => (happening.From, happening.To)), .. horizon.Switches.Select(each => (-1, each.Entry))]);
        Axes = new Axes([.. read.OrderBy(pair => pair.Key).Select(pair => pair.Value), .. asked.Distinct()], steps, horizon.Start, horizon.Census);
        IsOpen = Events.Exists(happening => happening.From < 0);
        Inputs = [.. read.Select(pair => (pair.Key, Axes[pair.Value]))];

        IEnumerable<Jump> jumps = Events.Select(happening => new Jump(Axes.Shift(happening.From, happening.To), Only(running, happening.Rate), Only(running, happening.Most)));
        foreach ((int entry, Term next) in horizon.Switches)
        {
            (Term turnsOn, Term turnsOff) = (unrolling.State[entry].Below(next), next.Below(unrolling.State[entry]));
            (int Change, Term When)[] cases = [(0, 1 - turnsOn - turnsOff), (1, turnsOn), (-1, turnsOff)];
            jumps = jumps.SelectMany(jump => cases.Select(each => new Jump(Moved(jump.Shift, -1, entry, each.Change), Only(each.When, jump.Rate), Only(each.When, jump.Most))));
        }

        // Events with the same effect are one jump.
        Jumps = [.. jumps.GroupBy(jump => string.Join(',', jump.Shift))
            .Select(same => new Jump(same.First().Shift, unrolling.Graph.Sum(same.Select(jump => jump.Rate)), unrolling.Graph.Sum(same.Select(jump => jump.Most.Max(unrolling.Graph.Zero)))))];
        Kernel = new RateKernel(this, bounds: false);
    }

    public Horizon Horizon { get; }

    public Axes Axes { get; }

    /// <summary>The events that matter.</summary>
    public List<Event> Events { get; } = [];

    public Jump[] Jumps { get; }

    /// <summary>What must not be negative besides the rates, each with its place among the model's watched terms, and its cell.</summary>
    public (int Index, int Cell, Term Value)[] Guards { get; }

    /// <summary>The entries that are read, and how.</summary>
    public (int Entry, Reading Reading)[] Inputs { get; }

    /// <summary>True if people are born into it, so that its states may have no end.</summary>
    public bool IsOpen { get; }

    public RateKernel Kernel { get; }

    /// <summary>A kernel whose rates are more than 0 wherever a jump can happen during the epoch.</summary>
    public RateKernel BoundKernel => field ??= Horizon.Events.ChangesInTime ? new RateKernel(this, bounds: true) : Kernel;

    /// <summary>Whether states change at an edge: by a move, or as a trigger is settled before its conditions change.</summary>
    public bool JumpsAt(int edge) => Horizon.Timeline.MovesAt(edge).Any() || (edge > 0 && edge < Horizon.Timeline.Count
        && Walk.InOrder(Horizon.Switches.Select(each => each.Next)).Exists(term =>
            Horizon.Unrolling.EpochVariables.IndexOf(term) is >= 0 and int k && Horizon.Unrolling.EpochValues[k][edge] != Horizon.Unrolling.EpochValues[k][edge - 1]));

    /// <summary>What a state becomes at an edge, and with what chance.</summary>
    public List<(int[] Point, double Chance)> Across(int edge, int[] point)
    {
        List<(int[] Point, double Chance)> outcomes = [(point, 1)];
        if (edge > 0 && Horizon.Switches.Count > 0)
            outcomes[0] = (Horizon.Switches.Zip(Kernel.Switched(edge - 1, point)).Aggregate(point, (moved, each) => Moved(moved, -1, each.First.Entry, each.Second - Axes[read[each.First.Entry]].At(point))), 1);

        foreach (Move move in Horizon.Timeline.MovesAt(edge))
        {
            outcomes = [.. outcomes.SelectMany(before => stop is not null && Axes[stop].At(before.Point) != 0 ? [before] : move.Outcomes(EntriesAt(before.Point)).Select(outcome =>
                (outcome.Amounts.Index().Aggregate(before.Point, (moved, cell) => Moved(moved, Horizon.Model.Cells.Entry(move.Source, cell.Index), Horizon.Model.Cells.Entry(move.Target, cell.Index), cell.Item)), before.Chance * outcome.Chance)))];
        }

        return outcomes;
    }

    /// <summary>The entries in a state. Those that are not read are 0.</summary>
    public double[] EntriesAt(int[] point)
    {
        double[] state = new double[Horizon.Start.Length];
        foreach ((int entry, Reading reading) in Inputs)
            state[entry] = Math.Round(reading.At(point));
        return state;
    }

    private static Term Only(Term when, Term rate) => when.Choose(rate, rate.Graph.Zero);

    private int[] Moved(int[] point, int from, int to, double people) =>
        people == 0 ? point
        : people > 1e9 ? throw new TooManyStatesException("a move takes more than 1,000,000,000 people")
        : [.. point.Zip(Axes.Shift(from, to), (at, shift) => checked(at + shift * (int)Math.Round(people)))];

    private void Read(IEnumerable<Term> terms)
    {
        foreach (Term term in Walk.InOrder(terms))
        {
            if (entries.TryGetValue(Horizon.Copies.GetValueOrDefault(term, term), out int entry))
                read.TryAdd(entry, new Tally([entry]));
        }
    }
}
