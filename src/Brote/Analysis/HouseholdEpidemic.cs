using Brote.Numerics;

namespace Brote.Analysis;

/// <summary>The epidemic within a household, from the law of how many one case infects.</summary>
/// <remarks>
/// The textbook law for several cases is an alternating sum, which loses every digit in a large household. Here the cases
/// act one after another on those still susceptible, which gives the same law from sums of positive numbers alone.
/// </remarks>
internal sealed class HouseholdEpidemic
{
    private readonly double[] people;
    private readonly double local;
    private readonly bool isFixed;
    private readonly int largest;
    private readonly double[,] finalSizes;

    /// <param name="people">The share of people who live in households of each size, from size 0.</param>
    /// <param name="local">The contact rate of a pair, times the mean infectious period.</param>
    /// <param name="isFixed">Whether that period is fixed, and not exponential.</param>
    public HouseholdEpidemic(double[] people, double local, bool isFixed)
    {
        (this.people, this.local, this.isFixed, largest) = (people, local, isFixed, people.Length - 1);
        finalSizes = Expected(Laws(0), _ => 1);
    }

    /// <summary>The mean cases in each generation after one first case.</summary>
    public double[] GenerationMeans()
    {
        // escapes[a][s][k]: the chance that k of s susceptibles escape a cases.
        double[][] one = Array.ConvertAll(Laws(0), law => law.Infects.Reverse().ToArray());
        List<double[][]> escapes = [[], one];
        for (int cases = 2; cases < largest; cases++)
            escapes.Add([.. escapes[^1].Take(largest - cases + 1).Select(law => Compose(law, one))]);

        double[] means = new double[largest];
        double[,] chances = new double[largest + 1, largest];
        for (int size = 1; size <= largest; size++)
            chances[1, size - 1] = people[size];
        for (int generation = 0; generation < largest; generation++)
        {
            double[,] next = new double[largest + 1, largest];
            for (int cases = 1; cases <= largest; cases++)
            {
                for (int left = 0; cases + left + generation <= largest; left++)
                {
                    means[generation] += cases * chances[cases, left];
                    for (int escaping = 0; escaping < left && chances[cases, left] > 0; escaping++)
                        next[left - escaping, escaping] += chances[cases, left] * escapes[cases][left][escaping];
                }
            }

            chances = next;
        }

        return [1, .. means[1..]];
    }

    /// <summary>The chance that a household with one first case makes a contact outside, if each case makes this many on average.</summary>
    public double ChanceOfContact(double contacts)
    {
        (double[] Infects, double Contact)[] laws = Laws(contacts);
        double[,] chances = Expected(laws, left => laws[left].Contact);
        return Enumerable.Range(1, largest).Sum(size => people[size] * chances[1, size - 1]);
    }

    /// <summary>The share of people infected, if each escapes infection from outside with the chance exp(−exposure).</summary>
    public double ShareInfected(double exposure) => Enumerable.Range(1, largest).Where(size => people[size] > 0).Sum(size =>
        people[size] / size * Binomial(size, -NearZero.Expm1(-exposure), Math.Exp(-exposure)).Select((chance, cases) => cases == 0 ? 0 : chance * finalSizes[cases, size - cases]).Sum());

    /// <summary>The mean cases in a household after one first case, if each other member is susceptible with this chance.</summary>
    public double MeanSize(double susceptible) => Enumerable.Range(1, largest).Where(size => people[size] > 0).Sum(size =>
        people[size] * Binomial(size - 1, susceptible, 1 - susceptible).Select((chance, others) => chance * finalSizes[1, others]).Sum());

    /// <summary>By Pascal's rule, which needs no power that could underflow.</summary>
    private static double[] Binomial(int trials, double success, double failure)
    {
        double[] law = new double[trials + 1];
        law[0] = 1;
        for (int trial = 1; trial <= trials; trial++)
        {
            for (int k = trial; k >= 0; k--)
                law[k] = law[k] * failure + (k > 0 ? law[k - 1] * success : 0);
        }

        return law;
    }

    private static double[] Compose(double[] law, double[][] one)
    {
        double[] next = new double[law.Length];
        for (int left = 0; left < law.Length; left++)
            Spans.AddScaled(next.AsSpan(0, left + 1), law[left], one[left]);
        return next;
    }

    /// <summary>For each number of susceptibles: the chance that a case infects each number of them and makes no contact outside, and the chance that it makes one.</summary>
    private (double[] Infects, double Contact)[] Laws(double contacts) => [.. Enumerable.Range(0, largest).Select(susceptibles =>
    {
        if (isFixed)
            return (Array.ConvertAll(Binomial(susceptibles, -NearZero.Expm1(-local), Math.Exp(-local)), chance => chance * Math.Exp(-contacts)), -NearZero.Expm1(-contacts));

        // A race, run again after each infection, between the next one, recovery and a contact outside.
        (double[] infects, double contact, double reached) = (new double[susceptibles + 1], 0, 1);
        for (int infected = 0; infected <= susceptibles; infected++)
        {
            double rate = (susceptibles - infected) * local;
            infects[infected] = reached / (1 + contacts + rate);
            (contact, reached) = (contact + infects[infected] * contacts, infects[infected] * rate);
        }

        return (infects, contact);
    })];

    /// <summary>From each number of cases and of susceptibles, the mean sum of what each case is worth, given the susceptibles that it finds.</summary>
    private double[,] Expected((double[] Infects, double Contact)[] laws, Func<int, double> worth)
    {
        double[,] sums = new double[largest + 1, largest];
        for (int left = 0; left < largest; left++)
        {
            for (int cases = 1; cases + left <= largest; cases++)
            {
                sums[cases, left] = worth(left);
                for (int infected = 0; infected <= left; infected++)
                    sums[cases, left] += laws[left].Infects[infected] * sums[cases - 1 + infected, left - infected];
            }
        }

        return sums;
    }
}
