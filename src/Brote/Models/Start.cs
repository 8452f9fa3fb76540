using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>The state at time 0, from the <c>initial</c> section.</summary>
internal sealed class Start
{
    private readonly Equations model;
    private readonly Scope scope;
    private readonly Problems problems;
    private readonly List<(int Compartment, int[]? Cells, Term Value)> entries = [];
    private readonly Place[] places;

    public Start(Equations model, Scope scope, Problems problems)
    {
        (this.model, this.scope, this.problems) = (model, scope, problems);
        places = Array.ConvertAll(scope.State, _ => model.Draft.Initial is [var first, ..] ? first.Compartment.Place : model.Draft.Origin);
        foreach (StartValue value in model.Draft.Initial)
        {
            int compartment = model.Structure.Find(value.Compartment);
            (int[]? cells, Term term) = (value.Where is null ? null : Select(value.Where), scope.Bind(value.Value));
            if (compartment < 0)
                continue;

            entries.Add((compartment, cells, term));
            places[compartment] = value.Value.Place;
        }
    }

    /// <summary>Each compartment's value, free of time and of the others.</summary>
    /// <param name="values">What the symbols stand for.</param>
    /// <param name="withoutInfected">Holds the infected compartments at 0, and works the rest out from that.</param>
    /// <param name="restate">What the values were resolved with.</param>
    public Term[] Terms(Dictionary<Term, Term> values, bool withoutInfected = false, Restatement? restate = null)
    {
        var inTermsOfPopulation = new Lazy<Dictionary<Term, Term>>(() => scope.Definitions.Resolve((symbol, value) => symbol == scope.Population ? symbol : restate?.Invoke(symbol, value) ?? value));
        Graph graph = scope.Graph;
        var rules = new Definitions(graph, problems);
        Term[] symbols = [.. scope.State.Select((state, k) => rules.Declare((string)state.Payload!, places[k]))];
        Dictionary<Term, Term> atStart = new() { [scope.Time] = graph.Zero };
        for (int k = 0; k < symbols.Length; k++)
            atStart[scope.State[k]] = symbols[k];

        int remainder = scope.Population is null ? -1 : Array.IndexOf(model.Structure.IsVector, false);
        Term population = scope.Population is null ? graph.Zero : values[scope.Population].Substitute(atStart);
        for (int k = 0; k < symbols.Length; k++)
        {
            int compartment = k;
            Term rule = withoutInfected && model.Structure.IsInfected[k] ? graph.Zero
                : k == remainder && !entries.Exists(entry => entry.Compartment == compartment)
                    ? population - graph.Sum(symbols.Where((_, other) => other != compartment && model.Structure.IsHost(other)))
                    : Rule(k, population, values, inTermsOfPopulation).Substitute(atStart);
            rules.Define(symbols[k], rule);
        }

        Dictionary<Term, Term> resolved = rules.Resolve();
        return Array.ConvertAll(symbols, symbol => resolved[symbol]);
    }

    /// <summary>Each compartment's number in each cell. One that is negative or not finite is a mistake.</summary>
    public double[][] Numbers(Term[] terms, Evaluator evaluator)
    {
        double[][] start = Array.ConvertAll(terms, evaluator.PerCell);

        // Each patch may have a mistake of its own, but the nodes of a mesh share one.
        HashSet<int> told = [];
        for (int cell = 0; cell < model.Cells.Count; cell++)
        {
            double size = 0;
            foreach (double[] compartment in start)
                size += double.IsFinite(compartment[cell]) ? Math.Abs(compartment[cell]) : 0;

            for (int k = 0; k < start.Length; k++)
            {
                // What a subtraction leaves of nothing is 0.
                double value = start[k][cell] = Math.Abs(start[k][cell]) <= 4e-16 * size && start[k][cell] <= 0 ? 0 : start[k][cell];
                if (!(value >= 0 && double.IsFinite(value)) && (model.Cells.Mesh is null || told.Add(k)))
                {
                    problems.Add(Code.InvalidStart, places[k], $"{model.Structure.Compartments[k]} starts at {Wording.Number(value)}{model.Cells.In(cell)}; "
                        + "a compartment must start at 0 or more, so check its value and that the others do not exceed the population");
                }
            }
        }

        return start;
    }

