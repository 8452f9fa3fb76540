using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Analysis.Algebra;

/// <summary>R0 of a model with one cell, as a formula in the parameters that its flows name.</summary>
/// <remarks>The disease-free state and F V⁻¹ are solved in exact fractions. A choice such as min(a, b) is made as it falls at the present values.</remarks>
internal sealed class R0Formula
{
    private const int MostCompartments = 40;

    private readonly FrozenModel frozen;
    private readonly Evaluator values;
    private readonly Term[] start;
    private readonly List<(string Name, double Value)> letters = [];

    private R0Formula(Invasion invasion)
    {
        Equations model = invasion.Frozen.Model;
        HashSet<Term> named = [.. model.Symbols];
        Term Named(Term symbol, Term value)
        {
            if (!named.Contains(symbol) && symbol != model.Population)
                return value;
            Term variable = model.Graph.Variable((string)symbol.Payload!, Tier.Constant, isUniform: true);
            model.Constants.With(variable, model.Constants.Number(value.Substitute(model.Time, model.Graph.Zero)));
            return variable;
        }

        (Term[] rates, Term[] mobility, start) = model.Restate(Named);
        frozen = new FrozenModel(model, rates, mobility);
        values = frozen.At(invasion.State);
    }

    /// <param name="generation">The numbers, against which the formula is checked.</param>
    /// <param name="remark">Told if the formula names compartments.</param>
    /// <exception cref="NoAnswerException">The algebra gives none.</exception>
    public static string Derive(NextGeneration generation, Action<string> remark)
    {
        FrozenModel model = generation.Invasion.Frozen;
        if (model.Cells > 1 || model.Model.State.Length > MostCompartments)
            throw new NoAnswerException($"a formula is derived for a model with one cell and up to {MostCompartments} compartments");

        var formula = new R0Formula(generation.Invasion);
        Dictionary<Term, Fraction>? state = formula.DiseaseFreeState();
        (string text, double value) = formula.Radius(formula.Matrix(state ?? []));

        // A parameter that is 0 can switch off the flows that would set the disease-free state.
        if (state is not null && !(Math.Abs(value - generation.R0) <= 1e-8 * generation.R0))
            (state, (text, value)) = (null, formula.Radius(formula.Matrix([])));
        if (formula.letters.Exists(letter => model.Model.Structure.Compartments.Contains(letter.Name) && text.Contains(letter.Name, StringComparison.Ordinal)) && state is null)
            remark("a compartment in it stands for its value at the disease-free state");
        return Math.Abs(value - generation.R0) <= 1e-8 * generation.R0 ? text : throw new NoAnswerException("the algebra gives no formula that holds at these values");
    }

    /// <summary>Gauss-Jordan elimination on the first <paramref name="columns"/> columns, in place.</summary>
    /// <returns>The rank. Rows past it are 0 in those columns.</returns>
    private static int Eliminate(Fraction[][] rows, int columns)
    {
        int rank = 0;
        for (int column = 0; column < columns && rank < rows.Length; column++)
        {
            if (Array.FindIndex(rows, rank, row => !row[column].IsZero) is not (>= 0 and int found))
                continue;
            Fraction[] pivot = Array.ConvertAll(rows[found], entry => entry / rows[found][column]);
            (rows[found], rows[rank]) = (rows[rank], pivot);
            for (int i = 0; i < rows.Length; i++)
            {
                Fraction factor = rows[i][column];
                rows[i] = i == rank || factor.IsZero ? rows[i] : [.. rows[i].Zip(pivot, (entry, above) => entry - factor * above)];
            }

            rank++;
        }

        return rank;
    }

    private static Fraction Sum(IEnumerable<Fraction> parts) => parts.Aggregate(Fraction.Of(0), (sum, part) => sum + part);

    private static Fraction[] Unit(int size, int k) => [.. Enumerable.Range(0, size).Select(j => Fraction.Of(j == k ? 1 : 0))];

    /// <summary>Solves A x + c = 0, with each total that those equations conserve taken from the start. Null if they are not linear.</summary>
    private Dictionary<Term, Fraction>? DiseaseFreeState()
    {
        int[] free = [.. Enumerable.Range(0, start.Length).Where(k => !frozen.IsInfected(k))];
        Term[] all = frozen.Changes(Analysis.DiseaseFreeState.Rates(frozen)), changes = Array.ConvertAll(free, k => all[k]), state = Array.ConvertAll(free, k => frozen.Model.State[k]);
        Term[][] slopes = Array.ConvertAll(state, x => Derivatives.Partial(changes, x));
        if (slopes.Any(column => column.Any(slope => slope.Tier >= Tier.State)))
            return null;

        int n = free.Length;
        Term[] constants = Walk.Substitute(changes, state.ToDictionary(x => x, x => x.Graph.Zero));
        Fraction[][] rows = [.. Enumerable.Range(0, n).Select(i => (Fraction[])[.. slopes.Select(column => Convert(column[i], [])), Convert(-constants[i], []), .. Unit(n, i)])];
        for (int i = Eliminate(rows, n); i < n; i++)
            rows[i] = [.. rows[i][(n + 1)..], Sum(free.Select((k, j) => rows[i][n + 1 + j] * Convert(start[k], [])))];
        rows = Array.ConvertAll(rows, row => row[..(n + 1)]);
        return Eliminate(rows, n) == n ? state.Index().ToDictionary(x => x.Item, x => rows[x.Index][n]) : null;
    }

