using Brote.Numerics;

namespace Brote.Tests.Numerics;

public class NearZeroTests
{
    [Theory]
    [InlineData(2e-3)]
    [InlineData(-0.09)]
    [InlineData(-1e-20)]
    public void Small_exponentials_and_logarithms_match_their_series(double x)
    {
        double series = Enumerable.Range(1, 20).Reverse().Aggregate(0.0, (sum, k) => x / k * (1 + sum));
        Expect.Close(series, NearZero.Expm1(x), 6e-16);
        Expect.Close(x, NearZero.Log1p(series), 6e-16);
    }
}