    public void WarnIfMissing(double[][] start, double[] population)
    {
        // In space, a few first cases on top of the density are many where they are, and few in all.
        if (model.Cells.Mesh is not null)
            (start, population) = (Array.ConvertAll(start, cells => new[] { model.Cells.Total(cells) }), [model.Cells.Total(population)]);
        (int first, int count, double found) = (0, 0, 0);
        for (int cell = population.Length - 1; cell >= 0; cell--)
        {
            double hosts = 0;
            for (int k = 0; k < start.Length; k++)
                hosts += model.Structure.IsHost(k) ? start[k][cell] : 0;
            if (Math.Abs(hosts - population[cell]) > 1e-3 * population[cell])
                (first, count, found) = (cell, count + 1, hosts);
        }

        if (count > 0)
        {
            problems.Add(Code.StartMissesPopulation, places[0], $"the hosts start at {Wording.Number(found)}{(model.Cells.Mesh is null ? model.Cells.In(first) : "")}, but the population is {Wording.Number(population[first])}"
                + (count > 1 ? $", and {Wording.Count(count - 1, "more cell")} miss theirs" : "") + "; leave the first compartment out of 'initial' to give it the rest");
        }
    }

    private Term Rule(int compartment, Term population, Dictionary<Term, Term> values, Lazy<Dictionary<Term, Term>> inTermsOfPopulation)
    {
        Graph graph = scope.Graph;
        Term rule = graph.Zero;
        double[] numbers = new double[model.Cells.Count];
        double[]? people = null;
        foreach ((_, int[]? cells, Term value) in entries.Where(entry => entry.Compartment == compartment))
        {
            if (cells is null)
            {
                rule += value.Substitute(values);
                continue;
            }

            people ??= model.Constants.PerCell(population);
            double[] shares = value.IsConstant ? numbers : new double[numbers.Length];
            double total = 0, size = 0, amount = value.IsConstant ? value.Value : 1;
            foreach (int cell in cells)
                (total, size) = (total + people[cell] * (model.Cells.Areas?[cell] ?? 1), size + (model.Cells.Areas?[cell] ?? 1));
            foreach (int cell in cells)
                shares[cell] += cells.Length > 1 && total > 0 ? amount * people[cell] / total : amount / size;
            if (!value.IsConstant)
                rule += Shared(value.Substitute(inTermsOfPopulation.Value), graph.Data(shares), values);
        }

        return rule + graph.Data(numbers);
    }

    /// <summary>A cell's share of a value that is stated for several cells together.</summary>
    /// <remarks>In it <c>population</c> and the compartments mean those of all these cells, so <c>0.01 * population</c> is 1 % of each.</remarks>
    private Term Shared(Term value, Term share, Dictionary<Term, Term> values)
    {
        Dictionary<Term, Term> together = scope.State.ToDictionary(state => state, state => state / share);
        if (scope.Population is not null)
            together[scope.Population] = scope.Population / share;
        return share.Choose(share * value.Substitute(together).Substitute(values), scope.Graph.Zero);
    }

    private int[] Select(SourceText where)
    {
        (Strata? patches, Strata? groups, string id) = (model.Cells.Patches, model.Cells.Groups, where.Text);
        (int patch, int group) = (patches?.Find(id) ?? -1, groups?.Find(id) ?? -1);
        if (patch >= 0 && group >= 0)
            problems.Add(Code.InvalidId, where.Place, $"{Wording.Quote(id)} is both a patch and a group; write patch/group, or rename one");
        if (patch >= 0 || group >= 0)
            return model.Cells.Select(patch, group);

        Strata? lacking = patches is null || (groups is not null && Wording.Nearest(id, groups.Ids) is not null) ? groups : patches;
        for (int slash = where.Text.IndexOf('/'); slash >= 0 && patches is not null && groups is not null; slash = where.Text.IndexOf('/', slash + 1))
        {
            (string left, string right) = (where.Text[..slash].Trim(), where.Text[(slash + 1)..].Trim());
            (patch, group) = (patches.Find(left), groups.Find(right));
            if (patch >= 0 && group >= 0)
                return model.Cells.Select(patch, group);
            if (patch >= 0 || group >= 0)
                (lacking, id) = patch >= 0 ? (groups, right) : (patches, left);
        }

        if (!model.Draft.HasGaps)
        {
            problems.Add(Code.UnknownId, where.Place, lacking?.ExplainUnknown(id, $"the table has {Wording.List(lacking.Ids, 6)}")
                ?? $"{Wording.Quote(id)} is no patch or group, as the model has none; give the compartment a single value");
        }

        return [];
    }
}
