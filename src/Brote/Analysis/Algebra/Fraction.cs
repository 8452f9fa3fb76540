using System.Globalization;
using System.Numerics;
using Brote.Errors;

namespace Brote.Analysis.Algebra;

/// <summary>A ratio of polynomials, kept as a rational number times powers of factors, so that what should cancel does.</summary>
internal sealed class Fraction
{
    private readonly BigInteger above, below;
    private readonly Dictionary<string, (Polynomial Base, int Power)> factors = [];

    private Fraction(BigInteger above, BigInteger below, IEnumerable<(Polynomial Base, int Power)> powers)
    {
        BigInteger common = below.IsZero ? throw new NoAnswerException("the formula divides by 0") : BigInteger.GreatestCommonDivisor(above, below) * below.Sign;
        (this.above, this.below) = (above / common, below / common);
        foreach ((Polynomial factor, int power) in above.IsZero ? [] : powers)
        {
            if ((factors[factor.Key] = (factor, Power(factor) + power)).Power == 0)
                factors.Remove(factor.Key);
        }
    }

    public bool IsZero => above.IsZero;

    public static Fraction operator *(Fraction a, Fraction b) => new(a.above * b.above, a.below * b.below, a.factors.Values.Concat(b.factors.Values));

    public static Fraction operator /(Fraction a, Fraction b) => a.IsZero ? a : a * new Fraction(b.below, b.above, b.factors.Values.Select(factor => (factor.Base, -factor.Power)));

    public static Fraction operator -(Fraction a, Fraction b) => a + Of(-1) * b;

    public static Fraction operator +(Fraction a, Fraction b)
    {
        if (a.IsZero || b.IsZero)
            return a.IsZero ? b : a;

        Polynomial[] known = [.. a.factors.Values.Concat(b.factors.Values).Select(factor => factor.Base).DistinctBy(factor => factor.Key)];
        var common = new Fraction(1, a.below * b.below, known.Select(factor => (factor, Math.Min(a.Power(factor), b.Power(factor)))));
        return common * Factorize((a / common).Expand() + (b / common).Expand(), known);
    }

    public static Fraction Variable(char letter) => new(1, 1, [(new Polynomial(($"{letter}", 1)), 1)]);

    /// <summary>The number as a person would have written it: 1/3, or its decimal digits.</summary>
    public static Fraction Of(double value)
    {
        // The denominators of the continued fraction.
        for ((double below, double before, double rest) = (1, 0, Math.Abs(value) % 1); below <= 1e7 && Math.Abs(value) < 1e9; (below, before, rest) = (Math.Floor(1 / rest) * below + before, below, 1 / rest % 1))
        {
            if (Math.Round(value * below) / below == value)
                return new Fraction(new BigInteger(Math.Round(value * below)), new BigInteger(below), []);
        }

        string[] parts = double.IsFinite(value) ? value.ToString("E14", CultureInfo.InvariantCulture).Replace(".", "").Split('E') : throw new NoAnswerException("the formula has a number that is not finite");
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture) - 14;
        return new Fraction(BigInteger.Parse(parts[0], CultureInfo.InvariantCulture) * BigInteger.Pow(10, Math.Max(exponent, 0)), BigInteger.Pow(10, Math.Max(-exponent, 0)), []);
    }

    public double Value(Func<char, double> valueOf) => factors.Values.Aggregate((double)above / (double)below, (product, factor) =>
        product * Math.Pow(factor.Base.Terms.Sum(term => term.Monomial.Aggregate((double)term.Coefficient, (part, letter) => part * valueOf(letter))), factor.Power));

    /// <summary>As an expression of the model file. Each sum is written the way round in which it is positive.</summary>
    public string Write(Func<char, string> nameOf, Func<char, double> valueOf)
    {
        (List<string> over, List<string> under, BigInteger number) = ([], [], above);
        foreach ((Polynomial factor, int power) in factors.Values.OrderBy(factor => factor.Base.Count).ThenBy(factor => Write(factor.Base, 1, nameOf), StringComparer.Ordinal))
        {
            int sign = factor.Count > 1 && new Fraction(1, 1, [(factor, 1)]).Value(valueOf) < 0 ? -1 : 1;
            number *= power % 2 == 0 ? 1 : sign;
            string text = factor.Count > 1 ? $"({Write(factor, sign, nameOf)})" : Write(factor, 1, nameOf);
            (power > 0 ? over : under).Add(Math.Abs(power) > 1 ? $"{text}^{Math.Abs(power)}" : text);
        }

        bool isShort = BigInteger.Abs(number) < 1000 && below < 1000 && !(100 % below).IsZero;
        double lead = isShort ? (double)number : (double)number / (double)below;
        over.InsertRange(0, lead == 1 && over.Count > 0 ? [] : [Number(lead)]);
        under.InsertRange(0, isShort ? [Number((double)below)] : []);
        return string.Join(" * ", over) + under.Count switch { 0 => "", 1 => $" / {under[0]}", _ => $" / ({string.Join(" * ", under)})" };
    }

    private static string Number(double value) => value.ToString("G15", CultureInfo.InvariantCulture).Replace('E', 'e');

    private static string Write(Polynomial sum, int sign, Func<char, string> nameOf)
    {
        string Product(string monomial, BigInteger size) => string.Join(" * ", monomial.CountBy(letter => letter)
            .Select(letter => letter.Value > 1 ? $"{nameOf(letter.Key)}^{letter.Value}" : nameOf(letter.Key)).Order(StringComparer.Ordinal)
            .Prepend(size.IsOne && monomial.Length > 0 ? null : Number((double)size)).OfType<string>());
        string text = string.Concat(sum.Terms.Select(term => (sign * term.Coefficient.Sign > 0 ? " + " : " - ") + Product(term.Monomial, BigInteger.Abs(term.Coefficient))).Order(StringComparer.Ordinal));
        return text[1] == '+' ? text[3..] : "-" + text[3..];
    }

    /// <summary>Takes out of a sum its common number, its common letters, and any of the factors already met.</summary>
    private static Fraction Factorize(Polynomial sum, Polynomial[] known)
    {
        if (sum.Count == 0)
            return Of(0);

        BigInteger content = sum.Terms.Aggregate(BigInteger.Zero, (common, term) => BigInteger.GreatestCommonDivisor(common, term.Coefficient)) * sum.Terms.First().Coefficient.Sign;
        sum = sum.DivideBy(new Polynomial(("", content)))!;
        List<(Polynomial, int)> found = [];
        foreach (Polynomial factor in sum.Terms.First().Monomial.Distinct().Select(letter => new Polynomial(($"{letter}", 1))).Concat(known).ToList())
        {
            for (; sum.DivideBy(factor) is { } quotient; sum = quotient)
                found.Add((factor, 1));
        }

        return new Fraction(content, 1, sum.Count > 1 ? [.. found, (sum, 1)] : found);
    }

    private int Power(Polynomial factor) => factors.GetValueOrDefault(factor.Key).Power;

    private Polynomial Expand() => factors.Values.SelectMany(factor => Enumerable.Repeat(factor.Base, factor.Power)).Aggregate(new Polynomial(("", above)), (product, factor) => product * factor);
}
