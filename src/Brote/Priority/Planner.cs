using Brote.Analysis;
using Brote.Errors;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Priority;

/// <summary>Makes each strategy's choice of patches, and puts the answer together.</summary>
internal sealed class Planner
{
    private const int RandomDraws = 100;

    private readonly Model model;
    private readonly PriorityOptions options;
    private readonly Lazy<double[]> sizes, marginals;
    private readonly OrderedDictionary<string, string> notes = [];
    private readonly double[] hosts;

    /// <exception cref="InputException">The model, the control or the budget does not suit the question.</exception>
    public Planner(Model model, IReadOnlyList<Definition> control, PriorityOptions options)
    {
        Space.Refuse(model.Draft, "choosing among patches", "give the places as 'patches'");
        (this.model, this.options, Effects) = (model, options, new Effects(model, control, options));
        (Budget, Equations equations) = (new Budget(model.Draft.Patches!, options.Budget, options.Cost), model.Bind());
        hosts = model.Cells.Collapse(equations.Constants.PerCell(equations.Graph.Sum(equations.Initial.Where((_, k) => equations.Structure.IsHost(k)).Select(equations.Graph.Data))), byPatch: true);
        (sizes, marginals) = (new(() => Effects.Without.Sizes), new(Effects.Marginals));
    }

    /// <summary>The rules that rank the patches by one number.</summary>
    public static PriorityQuestions[] Rules { get; } = [PriorityQuestions.Absolute, PriorityQuestions.Relative, PriorityQuestions.Connected, PriorityQuestions.Population];

    public Effects Effects { get; }

    public Budget Budget { get; }

    public PatchGraph Graph => field ??= new PatchGraph(model.Draft);

    /// <summary>The most sets for which <c>best</c> tries them all.</summary>
    public int MostSets { get => Math.Min(field, (Effects.IsQuick ? 100_000 : 20_000) / model.Cells.Count); init; } = 2000;

    private IEnumerable<int> All => Enumerable.Range(0, Effects.Patches);

    public static string Field(PriorityQuestions strategy) => strategy.ToString().ToLowerInvariant();

    /// <summary>The patches that a strategy other than <c>random</c> chooses.</summary>
    /// <exception cref="NoAnswerException">It needs the final size, and there is none.</exception>
    public int[] Choose(PriorityQuestions strategy) => strategy == PriorityQuestions.Best ? [.. Best().Order()] : Budget.Take(All.OrderByDescending<int, double>(strategy switch
    {
        PriorityQuestions.Absolute => patch => Rounded(sizes.Value[patch]),
        PriorityQuestions.Relative => patch => Rounded(AttackRate(patch) ?? -1),
        PriorityQuestions.Connected => patch => Graph.Degree(patch),
        _ => patch => hosts[patch],
    }));

    public int[] Draw(Draws random) => Budget.Take([.. All.OrderBy(_ => random.Uniform())]);

    /// <param name="seed">Gives the seed, if one is needed.</param>
    public Priorities Answer(Func<ulong> seed)
    {
        Effects.Check();
        OrderedDictionary<string, Choice?> choices = [];
        foreach (PriorityQuestions strategy in ((PriorityQuestions[])[PriorityQuestions.Best, .. Rules, PriorityQuestions.Random]).Where(each => options.Only.HasFlag(each)))
        {
            int[]? chosen = strategy == PriorityQuestions.Random ? [] : Quietly(() => Choose(strategy), $"strategies.{Field(strategy)}");
            choices[Field(strategy)] = chosen is null ? null : new Choice([.. chosen.Select(patch => model.Patches[patch])], strategy == PriorityQuestions.Random ? RandomMean(seed) : Effects.Averted([chosen])[0]);
        }

        return new Priorities(model, options, Effects.Baseline, options.Only.HasFlag(PriorityQuestions.Marginal) ? Describe() : null, choices.Frozen(), notes.Frozen());
    }

    /// <summary>Patches that are alike but for rounding are taken in the table's order.</summary>
    private static double Rounded(double value) => value == 0 ? 0 : Math.ScaleB(Math.Round(Math.ScaleB(value, 36 - Math.ILogB(value))), Math.ILogB(value) - 36);

    private double? AttackRate(int patch) => hosts[patch] > 0 ? sizes.Value[patch] / hosts[patch] : null;

    private T? Quietly<T>(Func<T> answer, string? field = null)
        where T : class
    {
        try
        {
            return answer();
        }
        catch (NoAnswerException failure)
        {
            if (field is not null)
                notes[field] = $"there is no final size: {failure.Message}";
            return null;
        }
    }

    private int[] Best()
    {
        var search = new BestSearch(Effects, Budget);
        if (Budget.All(Effects.IsQuick ? MostSets : Math.Min(MostSets, 200)) is { } sets)
            return search.Best(sets);

        // Without an adjoint, trying a patch costs less than its slope does.
        notes["strategies.best"] = "there are too many choices to try them all, so this is the best that a search found";
        return search.Find(Effects.Derived ?? Effects.Averted(All.Select(patch => new[] { patch })), [.. Rules.Select(rule => Quietly(() => Choose(rule))).OfType<int[]>()]);
    }

    private double RandomMean(Func<ulong> seed)
    {
        List<int[]>? sets = Budget.IsEven ? Budget.All(Math.Max(RandomDraws, Effects.IsQuick ? MostSets : 0)) : null;
        notes["strategies.random"] = sets is null ? $"it is the mean over {RandomDraws} drawn choices" : "it is the mean over every choice";
        Draws? random = sets is null ? new Draws(seed(), 0) : null;
        return Effects.Averted(sets ?? [.. Enumerable.Range(0, RandomDraws).Select(_ => Draw(random!))]).Average();
    }

    private IReadOnlyDictionary<string, PatchPriority> Describe()
    {
        (bool hasSizes, bool hasGraph) = (Quietly(() => sizes.Value, "patches.final_size") is not null, options.Only.HasFlag(PriorityQuestions.Centrality));
        if (!hasSizes || hosts.Contains(0))
            notes["patches.attack_rate"] = hasSizes ? "it is null where no one lives" : notes["patches.final_size"];
        (double[]? clustering, double[]? betweenness) = hasGraph ? (Graph.Clustering(), Graph.Betweenness(options.Threads, options.CancellationToken)) : (null, null);
        return new OrderedDictionary<string, PatchPriority>(All.Select(patch => KeyValuePair.Create(model.Patches[patch], new PatchPriority(marginals.Value[patch])
        {
            FinalSize = hasSizes ? sizes.Value[patch] : null,
            AttackRate = hasSizes ? AttackRate(patch) : null,
            Degree = hasGraph ? Graph.Degree(patch) : null,
            Clustering = clustering?[patch],
            Betweenness = betweenness?[patch],
        }))).Frozen();
    }
}
