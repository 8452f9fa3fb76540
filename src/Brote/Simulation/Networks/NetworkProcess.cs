using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation.Stochastic;

namespace Brote.Simulation.Networks;

/// <summary>A term compiled for one cell at a time, with the sums that must be worked out before it.</summary>
internal sealed record CellFormula(Kernel Kernel, NetworkSum[] Needs);

/// <summary>A sum across cells, which each cell keeps with an interval around it. A total is kept once.</summary>
/// <param name="Matrix">Its weights, or null for a total.</param>
/// <param name="Operand">What is summed.</param>
/// <param name="Reads">For each of the state's variables, whether the operand reads it. Null if the sum is not kept up to date, but only bounded.</param>
/// <param name="Offset">Where its value and interval lie in a record, and after them the sums of the operand's bounds.</param>
/// <param name="OperandOffset">Where the operand's value, or its two bounds, lie.</param>
internal sealed record NetworkSum(SparseMatrix? Matrix, CellFormula Operand, bool[]? Reads, int Offset, int OperandOffset);

/// <summary>One kind of event in every cell. With a target of <see cref="Elsewhere"/>, it is migration.</summary>
internal sealed record Channel(CellFormula Rate, int Source, int Target)
{
    public const int Elsewhere = -2;
}

/// <summary>A model compiled for exact simulation on a network, where an event may touch only the cells near it.</summary>
/// <remarks>
/// Each cell has a record, which holds each of its variables with an interval around it, its sums across cells and its constants.
/// One kernel bounds all of a cell's rates over those intervals. See <see cref="NetworkState"/> for how they are kept.
/// </remarks>
internal sealed class NetworkProcess : IRunner
{
    /// <summary>A variable's value, and then the two ends of its interval.</summary>
    public const int VariableLength = 3;

    private readonly Dictionary<Term, Slot> slots = [];
    private readonly Dictionary<Term, Bounds> intervals = [];
    private readonly Dictionary<Term, NetworkSum> sums = [];

    public NetworkProcess(Events events, Shape shape)
    {
        (Events, Shape, RunTerms terms, Equations model) = (events, shape, events.Terms, events.Dynamics.Model);
        slots[model.Time] = new Slot(Bank.Direction, SharedLength++);
        Array.ForEach(terms.State, variable => Declare(variable, VariableLength, isNonNegative: true));

        int[] movers = [.. Enumerable.Range(0, model.State.Length).Where(k => !events.Departures[k].IsZero)];
        Term[] rates = [.. terms.Rates, .. movers.Select(k => model.Emigration * events.Departures[k])], guards = terms.Watched[terms.Rates.Length..];
        foreach (Term term in Walk.InOrder([.. rates, .. guards, .. terms.Switched]).Where(term => term.Op is Op.Couple or Op.Total && term.Tier > Tier.Epoch))
            AddSum(term);

        // A trigger that is the same everywhere is watched in the first cell alone.
        Term first = model.Graph.Data([1, .. new double[model.Cells.Count - 1]]);
        Term switching = model.Graph.Sum(terms.Switched.Select((next, k) =>
            model.Graph.Apply(Op.NotEqual, next, terms.State[model.State.Length + k]) * (events.Dynamics.Triggers[k].On.IsUniform ? first : model.Graph.One)));

        Sums = [.. sums.Values];
        Channels = [.. rates.Select((rate, k) => k < terms.Rates.Length
            ? new Channel(Formula(rate), events.Dynamics.Flows[k].Source, events.Dynamics.Flows[k].Target)
            : new Channel(Formula(rate), movers[k - terms.Rates.Length], Channel.Elsewhere))];
        (Switched, Watched) = (Array.ConvertAll(terms.Switched, Formula), [.. Channels.Select(channel => channel.Rate), .. guards.Select(Formula)]);
        Bound = Compile([.. Bounded([.. rates, .. guards, switching, .. sums.Keys.Select(sum => sums[sum].Reads is null ? sum.Operands[0] : model.Graph.Zero)]).SelectMany(bounds => new[] { bounds.Low, bounds.High })]);
        Destinations = movers.Length > 0 ? new Destinations(model.Migration!) : null;
    }

