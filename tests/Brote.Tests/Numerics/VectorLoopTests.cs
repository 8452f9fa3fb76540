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

    private double[] Whole(int length) => [.. Enumerable.Range(0, length).Select(_ => (double)random.Next(1, 1000))];
}
