using MathNet.Numerics;
using static Brote.Numerics.NearZero;

namespace Brote.Inference;

/// <summary>Minus the log-likelihood of one count, with its derivatives and its information about the mean and about the spread.</summary>
internal readonly record struct Likelihood(double Cost, double ByMean, double OnMean, double BySpread = 0, double OnSpread = 0)
{
    /// <summary>What stands for a mean of 0, so that a count which the model cannot explain is dear, and not infinitely so.</summary>
    public const double LeastMean = 1e-30;

    /// <summary>The cost is NaN if the spread is not positive.</summary>
    public static Likelihood Of(Noise noise, double count, double mean, double spread)
    {
        if (noise == Noise.Normal)
        {
            double z = (mean - count) / spread;
            return new Likelihood(z * z / 2 + Math.Log(spread) + Constants.LogSqrt2Pi, z / spread, 1 / (spread * spread), (1 - z * z) / spread, 2 / (spread * spread));
        }

        (double counts, mean) = (mean > LeastMean ? 1 : 0, Math.Max(mean, LeastMean));
        double poisson = SpecialFunctions.GammaLn(count + 1) - count * Math.Log(mean);
        if (noise == Noise.Poisson)
            return new Likelihood(poisson + mean, counts * (1 - count / mean), counts / mean);

        (double size, double variance) = (spread > 0 ? spread : double.NaN, Variance(noise, mean, spread));
        (double rising, double slope) = Rising(size, count);
        return new Likelihood(poisson - rising + (size + count) * Log1p(mean / size), counts * (mean - count) / variance, counts / variance,
            Log1p(mean / size) - slope + (count - mean) / (size + mean), Math.Pow(mean / (size * (size + mean)), 2) / 2);
    }

    public static double Variance(Noise noise, double mean, double spread) => noise == Noise.Normal ? spread * spread : noise == Noise.Poisson ? mean : mean + mean * mean / spread;

    /// <summary>ln(Γ(k + y) / (Γ(k) k^y)), and ψ(k + y) − ψ(k). For a large k the differences would cancel, so they come from Stirling's series.</summary>
    private static (double Value, double Slope) Rising(double k, double y) => k < 1e3
        ? (SpecialFunctions.GammaLn(k + y) - SpecialFunctions.GammaLn(k) - y * Math.Log(k), SpecialFunctions.DiGamma(k + y) - SpecialFunctions.DiGamma(k))
        : ((k + y - 0.5) * Log1p(y / k) - y - y / (12 * k * (k + y)), Log1p(y / k) + y / (2 * k * (k + y)) + (1 / (k * k) - 1 / ((k + y) * (k + y))) / 12);
}
