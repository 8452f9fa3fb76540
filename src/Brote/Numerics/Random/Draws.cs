namespace Brote.Numerics;

/// <summary>Random numbers one at a time, which depend on a seed and the stream's number alone.</summary>
internal sealed class Draws(ulong seed, long stream)
{
    private readonly ulong key = CounterRandom.Branch(seed, stream);
    private long count;

    public double Uniform(double low = 0, double high = 1) => low + (high - low) * CounterRandom.ToUniform(CounterRandom.Branch(key, count++));

    /// <summary>A standard normal number.</summary>
    public double Normal() => MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, Uniform());

    /// <summary>A gamma number with the mean 1, by Marsaglia and Tsang's method.</summary>
    /// <param name="shape">One over its variance.</param>
    /// <param name="normal">A standard normal number for the first try, as those come cheaper in rows.</param>
    public double Gamma(double shape, double normal)
    {
        double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
        for (double z = normal; ; z = Normal())
        {
            double root = 1 + z / Math.Sqrt(9 * d), cube = root * root * root, u = Uniform();
            if (root > 0 && (shape > 1e9 || u < 1 - 0.0331 * z * z * z * z || Math.Log(u) < z * z / 2 + d * (1 - cube + Math.Log(cube))))
                return d * cube * (shape < 1 ? Math.Pow(Uniform(), 1 / shape) : 1) / shape;
        }
    }

    /// <summary>One number from each of so many equal parts of (0, 1), in a random order.</summary>
    public double[] Strata(int count, bool atMiddles)
    {
        double[] numbers = new double[count];
        for (int k = 0; k < count; k++)
        {
            int other = Below(k + 1);
            (numbers[k], numbers[other]) = (numbers[other], (k + (atMiddles ? 0.5 : Uniform())) / count);
        }

        return numbers;
    }

    /// <summary>A whole number from 0 to just below a limit.</summary>
    public int Below(int limit) => Math.Min(limit - 1, (int)Uniform(0, limit));
}
