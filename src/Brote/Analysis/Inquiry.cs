using System.Numerics;
using System.Text.Json;
using Brote.Analysis.Algebra;
using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation;
using Brote.Simulation.Deterministic;
using Brote.Spatial;

namespace Brote.Analysis;

/// <summary>One analysis of a model: it computes each shared part once, and turns a part's failure into a note.</summary>
internal sealed class Inquiry
{
    private const int MostTypesShown = 200;

    private readonly Model model;
    private readonly Questions asked;
    private readonly IProgress<double>? progress;
    private readonly CancellationToken stop;
    private readonly FrozenModel frozen;
    private readonly OrderedDictionary<string, string> notes = [];

    // A Lazy throws its failure again, so each question that needs a missing part gets the same reason.
    private readonly Lazy<DiseaseFreeState> diseaseFree;
    private readonly Lazy<Invasion> invasion;
    private readonly Lazy<NextGeneration> generation;
    private readonly Lazy<NextGeneration?> unsettled;
    private readonly Lazy<double> growth;
    private readonly Lazy<Equilibria> equilibria;
    private readonly Lazy<Equations> whole;
    private readonly Lazy<Course> course;
    private double? outbreakAtStart;

    public Inquiry(Model model, AnalysisOptions options)
    {
        (this.model, asked, progress, stop, frozen) = (model, options.Only, options.Progress, options.CancellationToken, FrozenModel.AtStart(model));
        diseaseFree = new(() => new DiseaseFreeState(frozen, stop));
        invasion = new(() => new Invasion(frozen, diseaseFree.Value.State));
        generation = new(() => new NextGeneration(invasion.Value, stop));
        unsettled = new(() => diseaseFree.Value.State.Zip(diseaseFree.Value.Start).Any(pair => Math.Abs(pair.First - pair.Second) > 1e-3 * Math.Max(pair.First, pair.Second))
            ? new NextGeneration(new Invasion(frozen, diseaseFree.Value.Start), stop)
            : null);
        growth = new(() => new Spectrum(invasion.Value.Growth, stop).Abscissa);
        equilibria = new(() => new Equilibria(frozen, stop));
        whole = new(() => model.Draft.Space is not null ? throw new NoAnswerException("in space it depends on how the epidemic travels; simulate it with --total")
            : model.Draft.Interventions.Count == 0 ? frozen.Model : model.Bind());
        course = new(() => new Course(whole.Value, stop));
        if (asked != Questions.None)
            CheckRates();
    }

    /// <summary>A question's field in the JSON output, and its key in the notes.</summary>
    public static string Field(Questions question) => JsonNamingPolicy.SnakeCaseLower.ConvertName(question.ToString());

    public ModelAnalysis Answer() => new(model, asked, notes.Frozen())
    {
        R0 = Ask<double?>(Questions.R0, () => R0()),
        R0AtStart = asked.HasFlag(Questions.R0) ? R0AtStart() : null,
        R0Formula = Ask(Questions.R0Formula, () => R0Formula.Derive(generation.Value, remark => notes["r0_formula"] = remark)),
        GrowthRate = Ask<double?>(Questions.GrowthRate, () => growth.Value),
        DoublingTime = Ask<double?>(Questions.DoublingTime, () => growth.Value > 0 ? Math.Log(2) / growth.Value : throw new NoAnswerException("cases do not grow")),
        HerdImmunityThreshold = Ask<double?>(Questions.HerdImmunityThreshold, () => generation.Value.HerdImmunityThreshold()),
        OutbreakProbability = Ask<double?>(Questions.OutbreakProbability, () => OutbreakProbability()),
        OutbreakProbabilityAtStart = outbreakAtStart,
        Elasticities = Ask(Questions.Elasticities, Elasticities),
        NextGeneration = Ask(Questions.NextGeneration, Matrix),
        DiseaseFree = Ask(Questions.Equilibria, () => Describe(diseaseFree.Value.State, "disease_free"), "equilibria.disease_free"),
        Endemic = Ask(Questions.Equilibria, Endemic, "equilibria.endemic"),
        Peak = Ask(Questions.Peak, Peak),
        FinalSize = Ask(Questions.FinalSize, FinalSize),
        WaveSpeed = Ask<double?>(Questions.WaveSpeed, () => WaveSpeed()),
    };

    private static T? Quietly<T>(Lazy<T> part)
        where T : class? => NoAnswerException.Quietly(() => part.Value);

