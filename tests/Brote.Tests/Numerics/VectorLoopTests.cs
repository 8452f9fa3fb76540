using Brote.Numerics;

namespace Brote.Tests.Numerics;

/// <summary>Whole numbers add up exactly in any order, so each loop must equal the plain one, whatever is left over after its vectors.</summary>
public class VectorLoopTests
{
    private const int Longest = 90;

    private readonly Random random = new(1);

    [Fact]
    public void Dot_products_and_scaled_sums_are_right_at_every_length()
    {
        for (int length = 0; length <= Longest; length++)
        {
            (double[] x, double[] y) = (Whole(length), Whole(length));
            Assert.Equal(x.Zip(y, (a, b) => a * b).Sum(), Spans.Dot(x, y));
            double[] expected = [.. x.Zip(y, (a, b) => b + 3 * a)];
            Spans.AddScaled(y, 3, x);
            Assert.Equal(expected, y);
        }
    }

    [Fact]
    public void A_coupling_acts_on_each_of_any_number_of_copies()
    {
        var coupling = new Coupling(SparseMatrix.FromEntries(3, [0, 0, 2], [1, 2, 0], [2, 3, 5]), 1, 1);
        for (int copies = 1; copies <= Longest; copies++)
        {
            (double[] a, double[] b, double[] c, double[] sums) = (Whole(copies), Whole(copies), Whole(copies), Whole(3 * copies));
            coupling.Apply([.. a, .. b, .. c], sums, copies: copies);
            Assert.Equal([.. b.Zip(c, (second, third) => 2 * second + 3 * third), .. new double[copies], .. a.Select(first => 5 * first)], sums);
        }
    }

    [Fact]
    public void Weighted_sums_signs_and_worst_errors_see_every_element_at_every_length()
    {
        for (int length = 1; length <= Longest; length++)
        {
            (double[] x, double[] y, double[] ones) = (Whole(length), Whole(length), Spans.Filled(length, 1));
            Assert.Equal(x.Zip(y, (a, b) => a * b).Sum(), Spans.WeightedSum(x, y));
            Assert.Equal(x.Zip(y, (a, b) => a / (1 + 2 * Math.Max(a, b))).Max(), Spans.WorstError(x, x, y, ones, 2));
            Assert.True(Spans.IsNonNegative(x));
            for (int k = 0; k < length; k++)
            {
                double[] With(double value) => [.. x[..k], value, .. x[(k + 1)..]];
                Assert.False(Spans.IsNonNegative(With(-1)) || Spans.IsNonNegative(With(double.NaN)));
                Assert.All([Spans.WorstError(With(double.NaN), x, y, ones, 2), Spans.WorstError(x, With(double.NaN), y, ones, 2), Spans.WorstError(x, y, With(double.NaN), ones, 2)], worst => Assert.True(double.IsNaN(worst)));
            }
        }
    }

    [Theory]
    [InlineData(7, 5, 3)]
    [InlineData(1024, 1, 1)]
    [InlineData(2051, 1, 1)]
    [InlineData(3000, 2, 1)]
    [InlineData(1500, 1, 3)]
    public void Any_part_of_a_coupling_on_a_lattice_with_flaws_equals_the_sums_by_rows(int size, int outer, int inner)
    {
        (int Row, int Column)[] entries = [.. Enumerable.Range(0, size).SelectMany(row => new[] { -40, -1, 1, random.Next(30) == 0 ? random.Next(38, 43) : 40, random.Next(30) == 0 ? random.Next(-60, 60) : size }.Select(gap => (row, row + gap)))
            .Where(entry => entry.Item2 >= 0 && entry.Item2 < size && random.Next(200) > 0)];
        var coupling = new Coupling(SparseMatrix.FromEntries(size, [.. entries.Select(entry => entry.Row)], [.. entries.Select(entry => entry.Column)], Whole(entries.Length)), outer, inner);
        Assert.Equal(inner * entries.Max(entry => Math.Abs(entry.Row - entry.Column)), coupling.Reach);

        double[] x = Whole(size * outer * inner), expected = [.. x.Select((_, cell) => coupling.Row(cell).Sum(link => link.Weight * x[link.Cell]))];
        for (int trial = 0; trial < 30; trial++)
        {
            int first = trial == 0 ? 0 : random.Next(x.Length), end = trial < 3 ? x.Length : random.Next(first + 1, x.Length + 1);
            double[] sums = Whole(x.Length);
            coupling.Apply(x, sums, first: first, end: end);
            Assert.Equal(expected[first..end], sums[first..end]);
        }
    }

    private double[] Whole(int length) => [.. Enumerable.Range(0, length).Select(_ => (double)random.Next(1, 1000))];
}
