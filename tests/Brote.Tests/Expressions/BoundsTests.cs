using Brote.Expressions;
using CsCheck;

namespace Brote.Tests.Expressions;

public class BoundsTests
{
    [Fact]
    public void Bounds_hold_every_value_within_the_intervals() => Expect.ForAll(Gen.Select(ExpressionTests.Random, Gen.Double[-1, 2].Array[4]), 500, sample =>
    {
        (Term term, Term x, Term y) = ExpressionTests.Bind(sample.Item1.Text);
        double[] ends = [.. sample.Item2[..2].Order(), .. sample.Item2[2..].Select(Math.Abs).Order()];
        Term[] variables = Array.ConvertAll(ends, _ => term.Graph.Variable("end", Tier.State));
        Bounds bounds = Bounds.Of([term], part => part == x ? new Bounds(variables[0], variables[1], false) : part == y ? new Bounds(variables[2], variables[3], true) : null)[0];
        Evaluator values = variables.Index().Aggregate(new Evaluator(1), (given, end) => given.With(end.Item, ends[end.Index]));
        for (int k = 0; k < 25; k++)
        {
            double value = sample.Item1.Value(double.Lerp(ends[0], ends[1], k / 5 / 4.0), double.Lerp(ends[2], ends[3], k % 5 / 4.0));
            Assert.InRange(value, values.Number(bounds.Low) - 1e-9, values.Number(bounds.High) + 1e-9);
            Assert.True(value >= 0 || !bounds.IsNonNegative);
        }
    });
}
