using System.Globalization;
using System.Numerics;
using Brote.Errors;

namespace Brote.Analysis.Algebra;

/// <summary>A polynomial with whole coefficients. Each variable is a letter, and a monomial is the string of its letters in order.</summary>
internal sealed class Polynomial
{
    private const int MostTerms = 400;

    // Higher degrees first, and then in order of their letters: an order that multiplication keeps, as division needs.
    private static readonly Comparer<string> Order = Comparer<string>.Create((a, b) => a.Length != b.Length ? b.Length - a.Length : string.CompareOrdinal(a, b));

    private readonly SortedDictionary<string, BigInteger> terms = new(Order);

    /// <exception cref="NoAnswerException">It has too many terms to be of use.</exception>
    public Polynomial(params IEnumerable<(string Monomial, BigInteger Coefficient)> parts)
    {
        foreach ((string monomial, BigInteger coefficient) in parts)
        {
            if ((terms[monomial] = terms.GetValueOrDefault(monomial) + coefficient).IsZero)
                terms.Remove(monomial);
            if (terms.Count > MostTerms)
                throw new NoAnswerException("the formula is too long to be of use");
        }
    }

    public IEnumerable<(string Monomial, BigInteger Coefficient)> Terms => terms.Select(term => (term.Key, term.Value));

    public int Count => terms.Count;

    /// <summary>The same text for equal polynomials, and for no others.</summary>
    public string Key => field ??= string.Join(' ', terms.Select(term => term.Value.ToString(CultureInfo.InvariantCulture) + term.Key));

    public static Polynomial operator +(Polynomial a, Polynomial b) => new(a.Terms.Concat(b.Terms));

    public static Polynomial operator *(Polynomial a, Polynomial b) =>
        new(a.Terms.SelectMany(x => b.Terms.Select(y => (string.Concat((x.Monomial + y.Monomial).Order()), x.Coefficient * y.Coefficient))));

    /// <summary>The quotient, or null if the division leaves a remainder.</summary>
    public Polynomial? DivideBy(Polynomial divisor)
    {
        (string leading, BigInteger scale) = divisor.Terms.First();
        List<(string, BigInteger)> quotient = [];
        for (Polynomial rest = this; rest.Count > 0;)
        {
            (string monomial, BigInteger coefficient) = rest.Terms.First();
            string? left = leading.Aggregate((string?)monomial, (letters, letter) => letters?.IndexOf(letter) is >= 0 and int at ? letters.Remove(at, 1) : null);
            if (left is null || !(coefficient % scale).IsZero)
                return null;
            quotient.Add((left, coefficient / scale));
            rest += divisor * new Polynomial((left, -coefficient / scale));
        }

        return new Polynomial(quotient);
    }
}
