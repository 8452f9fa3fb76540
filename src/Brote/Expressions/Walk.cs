using System.Runtime.InteropServices;

namespace Brote.Expressions;

/// <summary>Passes over terms. None recurses, so a term may be as deep as memory allows.</summary>
internal static class Walk
{
    /// <summary>Terms with ids below this, which are all those of most models, are marked by a bit and need no hashing.</summary>
    private const int MostMarked = 2048;

    /// <summary>The roots and all that they use, operands first. It does not look inside a term for which <paramref name="isLeaf"/> holds.</summary>
    public static List<Term> InOrder(IEnumerable<Term> roots, Func<Term, bool>? isLeaf = null) => InOrder((ReadOnlySpan<Term>)[.. roots], isLeaf);

    /// <inheritdoc cref="InOrder(IEnumerable{Term}, Func{Term, bool})"/>
    public static List<Term> InOrder(ReadOnlySpan<Term> roots, Func<Term, bool>? isLeaf = null)
    {
        (List<Term> found, HashSet<Term>? others) = (new(16), null);
        Span<ulong> marks = stackalloc ulong[MostMarked / 64];
        void Add(Term term, Span<ulong> marks)
        {
            if (term.Id < MostMarked ? marks[term.Id / 64] != (marks[term.Id / 64] |= 1ul << term.Id) : (others ??= []).Add(term))
                found.Add(term);
        }

        foreach (Term root in roots)
            Add(root, marks);
        for (int next = 0; next < found.Count; next++)
        {
            foreach (Term operand in found[next].Operands.Length == 0 || isLeaf?.Invoke(found[next]) == true ? [] : found[next].Operands)
                Add(operand, marks);
        }

        Sort(CollectionsMarshal.AsSpan(found));
        return found;
    }

    /// <summary>Gives each term a result made from its operands' results, and returns those of the roots.</summary>
    public static T[] Fold<T>(ReadOnlySpan<Term> roots, Func<Term, T[], T> combine, Func<Term, bool>? isLeaf = null)
    {
        List<Term> terms = InOrder(roots, isLeaf);
        (int[] ids, var results) = (new int[terms.Count], new T[terms.Count]);
        T[] Gather(ReadOnlySpan<Term> some, int among)
        {
            var gathered = new T[some.Length];
            for (int k = 0; k < gathered.Length; k++)
                gathered[k] = results[ids.AsSpan(0, among).BinarySearch(some[k].Id)];
            return gathered;
        }

        for (int k = 0; k < ids.Length; k++)
        {
            Term term = terms[k];
            (ids[k], results[k]) = (term.Id, combine(term, term.Operands.Length == 0 || isLeaf?.Invoke(term) == true ? [] : Gather(term.Operands, k)));
        }

        return Gather(roots, ids.Length);
    }

    /// <summary>The roots with each key of <paramref name="replacements"/> replaced by its value, simplified again.</summary>
    public static Term[] Substitute(ReadOnlySpan<Term> roots, IReadOnlyDictionary<Term, Term> replacements) => replacements.Count == 0 ? [.. roots] :
        Fold<Term>(roots, (term, operands) => replacements.GetValueOrDefault(term) ?? term.Graph.Remake(term, operands), replacements.ContainsKey);

    public static Term Substitute(this Term root, IReadOnlyDictionary<Term, Term> replacements) =>
        root.Operands.Length == 0 ? replacements.GetValueOrDefault(root) ?? root : Substitute([root], replacements)[0];

    public static Term Substitute(this Term root, Term old, Term replacement) => root.Substitute(new Dictionary<Term, Term> { [old] = replacement });

    public static List<Term> Variables(this Term root) => InOrder([root]).FindAll(term => term.Op == Op.Variable);

    /// <summary>The outermost parts of the roots for which <paramref name="test"/> holds.</summary>
    public static List<Term> Outermost(IEnumerable<Term> roots, Func<Term, bool> test) => InOrder(roots, test).FindAll(term => test(term));

    /// <summary>By id. Most walks find a handful of terms, latest first, and are not worth a call for each comparison.</summary>
    private static void Sort(Span<Term> terms)
    {
        if (terms.Length > 32)
        {
            terms.Sort(static (a, b) => a.Id - b.Id);
            return;
        }

        terms.Reverse();
        for (int k = 1; k < terms.Length; k++)
        {
            (Term term, int at) = (terms[k], k);
            for (; at > 0 && terms[at - 1].Id > term.Id; at--)
                terms[at] = terms[at - 1];
            terms[at] = term;
        }
    }
}
