using Brote.Expressions;

namespace Brote.Analysis;

/// <summary>Tells from a rate's form whether it is linear in the infected, or that times a cell's susceptibles.</summary>
internal readonly record struct Degree(int Susceptible, int Infected)
{
    public static readonly Degree Linear = new(0, 1), Bilinear = new(1, 1);

    /// <returns>Null if the term is no homogeneous polynomial in these variables, or reads any other of the state.</returns>
    public static Degree? Of(Term rate, Term? susceptible, Term[] infected) => Walk.Fold<Degree?>([rate], (term, parts) => term switch
    {
        { Tier: < Tier.State } => new Degree(0, 0),
        { Op: Op.Variable } => term == susceptible ? new Degree(1, 0) : infected.Contains(term) ? Linear : null,
        { Op: Op.Add or Op.Subtract } => parts[0] == parts[1] ? parts[0] : null,
        { Op: Op.Multiply } when parts is [{ } a, { } b] => new Degree(a.Susceptible + b.Susceptible, a.Infected + b.Infected),
        { Op: Op.Negate } or { Op: Op.Divide, Operands: [_, { Tier: < Tier.State }] } => parts[0],
        { Op: Op.Couple or Op.Total } when parts[0]?.Susceptible == 0 => parts[0],
        { Op: Op.If, Operands: [{ Tier: < Tier.State }, var then, var otherwise] } => then.IsZero ? parts[2] : otherwise.IsZero || parts[1] == parts[2] ? parts[1] : null,
        _ => null,
    })[0];
}
