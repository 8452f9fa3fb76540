using Brote.Analysis;
using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Priority;

/// <summary>Compares the strategies over random networks, each of which takes the place of the model's patches and residence.</summary>
internal sealed class Trial
{
    private const int ScoresOfStrategy = 5;

    private static readonly PriorityQuestions[] Strategies = [PriorityQuestions.Best, .. Planner.Rules, PriorityQuestions.Random];
    private static readonly PriorityQuestions[] Players = [PriorityQuestions.Absolute, PriorityQuestions.Relative, PriorityQuestions.Best], Rivals = [PriorityQuestions.Random, PriorityQuestions.Connected];

    private readonly Draft draft;
    private readonly RandomNetwork network;
    private readonly IReadOnlyList<Definition> control;
    private readonly TrialOptions options;
    private readonly List<(string Name, Func<Draws, int, double> Value)> columns = [];

    /// <exception cref="InputException">The model migrates, or a column is unknown or has to be drawn.</exception>
    public Trial(Model model, RandomNetwork network, IReadOnlyList<Definition> control, TrialOptions options)
    {
        Space.Refuse(model.Draft, "a trial", "remove 'space', as the networks give the places");
        IReadOnlyList<ValueRange> draws = options.Draw;
        (this.network, this.control, this.options, Strata? old, var problems) = (network, control, options, model.Draft.Patches, new Problems());
        network.Check(problems);
        if (model.Draft.Migration is not null)
            problems.Add(Code.InvalidControl, model.Draft.Origin, "a trial's networks are of day trips, and the model has 'migration'; remove that, and write the force of infection with visited() and present()");

        Dictionary<string, double[]> own = (old?.Columns ?? []).Where(column => column.Values is not null).DistinctBy(column => column.Name).ToDictionary(column => column.Name, column => column.Values!);
        own["population"] = old?.Population ?? [];
        string[] names = [.. own.Keys, .. model.Draft.Parameters.Select(parameter => parameter.Name.Text)], used = ["population", .. model.Bind().Symbols.Select(symbol => (string)symbol.Payload!), options.Cost ?? ""];
        foreach (ValueRange draw in draws)
        {
            if (!(draw.Low <= draw.High && double.IsFinite(draw.High - draw.Low)))
                problems.Add(Code.InvalidUsage, draw.Place, $"the range of {Wording.Quote(draw.Name)} needs two finite numbers, the lower first");
            if (!names.Contains(draw.Name) || columns.Exists(column => column.Name == draw.Name))
                problems.Add(Code.UnknownName, draw.Place, $"{Wording.Quote(draw.Name)} is drawn twice, or is no column or parameter; the model has {Wording.List(names)}");
            columns.Add((draw.Name, (random, _) => random.Uniform(draw.Low, draw.High)));
        }

        // A column that is not drawn keeps its values, where it is clear which go where.
        foreach ((string name, double[] values) in own.Where(column => used.Contains(column.Key) && !draws.Any(draw => draw.Name == column.Key)))
        {
            if (values.Length != network.Patches && values.Distinct().Count() != 1)
                problems.Add(Code.InvalidUsage, new Place("--draw"), $"the {network.Patches} new patches need values for {Wording.Quote(name)}; add --draw {name}=low:high");
            columns.Add((name, (_, patch) => values[patch % values.Length]));
        }

        problems.ThrowIfErrors();
        SourceText Renamed(SourceText id) => old?.Find(id.Text) is not (>= 0 and int row) ? id : row < network.Patches ? SourceText.From("the trial", $"p{row + 1}")
            : throw new InputException(Code.InvalidUsage, id.Place, $"{Wording.Quote(id.Text)} is the model's patch number {row + 1}, and the networks have only {network.Patches}; raise --patches");
        draft = model.Draft with
        {
            Population = null,
            Observations = [],
            Estimates = [],
            Parameters = [.. model.Draft.Parameters.Where(parameter => !draws.Any(draw => draw.Name == parameter.Name.Text))],
            Initial = [.. model.Draft.Initial.Select(value => value with { Where = value.Where is null ? null : Renamed(value.Where) })],
            Interventions = [.. model.Draft.Interventions.Select(measure => measure with { Patches = measure.Patches?.Select(Renamed).ToArray() })],
        };
    }

