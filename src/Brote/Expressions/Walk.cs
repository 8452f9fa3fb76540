namespace Brote.Expressions;

/// <summary>Passes over terms. None recurses, so a term may be as deep as memory allows.</summary>
internal static class Walk
{
    /// <summary>The roots and all that they use, operands first. It does not look inside a term for which <paramref name="isLeaf"/> holds.</summary>
    public static List<Term> InOrder(IEnumerable<Term> roots, Func<Term, bool>? isLeaf = null)
    {
        HashSet<Term> seen = [];
        List<Term> found = [];
        foreach (Term root in roots)
        {
            if (seen.Add(root))
                found.Add(root);
        }

        for (int next = 0; next < found.Count; next++)
        {
            foreach (Term operand in isLeaf?.Invoke(found[next]) == true ? [] : found[next].Operands)
            {
                if (seen.Add(operand))
                    found.Add(operand);
            }
        }

        found.Sort((a, b) => a.Id.CompareTo(b.Id));
        return found;
    }

    /// <summary>Gives each term a result made from its operands' results, and returns those of the roots.</summary>
    public static T[] Fold<T>(IReadOnlyList<Term> roots, Func<Term, T[], T> combine, Func<Term, bool>? isLeaf = null)
    {
        Dictionary<Term, T> results = [];
        foreach (Term term in InOrder(roots, isLeaf))
            results[term] = combine(term, isLeaf?.Invoke(term) == true ? [] : Array.ConvertAll(term.Operands, operand => results[operand]));
        return [.. roots.Select(root => results[root])];
    }

    /// <summary>The roots with each key of <paramref name="replacements"/> replaced by its value, simplified again.</summary>
    public static Term[] Substitute(IReadOnlyList<Term> roots, IReadOnlyDictionary<Term, Term> replacements) =>
        Fold<Term>(roots, (term, operands) => replacements.GetValueOrDefault(term) ?? term.Graph.Remake(term, operands), replacements.ContainsKey);

    public static Term Substitute(this Term root, IReadOnlyDictionary<Term, Term> replacements) => Substitute([root], replacements)[0];

    public static Term Substitute(this Term root, Term old, Term replacement) => root.Substitute(new Dictionary<Term, Term> { [old] = replacement });

    public static List<Term> Variables(this Term root) => InOrder([root]).FindAll(term => term.Op == Op.Variable);

    /// <summary>The outermost parts of the roots for which <paramref name="test"/> holds.</summary>
    public static List<Term> Outermost(IEnumerable<Term> roots, Func<Term, bool> test) => InOrder(roots, test).FindAll(term => test(term));
}
