using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation;

namespace Brote.Analysis;

/// <summary>The final size without simulating: S(∞) = S(0) exp(−θ), with θ linear in the cases.</summary>
/// <remarks>
/// It holds where each infection of hosts is (susceptibles) × (linear in the infected), the infected are otherwise linear,
/// and nothing else enters or leaves the susceptibles. All cases together then spend V⁻¹(first + new) days as each type.
/// Susceptible vectors are held at their disease-free number, or their first if that is higher, which makes the relation an upper bound.
/// </remarks>
internal sealed class SizeRelation
{
    private const int MostVectorPasses = 2000;

    private readonly FrozenModel frozen;
    private readonly double[] susceptible, first;
    private readonly ComposedMatrix hazards;
    private readonly ComposedMatrix? uptake;
    private readonly Resolvent days;
    private readonly bool[] reached;
    private readonly bool vectorsInfectVectors;
    private double[] solution = [];

    // For each infection of hosts: the row of its source among the susceptibles, that of its target among the types, and its share of the source's cases.
    private readonly List<(int Source, int Target, double[] Share)> routes = [];

    /// <exception cref="NoAnswerException">The flows do not allow the relation.</exception>
    public SizeRelation(FrozenModel frozen, Func<double[]> diseaseFree)
    {
        (this.frozen, Equations model) = (frozen, frozen.Model);
        Term[] rates = new Dynamics(model.WithRates(frozen.Rates, frozen.Mobility), model.Initial, 0).Rates, infected = frozen.InfectedState;
        int[] ofHosts = [.. Enumerable.Range(0, rates.Length).Where(k => !rates[k].IsZero && frozen.IsInfection(frozen.Flows[k]) && model.Structure.IsHost(frozen.Flows[k].Target))];
        int[] sources = [.. ofHosts.Select(k => frozen.Flows[k].Source).Distinct()];
        IsExact = HoldVectors(rates, diseaseFree);
        Check(rates, ofHosts, sources);

        double[] start = frozen.Start;
        (susceptible, first) = (FrozenModel.Flatten(sources.Select(k => model.Initial[k])), frozen.Types(start));
        Evaluator values = frozen.At(start);
        ComposedMatrix Slopes(Term[] terms) => new Jacobian(terms, infected, frozen.Cells).At(values);
        Term Hazard(int flow) => rates[flow].Substitute(model.State[frozen.Flows[flow].Source], model.Graph.One);
        Term[] totals = Array.ConvertAll(sources, source => model.Graph.Sum(ofHosts.Where(k => frozen.Flows[k].Source == source).Select(Hazard)));
        foreach (int flow in ofHosts)
        {
            int source = Array.IndexOf(sources, frozen.Flows[flow].Source);
            routes.Add((source, Array.IndexOf(frozen.Infected, frozen.Flows[flow].Target), Shares(Hazard(flow), totals[source], flow)));
        }

        var linear = new Invasion(new FrozenModel(model, rates, frozen.Mobility), [.. start.Select((value, i) => frozen.IsInfected(i / frozen.Cells) ? 0 : value)]);
        linear.CheckTransitions();
        Term[] ofVectors = frozen.Split([.. rates.Select((rate, k) => ofHosts.Contains(k) ? model.Graph.Zero : rate)]).Infections;
        (hazards, days, uptake) = (Slopes(totals), new Resolvent(linear.Transitions, 0), ofVectors.All(term => term.IsZero) ? null : Slopes(ofVectors));
        vectorsInfectVectors = frozen.Infected.Any(k => model.Structure.IsVector[k] && Walk.InOrder(ofVectors).Contains(model.State[k]));
        reached = linear.Chains.Reach(Enumerable.Range(0, first.Length).Where(type => first[type] > 0));
    }

    /// <summary>False if vectors were held fixed.</summary>
    public bool IsExact { get; }

    /// <summary>Once it is solved, the days that all the cases together spend as each type.</summary>
    public double[] Days => Spent(solution, susceptible, withFirst: true);

    /// <summary>Whether the rates hold still, as the relation needs.</summary>
    public static bool IsTimeless(Equations model) => model.Moves.Count + model.Triggers.Count == 0 && !Walk.InOrder([.. model.Rates, .. model.Mobility]).Contains(model.Time);

    /// <summary>The hosts ever infected in each cell, and the iterations that finding them took.</summary>
    /// <exception cref="NoAnswerException">It did not converge.</exception>
    public (double[] Infected, int Iterations) Solve(CancellationToken stop)
    {
        // Where no chain of transmission arrives, the share infected is 0 and not the other root.
        double[] exposure = hazards.Times(Array.ConvertAll(reached, arrives => arrives ? 1.0 : 0));
        double[] shares = [.. susceptible.Select((people, i) => people > 0 && exposure[i] > 0 ? 1.0 : 0)], open = [.. shares], slope = new double[shares.Length];
        LinearMap Linearize(double[] share, double[] image)
        {
            double[] theta = Exposure(share, susceptible, withFirst: true);
            for (int i = 0; i < theta.Length; i++)
                (image[i], slope[i]) = (-open[i] * NearZero.Expm1(-theta[i]), open[i] * Math.Exp(-theta[i]));
            return (change, product) => Spans.Multiply(product, slope, Exposure(change, susceptible, withFirst: false));
        }

        int iterations = shares.Length == 0 ? 0 : FixedPoint.Descend(shares, Linearize, stop);
        (double[] infected, solution) = (new double[frozen.Cells], shares);
        for (int i = 0; i < shares.Length; i++)
            infected[i % frozen.Cells] += susceptible[i] * Math.Min(shares[i], 1);
        foreach (int compartment in frozen.Infected.Where(frozen.Model.Structure.IsHost))
            Spans.AddScaled(infected, 1, frozen.Model.Initial[compartment]);
        return (infected, iterations);
    }

