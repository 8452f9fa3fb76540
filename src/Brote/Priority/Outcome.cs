using Brote.Analysis;
using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;
using static Brote.Errors.NoAnswerException;

namespace Brote.Priority;

/// <summary>The epidemic of a model under one control: by the final-size relation where that is exact, and else by integration.</summary>
internal sealed class Outcome(Draft draft, CancellationToken stop, IEnumerable<int>? watched = null)
{
    private readonly Equations model = new(draft, new Problems());
    private (SizeRelation Relation, double[] Infected)? solved;
    private bool hasTried;

    public Course Course => field ??= new Course(model, stop, watched);

    /// <summary>The hosts ever infected in each patch.</summary>
    /// <exception cref="NoAnswerException">There is no final size.</exception>
    public double[] Sizes => model.Cells.Collapse(new FlowPaths(model).Reinfects(hosts: true) ? throw new NoAnswerException("hosts can be infected more than once")
        : HasRelation ? solved!.Value.Infected : Course.EverInfected, byPatch: true);

    public bool HasRelation
    {
        get
        {
            if (!hasTried && Relation() is { } relation && Quietly(() => relation.Solve(stop).Infected) is { } infected)
                solved = (relation, infected);
            hasTried = true;
            return solved is not null;
        }
    }

    /// <exception cref="NoAnswerException">The epidemic has no such number.</exception>
    public double Value(Objective objective) => objective == Objective.Peak ? Course.Peak().Value : Spans.Sum(Sizes);

    /// <summary>The derivative of an objective by each patch's strength, at no control, from one adjoint solve. Null if the model is not smooth enough.</summary>
    /// <param name="objective">The objective.</param>
    /// <param name="partly">The model with some of the control everywhere, which may have flows and times that this one lacks.</param>
    public double[]? Slopes(Objective objective, Outcome partly) =>
        Quietly(() => objective == Objective.Size && HasRelation && partly.Relation() is not null ? RelationSlopes() : CourseAdjoint.Slopes(model, partly.model, objective, stop)) is { } slopes
        && double.IsFinite(Spans.Sum(slopes)) ? slopes : null;

    /// <remarks>
    /// With z the days spent as each infected type, the relation is G(z, c) = 0: the first cases, the new ones and the net
    /// transitions add up to nothing. For a final size F(z, c), dF/dc = F_c + G_cᵀ μ, where −G_zᵀ μ = F_zᵀ.
    /// </remarks>
    private double[] RelationSlopes()
    {
        (Graph graph, var frozen, Term strength) = (model.Graph, new FrozenModel(model, model.Rates, model.Mobility), model.Graph.Variable("strength", Tier.State));
        (Term[] rates, _, Term[] start) = model.WithStrength(strength);
        if (model.Hosts.Op == Op.Add)
            rates = Walk.Substitute(rates, new Dictionary<Term, Term> { [model.Hosts] = graph.Sum(start.Where((_, k) => model.Structure.IsHost(k))) });

        // Each infection's rate is replaced by all the cases that it makes.
        Term cases = graph.Sum(frozen.Infected.Where(model.Structure.IsHost).Select(k => start[k]));
        foreach (IGrouping<int, int> flows in Enumerable.Range(0, rates.Length).Where(k => frozen.IsInfection(frozen.Flows[k]) && model.Structure.IsHost(frozen.Flows[k].Target) && frozen.Flows[k].Source >= 0).GroupBy(k => frozen.Flows[k].Source))
        {
            Term[] hazards = [.. flows.Select(k => rates[k].Substitute(model.State[flows.Key], graph.One))];
            Term exposure = graph.Sum(hazards), infected = start[flows.Key] * (1 - graph.Apply(Op.Exp, -exposure));
            cases += infected;
            foreach ((int k, Term hazard) in flows.Zip(hazards))
                rates[k] = hazards.Length == 1 ? infected : infected * (hazard / exposure);
        }

        (Term[] changes, double[] days, double[] ones) = (frozen.Changes(rates, migration: false), solved!.Value.Relation.Days, Spans.Filled(frozen.Cells, 1));
        Term[] balances = Array.ConvertAll(frozen.Infected, k => start[k] + changes[k]);
        Evaluator values = frozen.At(frozen.Start).With(strength, new double[frozen.Cells]).With(model.Time, 0);
        foreach ((int row, Term type) in frozen.InfectedState.Index())
            values.With(type, frozen.Row(days, row).ToArray());

        (double[] weights, double[] slopes) = (new double[days.Length], new double[frozen.Cells]);
        new Jacobian([cases], frozen.InfectedState, frozen.Cells).At(values).MultiplyTransposed(ones, weights);
        new Resolvent(new Jacobian(balances, frozen.InfectedState, frozen.Cells).At(values), 0, 1e-11).Solve(weights, transposed: true);
        new Jacobian([cases, .. balances], [strength], frozen.Cells).At(values).MultiplyTransposed([.. ones, .. weights], slopes);
        return model.Cells.Collapse(slopes, byPatch: true);
    }

    private SizeRelation? Relation() => !SizeRelation.IsTimeless(model) ? null
        : Quietly(() => new SizeRelation(new FrozenModel(model, model.Rates, model.Mobility), () => throw new NoAnswerException("vectors are infected")));
}