    private static bool ReadsTime(Equations equations) => Walk.InOrder([.. equations.Rates, .. equations.Mobility]).Contains(equations.Time);

    private T? Ask<T>(Questions question, Func<T?> answer, string? field = null)
    {
        progress?.Report(BitOperations.Log2((uint)question) / (double)BitOperations.Log2((uint)Questions.WaveSpeed));
        return asked.HasFlag(question) ? Try(field ?? Field(question), answer) : default;
    }

    private T? Try<T>(string field, Func<T?> answer)
    {
        try
        {
            return answer();
        }
        catch (NoAnswerException failure)
        {
            notes[field] = failure.Message;
            return default;
        }
    }

    /// <summary>A rate that is negative at the start is the model's mistake. The solver's first step tells that from rounding, and words it.</summary>
    private void CheckRates()
    {
        Evaluator start = frozen.At(frozen.Start);
        if (Array.Exists(frozen.Rates, rate => !Spans.IsNonNegative(start.Values(rate))) && model.Bind() is var equations)
            new OdeRun(new ModelOde(new Dynamics(equations, equations.Initial, Math.Min(1, model.End)), new Ode(), countsByCell: false)).Step();
    }

    private double R0()
    {
        double r0 = generation.Value.R0;
        (double[] state, Structure structure) = (diseaseFree.Value.State, frozen.Model.Structure);
        double Hosts(Func<int, bool> test) => Enumerable.Range(0, structure.Compartments.Length).Where(k => structure.IsHost(k) && test(k)).Sum(k => Spans.Sum(frozen.Row(state, k)));
        double immune = Hosts(k => !frozen.Flows.Any(flow => frozen.IsInfection(flow) && flow.Source == k));
        string?[] remarks =
        [
            immune > 0 && immune < Hosts(_ => true) ? $"{100 * immune / Hosts(_ => true):G3} % of the hosts are immune at the disease-free state, which lowers R0" : null,
            R0AtStart() is { } early ? $"it is taken after the flows that need no infection have settled; with the population as it starts, it would be {early:G4}" : null,
            model.Draft.Space is null ? null : "the space is taken as one well-mixed cell at the mean density, with the mean of whatever depends on position",
            ReadsTime(frozen.Model) ? "rates that change in time are taken on day 0" : null,
            model.Draft.Interventions.Count > 0 ? "interventions are left out" : null,
        ];
        if (remarks.OfType<string>().Any())
            notes["r0"] = string.Join("; ", remarks.OfType<string>());
        return r0;
    }

    /// <summary>The reproduction number before the population settles, if that is much different.</summary>
    private double? R0AtStart() => Quietly(generation) is { } settled && Quietly(unsettled) is { } early && Math.Abs(early.R0 - settled.R0) > 0.01 * settled.R0 ? early.R0 : null;

    private double OutbreakProbability()
    {
        double probability = Outbreak.Probability(generation.Value, stop), cases = frozen.FirstCases.Sum();
        if (cases < 1 - 1e-9)
            notes["outbreak_probability"] = $"it counts whole people, but the start has {Wording.Number(cases)} infected";
        if (Quietly(unsettled) is { } early && Outbreak.Probability(early, stop) is var chance && Math.Abs(chance - probability) > 0.01)
            notes["outbreak_probability"] = $"it is taken after the flows that need no infection have settled; with the population as it starts, it would be {100 * (outbreakAtStart = chance):G3} %";
        return probability;
    }

    private IReadOnlyDictionary<string, double?> Elasticities()
    {
        var elasticities = new Elasticities(generation.Value, stop);
        OrderedDictionary<string, double?> found = [];
        foreach (Term symbol in elasticities.Symbols)
            found[(string)symbol.Payload!] = Try<double?>($"elasticities.{symbol.Payload}", () => elasticities.Of(symbol));
        return found.Frozen();
    }

    private NextGenerationMatrix Matrix()
    {
        (int count, Cells cells) = (frozen.Infected.Length * frozen.Cells, frozen.Model.Cells);
        double[,] matrix = count <= MostTypesShown ? generation.Value.Matrix() : throw new NoAnswerException($"it has {count:#,0} types, and is written out for up to {MostTypesShown}");
        string Name(int type) => string.Join('/', new[]
        {
            model.Compartments[frozen.Infected[type / cells.Count]], cells.Patches?.Ids[type % cells.Count / cells.GroupCount], cells.Groups?.Ids[type % cells.GroupCount],
        }.OfType<string>());
        return new NextGenerationMatrix([.. Enumerable.Range(0, count).Select(Name)], [.. Enumerable.Range(0, count).Select(i => (IReadOnlyList<double>)[.. Enumerable.Range(0, count).Select(j => matrix[i, j] + 0.0)])]);
    }

