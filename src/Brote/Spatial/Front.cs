using Brote.Numerics;

namespace Brote.Spatial;

/// <summary>The front that a few cases send into an even population.</summary>
/// <param name="Speed">In km a day.</param>
/// <param name="Width">The km over which the cases ahead of it fall by a factor e.</param>
internal sealed record Front(double Speed, double Width)
{
    /// <summary>The least over s of the leading eigenvalue of (growth + s² diffusion), over s.</summary>
    /// <returns>Null if cases do not grow, or those that do stay where they are.</returns>
    public static Front? Of(double[,] growth, double[] diffusion)
    {
        double Rate(double s)
        {
            double[,] matrix = (double[,])growth.Clone();
            for (int k = 0; k < diffusion.Length; k++)
                matrix[k, k] += s * s * diffusion[k];
            return diffusion.Length == 1 ? matrix[0, 0] : SmallMatrix.Eigenvalues(matrix).Max(value => value.Real);
        }

        double Speed(double logS) => Rate(Math.Exp(logS)) / Math.Exp(logS);
        if (!(Rate(0) > 0 && diffusion.Max() > 0))
            return null;

        // The rate is convex in s, so the speed has one minimum.
        double low = Math.Log(Rate(0) / diffusion.Max()) / 2 - 2, high = low + 14, ratio = (Math.Sqrt(5) - 1) / 2;
        while (high - low > 1e-7)
            (low, high) = Speed(high - ratio * (high - low)) < Speed(low + ratio * (high - low)) ? (low, low + ratio * (high - low)) : (high - ratio * (high - low), high);
        return new Front(Speed(low), Math.Exp(-low));
    }
}
