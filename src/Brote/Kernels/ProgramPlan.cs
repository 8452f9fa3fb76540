using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Kernels;

/// <summary>One step of a program: a compiled loop, or a sum across cells.</summary>
internal abstract record Pass;

internal sealed record KernelPass(Kernel Kernel, bool IsUniform) : Pass;

/// <summary>Applies a coupling or, without one, takes the total.</summary>
internal sealed record CouplingPass(Coupling? Coupling, Slot From, Slot To) : Pass;

/// <summary>Compiled code that computes some terms, tier by tier. Threads share a plan, and each runs it in a <see cref="CellProgram"/>.</summary>
/// <remarks>
/// <list type="number">
/// <item>Whatever changes no oftener than the epoch is left to the evaluator, and read from memory.</item>
/// <item>Every other term belongs to its own tier, so work is hoisted as far as it can go.</item>
/// <item>A coupling needs its operand in all cells, so couplings cut a tier into levels. Each term goes to the last level that can have it.</item>
/// <item>A level is its couplings, then a scalar kernel of its uniform terms, then vector kernels of the rest.</item>
/// <item>A term gets memory only if another pass reads it.</item>
/// </list>
/// </remarks>
internal sealed class ProgramPlan
{
    // The JIT stops keeping locals in registers, and then optimising at all, in methods several times this size.
    private const int MostTermsInKernel = 300;

    private readonly Dictionary<Term, Slot> slots;
    private readonly List<Pass>[] passes = [[], [], [], [], []];
    private int workRows, uniforms;

    /// <param name="layout">The cells and the vector width.</param>
    /// <param name="inputs">Where the variables of the state and the direction lie. Other variables are set on the program.</param>
    /// <param name="outputs">What to write to the output bank, in the last tier.</param>
    /// <param name="kept">What to write to rows of the program's own memory, in the state's tier or, if later, its own.</param>
    /// <param name="lastTier">The tier that is handed the output bank.</param>
    public ProgramPlan(CellLayout layout, IReadOnlyDictionary<Term, Slot> inputs, IReadOnlyList<Store> outputs, IReadOnlyList<Term> kept, Tier lastTier = Tier.State)
    {
        (Layout, slots, workRows) = (layout, new Dictionary<Term, Slot>(inputs), kept.Count);
        List<Store> results = [.. outputs, .. kept.Select((term, row) => new Store(term, layout.Slot(Bank.Work, row)))];
        List<Term> terms = Walk.InOrder(results.Select(result => result.Term), term => term.Tier <= Tier.Epoch);
        List<Term> computed = terms.FindAll(term => term.Tier > Tier.Epoch && term.Op != Op.Variable);
        List<List<Term>> groups = Group(computed);
        Dictionary<Term, List<Term>> groupOf = [];
        groups.ForEach(group => group.ForEach(term => groupOf[term] = group));

        // A result is written by the kernel that computes it, or else copied at the end of its tier.
        Tier TierOf(Store result) => result.Slot.Bank == Bank.Output ? lastTier : result.Term.Tier > Tier.State ? result.Term.Tier : Tier.State;
        bool IsDirect(Store result) => groupOf.ContainsKey(result.Term) && !IsCoupling(result.Term) && !result.Term.IsUniform && result.Term.Tier == TierOf(result);
        ILookup<Term, Store> direct = results.Where(IsDirect).ToLookup(result => result.Term);
        List<Store> copies = results.FindAll(result => !IsDirect(result));

        HashSet<Term> shared = [.. copies.Select(copy => copy.Term), .. terms.Where(term => !groupOf.ContainsKey(term) || IsCoupling(term))];
        foreach (Term term in computed)
            shared.UnionWith(term.Operands.Where(operand => groupOf.GetValueOrDefault(operand) != groupOf[term]));
        Allocate(terms.FindAll(term => shared.Contains(term) && !term.IsConstant && !slots.ContainsKey(term)));
        Prepared = terms.FindAll(term => term.Tier <= Tier.Epoch && !term.IsConstant);

        for (Tier tier = Tier.Time; tier <= lastTier; tier++)
        {
            Tier now = tier;
            foreach (List<Term> group in groups.Where(group => group[0].Tier == now))
                Add(tier, group, [.. group.Where(shared.Contains).Select(term => new Store(term, slots[term])), .. group.SelectMany(term => direct[term])]);
            foreach (Store[] chunk in copies.Where(copy => TierOf(copy) == now).Chunk(MostTermsInKernel))
                passes[(int)tier].Add(new KernelPass(KernelCache.Get([], chunk, SlotOf, layout.Width), IsUniform: false));
        }
    }

    public CellLayout Layout { get; }

    /// <summary>The terms that the evaluator supplies.</summary>
    public IReadOnlyList<Term> Prepared { get; }

    public int WorkLength => checked(workRows * Layout.Stride + uniforms);

    public List<Pass> Passes(Tier tier) => passes[(int)tier];

    public Slot SlotOf(Term term) => slots[term];

    public Slot? FindSlot(Term term) => slots.GetValueOrDefault(term);

    private static bool IsCoupling(Term term) => term.Op is Op.Couple or Op.Total;

    /// <summary>The passes in the order in which they run, each a list of terms.</summary>
    private static List<List<Term>> Group(List<Term> computed)
    {
        // Counted back from the end of the tier. Within a level, 2 is a coupling, 1 uniform and 0 the rest.
        Dictionary<Term, int> levels = [];
        for (int k = computed.Count - 1; k >= 0; k--)
        {
            Term term = computed[k];
            int before = (levels[term] = levels.GetValueOrDefault(term)) + (IsCoupling(term) ? 1 : 0);
            foreach (Term operand in term.Operands.Where(operand => operand.Tier == term.Tier))
                levels[operand] = Math.Max(levels.GetValueOrDefault(operand), before);
        }

        int Rank(Term term) => 3 * levels[term] + (IsCoupling(term) ? 2 : term.IsUniform ? 1 : 0);
        List<Term> ordered = [.. computed];
        ordered.Sort((a, b) => a.Tier != b.Tier ? a.Tier - b.Tier : Rank(a) != Rank(b) ? Rank(b) - Rank(a) : a.Id - b.Id);
        List<List<Term>> groups = [];
        foreach (Term term in ordered)
        {
            if (groups is [.., var last] && last[0].Tier == term.Tier && Rank(last[0]) == Rank(term) && !IsCoupling(term) && last.Count < MostTermsInKernel)
                last.Add(term);
            else
                groups.Add([term]);
        }

        return groups;
    }

    private void Allocate(List<Term> terms)
    {
        foreach (Term term in terms.Where(term => !term.IsUniform))
            slots[term] = Layout.Slot(Bank.Work, workRows++);
        foreach (Term term in terms.Where(term => term.IsUniform))
            slots[term] = new Slot(Bank.Work, checked(workRows * Layout.Stride + uniforms++), IsUniform: true);
    }

    private void Add(Tier tier, List<Term> group, List<Store> stores)
    {
        Term first = group[0];
        passes[(int)tier].Add(IsCoupling(first)
            ? new CouplingPass(first.Payload as Coupling, slots[first.Operands[0]], slots[first])
            : new KernelPass(KernelCache.Get(group, stores, SlotOf, first.IsUniform ? 1 : Layout.Width), first.IsUniform));
    }
}
