using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Models;

/// <summary>Rewrites terms for several copies of a model that lie side by side in each cell, and never mix.</summary>
internal sealed class Copies
{
    private readonly int cells, count;
    private readonly Dictionary<Term, Term> known = [];
    private (Coupling Gather, Coupling Scatter)? totals;

    /// <param name="cells">The cells of one copy.</param>
    /// <param name="count">The copies.</param>
    /// <param name="own">The variables of which each copy has its own value in each epoch.</param>
    public Copies(int cells, int count, IEnumerable<Term> own)
    {
        (this.cells, this.count) = (cells, count);
        foreach (Term variable in own)
            known[variable] = variable.Graph.Variable((string)variable.Payload!, Tier.Epoch);
    }

    public Term Of(Term root) => Walk.Fold<Term>([root], (term, operands) => known.GetValueOrDefault(term) ?? (known[term] = Rewrite(term, operands)), known.ContainsKey)[0];

    private Term Rewrite(Term term, Term[] operands) => term.Payload switch
    {
        double[] values => term.Graph.Data([.. values.SelectMany(value => Enumerable.Repeat(value, count))]),
        Coupling coupling => term.Graph.Couple(coupling.ForCopies(count), operands[0]),
        _ => term.Op == Op.Total ? Total(operands[0]) : term.Graph.Remake(term, operands),
    };

    /// <summary>Each copy's sum goes into its first cell, and from there to all.</summary>
    private Term Total(Term x)
    {
        if (totals is null)
        {
            var gather = new Coupling(SparseMatrix.FromEntries(cells, new int[cells], [.. Enumerable.Range(0, cells)], Spans.Filled(cells, 1)), 1, count);
            totals = (gather, gather.Transposed);
        }

        return cells == 1 ? x : x.Graph.Couple(totals.Value.Scatter, x.Graph.Couple(totals.Value.Gather, x));
    }
}
