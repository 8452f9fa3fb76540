using Brote.Analysis;
using Brote.Errors;
using Brote.Numerics;

namespace Brote;

/// <summary>How long a case is infectious.</summary>
public enum InfectiousPeriod
{
    /// <summary>It ends at a constant rate.</summary>
    Exponential,

    /// <summary>It is the same for everyone.</summary>
    Fixed,
}

/// <summary>The reproduction numbers of an epidemic that mixes within households and at large.</summary>
public sealed record HouseholdAnalysis
{
    internal HouseholdAnalysis(double[] means, double global)
    {
        (GenerationMeans, RStar) = (Array.AsReadOnly(means), global * means.Sum());
        R0 = global == 0 ? 0 : Roots.FirstFailing(x => means.Reverse().Aggregate(0.0, (sum, mean) => (sum + global * mean) / x) > 1, 0, Math.Max(1, RStar));
    }

    /// <summary>The growth in cases from one generation to the next.</summary>
    public double R0 { get; }

    /// <summary>The households that one infected household infects.</summary>
    public double RStar { get; }

    /// <summary>The mean cases in each generation of a household, from generation 0, weighted by the people in households of each size.</summary>
    public IReadOnlyList<double> GenerationMeans { get; }

    /// <summary>The chance that one case, chosen at random among people, starts a major outbreak. Null where only generation means were given.</summary>
    public double? OutbreakProbability { get; internal init; }

    /// <summary>The share of people that a major outbreak infects. Null where only generation means were given.</summary>
    public double? AttackRate { get; internal init; }

    /// <summary>The share of people to immunise, at random, to bring R* to 1. Null where only generation means were given.</summary>
    public double? CriticalCoverage { get; internal init; }

    /// <summary>The share of whole households to immunise, at random, to bring R* to 1.</summary>
    public double CriticalHouseholdCoverage => RStar > 1 ? 1 - 1 / RStar : 0;
}

/// <summary>Epidemics with two levels of mixing.</summary>
/// <remarks>Each method throws an <see cref="InputException"/> if a number is out of range.</remarks>
public static class Households
{
    internal const int LargestSize = 200;

    /// <summary>For households of several sizes, or of one.</summary>
    /// <param name="sizes">The number, or share, of the households of each size, up to 200.</param>
    /// <param name="local">The contact rate between two members of a household, times the mean infectious period.</param>
    /// <param name="global">The mean number of infections that a case makes outside its household.</param>
    /// <param name="period">The law of the infectious period.</param>
    public static HouseholdAnalysis Analyze(IReadOnlyDictionary<int, double> sizes, double local, double global, InfectiousPeriod period = InfectiousPeriod.Exponential)
    {
        var problems = new Problems();
        problems.CheckRange(local, 0, 1e9, new Place(nameof(local)), "the local contact rate");
        problems.CheckRange(global, 0, 1e9, new Place(nameof(global)), "the number of infections outside the household");
        foreach ((int size, double households) in sizes)
        {
            problems.CheckRange(size, 1, LargestSize, new Place(nameof(sizes)), "a household's size");
            problems.CheckRange(households, 0, 1e18, new Place(nameof(sizes)), $"the number of households of size {size}");
        }

        if (!sizes.Values.Any(households => households > 0))
            problems.Add(Code.ValueOutOfRange, new Place(nameof(sizes)), "there are no households; give at least one size a number above 0");
        problems.ThrowIfErrors();

        double[] people = [.. Enumerable.Range(0, sizes.Where(size => size.Value > 0).Max(size => size.Key) + 1).Select(size => size * sizes.GetValueOrDefault(size))];
        Spans.Scale(people, 1 / people.Sum());
        var epidemic = new HouseholdEpidemic(people, local, period == InfectiousPeriod.Fixed);
        var analysis = new HouseholdAnalysis(epidemic.GenerationMeans(), global);
        double Largest(Func<double, double> map) => analysis.RStar > 1 + 1e-14 ? Roots.FirstFailing(x => map(x) > x, 1e-17, 1) : 0;
        return analysis with
        {
            OutbreakProbability = Largest(chance => epidemic.ChanceOfContact(global * chance)),
            AttackRate = Largest(share => epidemic.ShareInfected(global * share)),
            CriticalCoverage = analysis.RStar > 1 ? 1 - Roots.FirstFailing(open => open * global * epidemic.MeanSize(open) < 1, 0, 1) : 0,
        };
    }

    /// <summary>For households whose mean cases in each generation are known.</summary>
    /// <param name="generationMeans">From generation 0, which is the first case and so 1.</param>
    /// <param name="global">The mean number of infections that a case makes outside its household.</param>
    public static HouseholdAnalysis Analyze(IEnumerable<double> generationMeans, double global)
    {
        (var problems, double[] means) = (new Problems(), [.. generationMeans]);
        CheckMeans(means, new Place(nameof(generationMeans)), problems);
        problems.CheckRange(global, 0, 1e9, new Place(nameof(global)), "the number of infections outside the household");
        problems.ThrowIfErrors();
        return new HouseholdAnalysis(means, global);
    }

    internal static void CheckMeans(double[] means, Place place, Problems problems)
    {
        Array.ForEach(means, mean => problems.CheckRange(mean, 0, 1e9, place, "a generation's mean"));
        if (means is not [1, ..])
            problems.Add(Code.ValueOutOfRange, place, "generation 0 is the household's first case, so the means must start with 1");
    }
}