    /// <summary>K among the compartments that new cases enter.</summary>
    private Fraction[][] Matrix(Dictionary<Term, Fraction> state)
    {
        Term[] infected = frozen.InfectedState;
        Dictionary<Term, Term> none = infected.ToDictionary(x => x, x => x.Graph.Zero);
        Fraction[][] Slopes(Term[] terms) => Array.ConvertAll(terms, term => Array.ConvertAll(infected, x => Convert(Derivatives.Partial([term], x)[0].Substitute(none), state)));
        (Term[] infections, Term[] transitions) = frozen.Split(frozen.RatesNearNoInfection());
        Fraction[][] f = Slopes(infections);

        int n = infected.Length;
        int[] entries = [.. Enumerable.Range(0, n).Where(i => !f[i].All(entry => entry.IsZero))];
        Fraction[][] days = [.. Slopes(Array.ConvertAll(transitions, term => -term)).Select((row, i) => (Fraction[])[.. row, .. Unit(entries.Length, Array.IndexOf(entries, i))])];
        Eliminate(days, n);
        return Array.ConvertAll(entries, i => entries.Select((_, j) => Sum(f[i].Select((entry, k) => entry * days[k][n + j]))).ToArray());
    }

    private (string Text, double Value) Radius(Fraction[][] k)
    {
        int n = k.Length;
        Fraction trace = Sum(k.Select((row, i) => row[i]));
        if (Eliminate([.. k], n) <= 1)
            return Written(trace);

        // Strains that do not turn into each other have an R0 each.
        bool[,] linked = new bool[n, n];
        for (int via = -1; via < n; via++)
        {
            for (int pair = 0; pair < n * n; pair++)
                linked[pair / n, pair % n] |= via < 0 ? pair / n == pair % n || !k[pair / n][pair % n].IsZero : linked[pair / n, via] && linked[via, pair % n];
        }

        int[][] blocks = [.. Enumerable.Range(0, n).GroupBy(i => Enumerable.Range(0, n).First(j => linked[i, j] && linked[j, i])).Select(block => block.ToArray())];
        if (blocks.Length > 1)
        {
            (string Text, double Value)[] parts = [.. blocks.Select(block => Radius(Array.ConvertAll(block, i => Array.ConvertAll(block, j => k[i][j])))).Where(part => part.Text != "0").Distinct()];
            return parts.Length > 1 ? ($"max({string.Join(", ", parts.Select(part => part.Text))})", parts.Max(part => part.Value)) : parts.FirstOrDefault(("0", 0));
        }

        if (Eliminate([.. k], n) > 2)
            throw new NoAnswerException("the next-generation matrix has a rank above 2, so its leading eigenvalue has no short formula");

        // With rank 2, the eigenvalues that are not 0 solve x² − trace × x = Σ (K_ij K_ji − K_ii K_jj) over i < j.
        Fraction cycles = Sum(Enumerable.Range(0, n).SelectMany(i => Enumerable.Range(0, i).Select(j => k[i][j] * k[j][i] - k[i][i] * k[j][j])));
        ((string Text, double Value) half, (string Text, double Value) rest) = (Written(trace / Fraction.Of(2)), Written(cycles));
        return trace.IsZero ? ($"sqrt({rest.Text})", Math.Sqrt(rest.Value))
            : ($"{half.Text} + sqrt(({half.Text})^2 + {rest.Text})".Replace("+ -", "- "), half.Value + Math.Sqrt(half.Value * half.Value + rest.Value));
    }

    private (string Text, double Value) Written(Fraction fraction) => (fraction.Write(letter => letters[letter - 'A'].Name, ValueOf), fraction.Value(ValueOf));

    private double ValueOf(char letter) => letters[letter - 'A'].Value;

    private Fraction Letter(string name, Term term)
    {
        if (!letters.Exists(letter => letter.Name == name))
            letters.Add((name, values.Number(term)));
        return Fraction.Variable((char)('A' + letters.FindIndex(letter => letter.Name == name)));
    }

    private Fraction Convert(Term root, Dictionary<Term, Fraction> state)
    {
        // Choices go first, so that a branch which is not taken cannot divide by 0.
        Term chosen = Walk.Fold<Term>([root], (term, parts) => term.Op switch
        {
            Op.If => values.Number(term.Operands[0]) != 0 ? parts[1] : parts[2],
            Op.Min or Op.Max => values.Number(term) == values.Number(term.Operands[0]) ? parts[0] : parts[1],
            Op.Abs => values.Number(term.Operands[0]) < 0 ? -parts[0] : parts[0],
            Op.Total => parts[0],
            Op.Couple => ((Coupling)term.Payload!).Row(0).Sum(link => link.Weight) * parts[0],
            _ => term.IsComparison ? term.Graph.Constant(values.Number(term)) : term.Graph.Remake(term, parts),
        })[0];
        return Walk.Fold<Fraction>([chosen], (term, parts) => term.Op switch
        {
            Op.Constant => Fraction.Of(term.Value),
            Op.Variable => state.GetValueOrDefault(term) ?? Letter((string)term.Payload!, term),
            Op.Add => parts[0] + parts[1],
            Op.Subtract => parts[0] - parts[1],
            Op.Multiply => parts[0] * parts[1],
            Op.Divide => parts[0] / parts[1],
            Op.Negate => Fraction.Of(-1) * parts[0],
            Op.Power => Letter($"(({Written(parts[0]).Text})^({Written(parts[1]).Text}))", term),
            _ => Letter($"{term.Op.ToString().ToLowerInvariant()}({Written(parts[0]).Text})", term),
        })[0];
    }
}