    public Events Events { get; }

    public Shape Shape { get; }

    public bool CountsWholePeople => true;

    public int RecordLength { get; private set; }

    /// <summary>The length of the record that all cells share. It starts with the time.</summary>
    public int SharedLength { get; private set; }

    /// <summary>Each after those that it reads.</summary>
    public NetworkSum[] Sums { get; }

    /// <summary>The flows, and then the migration of each compartment that moves.</summary>
    public Channel[] Channels { get; }

    /// <summary>The channels' rates, and then the guards.</summary>
    public CellFormula[] Watched { get; }

    /// <summary>What each trigger must become.</summary>
    public CellFormula[] Switched { get; }

    /// <summary>Writes the two bounds of each of <see cref="Watched"/>, of the number of triggers that must switch, and of each sum's operand.</summary>
    public Kernel Bound { get; }

    public Destinations? Destinations { get; }

    /// <summary>The terms that are fixed within an epoch, and where they go.</summary>
    public List<(Term Term, Slot Slot)> Fixed { get; } = [];

    public IWorker NewWorker() => new NetworkRuns(this);

    private static bool IsLeaf(Term term) => term.Tier <= Tier.Epoch || term.Op is Op.Variable or Op.Couple or Op.Total;

    private Bounds[] Bounded(Term[] roots) => Bounds.Of(roots, term => intervals.GetValueOrDefault(term) ?? Events.BoundsInEpoch(term));

    private Slot Reserve(bool isShared, int length) => isShared ? new Slot(Bank.Direction, (SharedLength += length) - length) : new Slot(Bank.State, (RecordLength += length) - length);

    private int Declare(Term term, int length, bool isNonNegative)
    {
        Slot slot = slots[term] = Reserve(term.Op == Op.Total, length);
        intervals[term] = new Bounds(term.Graph.Variable("low", Tier.State), term.Graph.Variable("high", Tier.State), isNonNegative);
        (slots[intervals[term].Low], slots[intervals[term].High]) = (slot with { Offset = slot.Offset + 1 }, slot with { Offset = slot.Offset + 2 });
        return slot.Offset;
    }

    /// <summary>A sum of a cell's own state is cheap to keep up to date. One of other sums, or of time, is bounded, and worked out only when that does not settle an event.</summary>
    private void AddSum(Term term)
    {
        Term operand = term.Operands[0];
        List<Term> parts = Walk.InOrder([operand], IsLeaf);
        bool isLocal = !parts.Exists(part => part == Events.Dynamics.Model.Time || sums.ContainsKey(part));
        sums[term] = new NetworkSum((term.Payload as Coupling)?.OverCells(), Formula(operand), isLocal ? Array.ConvertAll(Events.Terms.State, parts.Contains) : null,
            Declare(term, VariableLength + 2, Bounded([operand])[0].IsNonNegative), Reserve(isShared: false, 2).Offset);
    }

    private CellFormula Formula(Term term) => new(Compile([term]), [.. Walk.InOrder([term], IsLeaf).Select(sums.GetValueOrDefault).OfType<NetworkSum>().Where(sum => sum.Reads is null)]);

    private Kernel Compile(Term[] results)
    {
        List<Term> terms = Walk.InOrder(results, IsLeaf);
        foreach (Term term in terms.Where(term => term.Tier <= Tier.Epoch && !term.IsConstant && !slots.ContainsKey(term)))
            Fixed.Add((term, slots[term] = Reserve(term.IsUniform, 1)));
        return KernelCache.Get(terms.FindAll(term => !IsLeaf(term)), [.. results.Select((result, k) => new Store(result, new Slot(Bank.Output, k)))], term => slots[term], width: 1);
    }
}