    private double WaveSpeed()
    {
        if (model.Draft.Space is null)
            throw new NoAnswerException("the model is not laid out in space");
        if (growth.Value <= 0)
            throw new NoAnswerException("cases do not grow at the mean density, so there is no front");

        Evaluator values = frozen.At(diseaseFree.Value.State).With(frozen.Model.Time, 0);
        double[] diffusion = FrozenModel.Flatten(frozen.Infected.Select(k => values.PerCell(frozen.Model.Mobility[k])));
        return diffusion.Length > MostTypesShown ? throw new NoAnswerException($"it is found for up to {MostTypesShown} types")
            : Front.Of(SmallMatrix.Of(invasion.Value.Growth.Multiply, diffusion.Length), diffusion)?.Speed ?? throw new NoAnswerException("the infected do not diffuse while they are few");
    }

    private Equilibrium Describe(double[] state, string name)
    {
        if (model.Draft.Space is not null)
            notes[$"equilibria.{name}.state"] = "these are densities";
        return equilibria.Value.Describe(state, (part, reason) => notes[$"equilibria.{name}.{part}"] = reason);
    }

    private Equilibrium Endemic()
    {
        Equilibrium endemic = Describe(equilibria.Value.Endemic(Quietly(diseaseFree), infectionsEnd: Quietly(generation) is not null), "endemic");
        bool isBelowThreshold = Quietly(generation)?.R0 < 1 - NextGeneration.Rounding;
        if (endemic.IsStable == false && !isBelowThreshold)
            notes["equilibria.endemic"] = "no stable equilibrium was found: the infection persists, but keeps cycling or moves on to another state";
        else if (isBelowThreshold)
            notes["equilibria.endemic"] = "an endemic state exists although R0 is below 1, so bringing R0 under 1 need not end an established infection";
        return endemic;
    }

    private Peak Peak()
    {
        Peak peak = course.Value.Peak();
        if (course.Value.PeakIsKnownUntil is { } day)
            notes["peak"] = $"the infection goes on; this is the highest up to day {Wording.Number(Math.Round(day))}";
        return peak;
    }

    private FinalSize FinalSize()
    {
        if (new FlowPaths(whole.Value).Reinfects(hosts: true))
            throw new NoAnswerException("hosts can be infected more than once");

        (FinalSizeRelation Relation, double[] Infected)? solved = Try<(FinalSizeRelation, double[])?>("final_size.relation", () => Relation());
        double[] infected = solved is ({ IsExact: true }, var exact) ? exact : course.Value.EverInfected;
        foreach ((string field, string section, Strata? strata) in (ReadOnlySpan<(string, string, Strata?)>)[("by_patch", "patches", model.Cells.Patches), ("by_group", "groups", model.Cells.Groups)])
        {
            if (strata is null)
                notes[$"final_size.{field}"] = $"the model has no {section}";
        }

        return new FinalSize(Spans.Sum(infected), ById(infected, byPatch: true), ById(infected, byPatch: false), solved?.Relation);
    }

    private (FinalSizeRelation, double[]) Relation()
    {
        if (!SizeRelation.IsTimeless(whole.Value))
            throw new NoAnswerException("rates change in time, or there are interventions");

        var relation = new SizeRelation(new FrozenModel(whole.Value, whole.Value.Rates, whole.Value.Mobility), () => diseaseFree.Value.State);
        (double[] infected, int iterations) = relation.Solve(stop);
        double? ratio = relation.ContractionRatio();
        if (!relation.IsExact)
            notes["final_size.relation"] = "it holds the susceptible vectors at their disease-free number, and so gives too many";
        if (ratio is null)
            notes["final_size.relation.contraction.ratio"] = "the test is sufficient but not necessary, and the relation was solved all the same";
        return (new FinalSizeRelation(Spans.Sum(infected), ById(infected, byPatch: true), relation.IsExact, iterations, ratio), infected);
    }

    private IReadOnlyDictionary<string, double>? ById(double[] values, bool byPatch)
    {
        if ((byPatch ? model.Cells.Patches : model.Cells.Groups) is not { } strata)
            return null;

        return new OrderedDictionary<string, double>(strata.Ids.Zip(model.Cells.Collapse(values, byPatch), KeyValuePair.Create)).Frozen();
    }
}
