using Brote.Errors;
using Brote.Numerics;

namespace Brote;

/// <summary>The fate of a Galton-Watson process.</summary>
public sealed record Extinction
{
    internal Extinction(double mean, double probability, double[] byGeneration) => (Mean, Probability, ByGeneration) = (mean, probability, Array.AsReadOnly(byGeneration));

    /// <summary>The mean number of cases that a case causes.</summary>
    public double Mean { get; }

    /// <summary>The chance that the chains of all the first cases end.</summary>
    public double Probability { get; }

    /// <summary>The chance that a generation has no case, from generation 0, which is the first cases.</summary>
    public IReadOnlyList<double> ByGeneration { get; }
}

/// <summary>The law of how many cases one case causes.</summary>
/// <remarks>Each method throws an <see cref="InputException"/> if a number is out of range.</remarks>
public sealed class Offspring
{
    private readonly double mean;

    // The generating function G(q), and 1 − G(1 − p). Each keeps its digits where the other, near 1, has lost them.
    private readonly Func<double, double> dies, survives;

    private Offspring(double mean, Func<double, double> dies, Func<double, double> survives) => (this.mean, this.dies, this.survives) = (mean, dies, survives);

    /// <summary>As with a fixed infectious period.</summary>
    public static Offspring Poisson(double mean) => FromLogarithm(mean, p => -mean * p);

    /// <summary>As with an exponential infectious period.</summary>
    public static Offspring Geometric(double mean) => NegativeBinomial(mean, 1);

    /// <summary>With variance mean + mean² / size: the smaller the size, the more superspreading.</summary>
    public static Offspring NegativeBinomial(double mean, double size)
    {
        Check(problems => problems.CheckRange(size, 1e-9, 1e15, new Place(nameof(size)), "the size"));
        return FromLogarithm(mean, p => -size * NearZero.Log1p(mean / size * p));
    }

    /// <summary>From the probabilities of 0, 1, 2 … cases, which must add up to 1.</summary>
    public static Offspring FromProbabilities(params IEnumerable<double> probabilities)
    {
        double[] law = [.. probabilities];
        Check(problems => CheckProbabilities(law, new Place(nameof(probabilities)), problems));
        Spans.Scale(law, 1 / law.Sum());
        return new Offspring(
            law.Select((chance, cases) => chance * cases).Sum(),
            q => law.Reverse().Aggregate(0.0, (sum, chance) => sum * q + chance),
            p => law.Select((chance, cases) => cases == 0 ? 0 : -chance * NearZero.Expm1(cases * NearZero.Log1p(-p))).Sum());
    }

    /// <summary>The chance that the chains from some first cases end, at all and by each generation up to <paramref name="generations"/>.</summary>
    public Extinction Extinction(long initial = 1, int generations = 20)
    {
        Check(problems =>
        {
            problems.CheckRange(initial, 1, 1e15, new Place(nameof(initial)), "the number of first cases");
            problems.CheckRange(generations, 0, 100_000, new Place(nameof(generations)), "the number of generations");
        });
        double All(double q, double p) => q < 0.5 ? Math.Pow(q, initial) : Math.Exp(initial * NearZero.Log1p(-p));

        double[] byGeneration = new double[generations + 1];
        for ((int generation, double q, double p) = (1, dies(0), survives(1)); generation <= generations; (generation, q, p) = (generation + 1, dies(q), survives(p)))
            byGeneration[generation] = All(q, p);

        double probability = dies(0) == 0 ? 0
            : mean <= 1 + 1e-15 ? 1
            : dies(0.5) < 0.5 ? All(Roots.FirstFailing(q => dies(q) > q, 0, 0.5), 1)
            : All(1, Roots.FirstFailing(p => survives(p) > p, 1e-30, 0.5));
        return new Extinction(mean, probability, byGeneration);
    }

    internal static void CheckProbabilities(double[] law, Place place, Problems problems)
    {
        Array.ForEach(law, chance => problems.CheckRange(chance, 0, 1, place, "a probability"));
        if (!(Math.Abs(law.Sum() - 1) <= 1e-9))
            problems.Add(Code.ValueOutOfRange, place, $"the probabilities add up to {Wording.Number(law.Sum())}; they must add up to 1, and fractions such as 1/3 can be used");
    }

    private static Offspring FromLogarithm(double mean, Func<double, double> logarithm)
    {
        Check(problems => problems.CheckRange(mean, 0, 1e9, new Place(nameof(mean)), "the mean"));
        return new Offspring(mean, q => Math.Exp(logarithm(1 - q)), p => -NearZero.Expm1(logarithm(p)));
    }

    private static void Check(Action<Problems> check)
    {
        var problems = new Problems();
        check(problems);
        problems.ThrowIfErrors();
    }
}
