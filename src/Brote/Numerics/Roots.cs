using Brote.Errors;
using MathNet.Numerics.RootFinding;

namespace Brote.Numerics;

/// <summary>Roots of functions of one variable.</summary>
internal static class Roots
{
    /// <summary>By Brent's method, for a function that is dear to compute and has different signs at the two ends.</summary>
    /// <exception cref="NoAnswerException">It did not converge.</exception>
    public static double Between(Func<double, double> function, double low, double high, double accuracy) =>
        Brent.TryFindRoot(function, low, high, accuracy, 200, out double root) ? root : throw new NoAnswerException("its equation did not converge");

    /// <summary>The least double in (low, high] at which a test fails that holds for all below it. The ends must be 0 or more.</summary>
    /// <remarks>It halves the doubles between the ends, not their distance, so a tiny root has all its digits after 64 tests.</remarks>
    public static double FirstFailing(Func<double, bool> test, double low, double high)
    {
        (long holds, long fails) = (BitConverter.DoubleToInt64Bits(low), BitConverter.DoubleToInt64Bits(high));
        while (fails - holds > 1)
        {
            long middle = holds + (fails - holds) / 2;
            (holds, fails) = test(BitConverter.Int64BitsToDouble(middle)) ? (middle, fails) : (holds, middle);
        }

        return BitConverter.Int64BitsToDouble(fails);
    }
}