    /// <summary>With θ = A × cases and α = S(0) exp(−θ) if all were infected, plain iteration contracts when ‖α‖‖A‖ &lt; 1/e, by the q with q e^(−q) = ‖α‖‖A‖.</summary>
    /// <returns>Null if the test fails, which does not mean that the iteration does.</returns>
    public double? ContractionRatio()
    {
        double[] ones = Spans.Filled(susceptible.Length, 1);
        double alpha = Exposure(ones, susceptible, withFirst: true).Select((theta, i) => susceptible[i] * Math.Exp(-theta)).DefaultIfEmpty().Max();
        double product = alpha * Exposure(ones, ones, withFirst: false).DefaultIfEmpty().Max();
        return product == 0 ? 0 : product < 1 / Math.E ? Roots.FirstFailing(q => q * Math.Exp(-q) < product, 0, 1) : null;
    }

    /// <summary>θ, if these shares of these people are infected.</summary>
    private double[] Exposure(ReadOnlySpan<double> shares, double[] people, bool withFirst) => hazards.Times(Spent(shares, people, withFirst));

    /// <summary>The days that those cases spend as each type.</summary>
    private double[] Spent(ReadOnlySpan<double> shares, double[] people, bool withFirst)
    {
        double[] cases = withFirst ? [.. first] : new double[first.Length];
        foreach ((int source, int target, double[] share) in routes)
        {
            for (int cell = 0, i = source * frozen.Cells; cell < share.Length; cell++, i++)
                cases[target * frozen.Cells + cell] += share[cell] * people[i] * shares[i];
        }

        days.Solve(cases);
        double[] spent = [.. cases];
        for (int pass = 1; uptake is not null; pass++)
        {
            uptake.Multiply(cases, cases);
            days.Solve(cases);
            Spans.AddScaled(spent, 1, cases);
            if (!vectorsInfectVectors || Spans.Norm(cases) <= 1e-16 * Spans.Norm(spent))
                break;
            if (pass == MostVectorPasses || !double.IsFinite(Spans.Norm(cases)))
                throw new NoAnswerException("the vectors keep the infection going by themselves");
        }

        return spent;
    }

    /// <returns>True if no rate reads an uninfected vector.</returns>
    private bool HoldVectors(Term[] rates, Func<double[]> diseaseFree)
    {
        int[] involved = [.. Enumerable.Range(0, rates.Length).Where(k => frozen.InvolvesInfected(frozen.Flows[k]))];
        List<Term> read = Walk.InOrder(involved.Select(k => rates[k]));
        Dictionary<Term, Term> held = frozen.Model.State.Index().Where(x => frozen.Model.Structure.IsVector[x.Index] && !frozen.IsInfected(x.Index) && read.Contains(x.Item))
            .ToDictionary(x => x.Item, x => x.Item.Graph.Data([.. frozen.Row(diseaseFree(), x.Index).ToArray().Zip(frozen.Model.Initial[x.Index], Math.Max)]));
        foreach (int k in involved)
            rates[k] = rates[k].Substitute(held);
        return held.Count == 0;
    }

    private void Check(Term[] rates, int[] ofHosts, int[] sources)
    {
        if (!frozen.Mobility.All(scale => scale.IsZero))
            throw new NoAnswerException(frozen.Model.Draft.Migration is null ? "people pass from group to group" : "people migrate");

        foreach ((int k, Flow flow) in frozen.Flows.Index().Where(flow => !rates[flow.Index].IsZero))
        {
            string? flaw = ofHosts.Contains(k)
                ? flow.Source >= 0 && Degree.Of(rates[k], frozen.Model.State[flow.Source], frozen.InfectedState) == Degree.Bilinear ? null : "is not (susceptibles) × (linear in the infected)"
                : sources.Any(source => source >= 0 && (source == flow.Source || source == flow.Target)) ? "adds to or takes from the susceptibles"
                : frozen.InvolvesInfected(flow) && Degree.Of(rates[k], null, frozen.InfectedState) != Degree.Linear ? "is not linear in the infected"
                : null;
            if (flaw is not null)
                throw new NoAnswerException($"the flow {Wording.Quote(flow.Name)} {flaw}");
        }
    }

    /// <summary>A flow's share of its source's infections. It must be the same whoever is infected, which it is not for rival strains.</summary>
    private double[] Shares(Term hazard, Term total, int flow)
    {
        if (hazard == total)
            return Spans.Filled(frozen.Cells, 1);

        int size = frozen.Model.State.Length * frozen.Cells;
        double[] shares = frozen.At(Spans.Irregular(size)).PerCell(hazard / total), again = frozen.At(Array.ConvertAll(Spans.Irregular(size, size), x => x * x)).PerCell(hazard / total);
        return shares.Zip(again).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-13) ? shares
            : throw new NoAnswerException($"the flow {Wording.Quote(frozen.Flows[flow].Name)} competes with another for the same susceptibles");
    }
}
