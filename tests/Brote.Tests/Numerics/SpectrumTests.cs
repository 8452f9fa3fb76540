using System.Numerics;
using Brote.Numerics;

namespace Brote.Tests.Numerics;

public class SpectrumTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(12)]
    [InlineData(90)]
    public void A_cycle_has_the_geometric_mean_as_its_radius_though_power_iteration_never_settles(int length)
    {
        ComposedMatrix cycle = Matrix(length, (i, j) => j == (i + 1) % length ? 1 + 3 * (i % 2) : 0);
        Expect.Close(2, Arnoldi.Perron(cycle.Multiply, Spans.Irregular(length), default).Value, 1e-10);
        Expect.Close(2, new Spectrum(cycle, default).Abscissa, 1e-12);
    }

    [Fact]
    public void A_chain_of_equal_blocks_keeps_all_its_digits() =>
        Assert.All(new Spectrum(Matrix(20, (i, j) => i / 2 == j / 2 ? (i == j ? -1 : 3) : i == j + 2 ? 1 : 0), default).Values.Take(10), value => Expect.Close(2, value.Real, 1e-14));

    [Fact]
    public void The_rightmost_pair_of_a_large_matrix_is_found_behind_others_nearer_to_zero()
    {
        ComposedMatrix matrix = Matrix(450, (i, j) => i == j ? (i < 2 ? 0.01 : -0.002 - i / 450.0) : (i, j) == (0, 1) ? 0.8 : (i, j) == (1, 0) ? -0.8 : Math.Abs(i - j) == 1 ? 1e-3 : 0);
        Complex expected = SmallMatrix.Eigenvalues(SmallMatrix.Of(matrix.Multiply, 450)).MaxBy(value => (value.Real, value.Imaginary));
        var spectrum = new Spectrum(matrix, default);
        Assert.InRange((spectrum.Leading[0] - expected).Magnitude, 0, 1e-9);
        Assert.True(spectrum.HasGrowth);
    }

    private static ComposedMatrix Matrix(int size, Func<int, int, double> entry)
    {
        var builder = new ComposedMatrix.Builder(size);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                builder.Add(j, entry(i, j));
            builder.EndLine();
        }

        return builder.Finish(size);
    }
}
