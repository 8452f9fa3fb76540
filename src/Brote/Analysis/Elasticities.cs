using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Analysis;

/// <summary>∂ln R0 / ∂ln θ for each parameter and column, through derived parameters and the disease-free state.</summary>
/// <remarks>
/// Each θ is multiplied by a factor, at whose value of 1 the derivative is taken. With u and v the left and right
/// eigenvectors of K and w = V⁻¹v, the elasticity is uᵀ(∂F / R0 − ∂V) w / uᵀv.
/// </remarks>
internal sealed class Elasticities
{
    private readonly NextGeneration generation;
    private readonly FrozenModel frozen;
    private readonly CancellationToken stop;
    private readonly Dictionary<Term, Term> factors;
    private readonly Term[] balance;
    private readonly HashSet<Term> movesState;
    private readonly List<(NextGeneration.Block Block, double[] Cases, double[] Days)> leading = [];

    /// <exception cref="NoAnswerException">R0 is 0, or an eigenvector did not converge.</exception>
    public Elasticities(NextGeneration generation, CancellationToken stop)
    {
        (this.generation, this.stop, Equations model) = (generation, stop, generation.Invasion.Frozen.Model);
        if (!(generation.R0 > 0))
            throw new NoAnswerException("R0 is 0, so it has no relative change");

        factors = model.Symbols.ToDictionary(symbol => symbol, _ => model.Graph.Variable("factor", Tier.Constant, isUniform: true));
        foreach (Term factor in factors.Values)
            model.Constants.With(factor, 1);
        (Term[] rates, Term[] mobility, Term[] start) = model.Restate((symbol, value) => factors.TryGetValue(symbol, out Term? factor) ? factor * value : value);
        frozen = new FrozenModel(model, rates, mobility);
        movesState = [.. Walk.InOrder([.. start, .. frozen.Changes(DiseaseFreeState.Rates(frozen)).Where((_, k) => !frozen.IsInfected(k))])];

        (Term[] infections, Term[] transitions) = frozen.Split(frozen.RatesNearNoInfection());
        balance = [.. infections.Zip(transitions, (f, v) => 1 / generation.R0 * f + v)];

        double[] people = frozen.Scales(generation.Invasion.State);
        foreach (NextGeneration.Block block in generation.Blocks.Where(block => block.R0 >= generation.R0 * (1 - 100 * NextGeneration.Rounding)))
        {
            (double[] cases, double[] days) = block.Right(Array.ConvertAll(block.Types, type => people[type % frozen.Cells]), stop);
            leading.Add((block, cases, days));
        }
    }

    public IEnumerable<Term> Symbols => factors.Keys;

    /// <exception cref="NoAnswerException">R0 has no derivative by this symbol.</exception>
    public double Of(Term symbol)
    {
        Equations model = frozen.Model;
        Dictionary<Term, Term> direction = new() { [factors[symbol]] = model.Graph.One };
        if (movesState.Contains(factors[symbol]))
        {
            foreach ((Term compartment, double[] shift) in model.State.Zip(StateShift((string)symbol.Payload!).Chunk(frozen.Cells)))
                direction[compartment] = model.Graph.Data(shift);
        }

        ComposedMatrix change = new Jacobian(Derivatives.Along(balance, direction), frozen.InfectedState, frozen.Cells).At(frozen.At(generation.Invasion.State));
        List<double> found = leading.ConvertAll(part => Spans.Dot(part.Block.Left, change.Restrict(part.Block.Types).Times(part.Days)) / Spans.Dot(part.Block.Left, part.Cases));
        return found.Max() - found.Min() <= 1e-8 ? Math.Round(found[0], 11) + 0.0
            : throw new NoAnswerException($"separate places or strains tie for R0, with elasticities from {Wording.Number(Math.Round(found.Min(), 8))} to {Wording.Number(Math.Round(found.Max(), 8))}");
    }

    /// <summary>How the disease-free state moves, by differences of fourth order, since where it settles can depend on the way there.</summary>
    private double[] StateShift(string name)
    {
        const double Step = 1.0 / 8192;
        double[] state = generation.Invasion.State, shift = new double[state.Length];
        foreach ((int steps, double weight) in (ReadOnlySpan<(int, double)>)[(1, 8), (-1, -8), (2, -1), (-2, 1)])
        {
            var text = SourceText.From(name, name);
            var scaled = new Formula(text, new ChainSyntax(0, [new NumberSyntax(0, 1 + steps * Step), new NameSyntax(0, name)], ["*"]));
            try
            {
                double[] moved = [.. new DiseaseFreeState(FrozenModel.AtStart(frozen.Model.Draft.Changed([new Definition(text, scaled)]) with { End = Formula.Of(0, name) }), stop).State];
                Spans.AddScaled(moved, -1, state);
                Spans.AddScaled(shift, weight / (12 * Step), moved);
            }
            catch (Exception failure) when (failure is InputException or NoAnswerException)
            {
                throw new NoAnswerException("the slightest change in it leaves the model with no disease-free state");
            }
        }

        return shift;
    }
}