    /// <summary>The means over what <see cref="Play"/> gave for every network, in order.</summary>
    public static TrialResult Summarize(IReadOnlyList<double[]> rounds)
    {
        double[] means = [.. rounds[0].Select((_, k) => rounds.Average(round => round[k]))];
        static IReadOnlyDictionary<string, T> ByName<T>(PriorityQuestions[] strategies, Func<int, T> value) =>
            new OrderedDictionary<string, T>(strategies.Select((strategy, k) => KeyValuePair.Create(Planner.Field(strategy), value(k)))).Frozen();
        return new TrialResult(rounds.Count,
            ByName(Players, player => ByName(Rivals, rival => means[Strategies.Length * ScoresOfStrategy + player * Rivals.Length + rival])),
            ByName(Strategies, strategy => new TrialScore(means.AsSpan(strategy * ScoresOfStrategy))));
    }

    public TrialResult Run() => Summarize(Play(0, options.Networks));

    /// <summary>For each of some networks, every strategy's scores and then 1 for each win. A network depends on the seed and its number alone.</summary>
    public double[][] Play(int first, int last) => Slices.Map(options.Threads, last - first, k => Round(first + k), options.Progress);

    /// <summary>The model on a new network.</summary>
    public Model Draw(Draws random)
    {
        (var problems, var place, (int From, int To, double Share)[] links) = (new Problems(), new Place("--draw"), [.. network.Draw(random).Where(link => link.From != link.To)]);
        Column[] drawn = [.. columns.Select(column => new Column(column.Name, place, [.. Enumerable.Range(0, network.Patches).Select(patch => column.Value(random, patch))], []))];
        var shares = SparseMatrix.FromEntries(network.Patches, [.. links.Select(link => link.From)], [.. links.Select(link => link.To)], [.. links.Select(link => link.Share)]);
        var patches = new Strata("patch", network.Ids, drawn.First(column => column.Name == "population").Values!, [.. drawn.Where(column => column.Name != "population")], (_, _) => place, problems);
        return new Model(draft with { Patches = patches, Residence = new Residence(shares, Formula.Of(1, "away"), place) }, problems);
    }

    private double[] Round(int number)
    {
        var random = new Draws(options.Seed, number);
        try
        {
            var planner = new Planner(Draw(random), control, options with { Threads = 1, Progress = null });
            if (number == 0)
                planner.Effects.Check();

            int[][] chosen = Array.ConvertAll(Strategies, strategy => strategy == PriorityQuestions.Random ? planner.Draw(random) : planner.Choose(strategy));
            (int[] watched, Dictionary<string, Outcome> outcomes, Outcome without) = ([.. chosen.SelectMany(set => set).Distinct()], [], planner.Effects.Without);
            Outcome Under(int[] set) => outcomes[string.Join(',', set.Order())] = outcomes.GetValueOrDefault(string.Join(',', set.Order())) ?? new Outcome(planner.Effects.Under(set), options.CancellationToken, watched);
            bool Wins(int[] own, int[] other) => own.Union(other).Sum(patch => Under(own).Course.PatchPeaks[patch]) <= own.Union(other).Sum(patch => Under(other).Course.PatchPeaks[patch]);

            (double[] clustering, double[] betweenness) = (planner.Graph.Clustering(), planner.Graph.Betweenness(1, options.CancellationToken));
            return
            [
                .. chosen.SelectMany(set => new[]
                {
                    without.Value(Objective.Size) - Under(set).Value(Objective.Size), without.Value(Objective.Peak) - Under(set).Value(Objective.Peak),
                    set.Average(planner.Graph.Degree), set.Average(patch => clustering[patch]), set.Average(patch => betweenness[patch]),
                }),
                .. Players.SelectMany(player => Rivals.Select(rival => Wins(chosen[Array.IndexOf(Strategies, player)], chosen[Array.IndexOf(Strategies, rival)]) ? 1.0 : 0)),
            ];
        }
        catch (NoAnswerException failure)
        {
            throw new InputException(Code.InvalidControl, draft.Origin, $"a trial needs a final size and a peak, and on network {number + 1} {failure.Message}");
        }
        catch (InputException failure) when (number > 0 || options.Cost is not null)
        {
            Diagnostic first = failure.Diagnostics.First(found => !found.IsWarning);
            throw new InputException(Code.InvalidControl, draft.Origin, $"on network {number + 1}, {first.Message}");
        }
    }
}
