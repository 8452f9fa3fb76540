using Brote.Analysis;
using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>The spectral radius of F V⁻¹ at a member's present state, with its parameters and the interventions that hold.</summary>
/// <remarks>What the rates divide by, such as N, is held at its present value, so that in SIR it is β S / (γ N).</remarks>
internal sealed class EffectiveReproduction
{
    private readonly Members members;
    private readonly Dictionary<Term, Term> divisors;
    private readonly Jacobian infections, transitions;

    /// <exception cref="NoAnswerException">The model has no infected compartments.</exception>
    public EffectiveReproduction(Members members)
    {
        (this.members, Equations model) = (members, members.Model);
        divisors = Walk.InOrder(model.Rates).Where(term => term is { Op: Op.Divide, Operands: [_, { Tier: Tier.State }] }).Select(quotient => quotient.Operands[1]).Distinct()
            .ToDictionary(divisor => divisor, _ => model.Graph.Variable("divisor", Tier.Epoch));
        Term[] rates = [.. model.Rates.Select(rate => Walk.Fold<Term>([rate], (term, operands) =>
            term.Graph.Remake(term, term.Op == Op.Divide && divisors.TryGetValue(term.Operands[1], out Term? held) ? [operands[0], held] : operands))[0])];
        var frozen = new FrozenModel(model, model.Rates, model.Mobility, model.Time);
        (Term[] news, Term[] others) = frozen.Infected.Length > 0 ? frozen.Split(rates) : throw new NoAnswerException("the model does not say which compartments are infected");
        (infections, transitions) = (new Jacobian(news, frozen.InfectedState, frozen.Cells), new Jacobian(others, frozen.InfectedState, frozen.Cells));
    }

    /// <exception cref="NoAnswerException">V is singular, or the eigenvalue did not converge.</exception>
    public double Of(int member, CancellationToken stop)
    {
        Equations model = members.Model;
        Evaluator values = new Evaluator(model.Cells.Count).With(model.Time, members.Time);
        members.Load(member, values);
        for (int k = 0; k < model.Free.Length; k++)
            values.With(model.Free[k], members.Parameters[k][member]);
        foreach ((Term divisor, Term held) in divisors)
            values.With(held, values.Values(divisor));

        (ComposedMatrix news, var days) = (infections.At(values), new Resolvent(transitions.At(values), 0));
        void Generation(ReadOnlySpan<double> x, Span<double> y)
        {
            news.MultiplyTransposed(x, y);
            days.Solve(y, transposed: true);
        }

        return news.Entries == 0 ? 0 : new Arnoldi(Generation, Spans.Filled(news.Rows, 1), stop).Find(value => value.Real, 1e-7, mostProducts: 3000) is (var radius, _, true)
            ? Math.Max(0, radius.Real)
            : throw new NoAnswerException("the leading eigenvalue did not converge");
    }
}
