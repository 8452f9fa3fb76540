using Brote.Expressions;
using Brote.Kernels;
using Brote.Numerics;
using Brote.Tests.Expressions;

namespace Brote.Tests.Kernels;

public class KernelTests
{
    private static readonly double[] Xs = [0.3, 1.9, 0.11, 1, 0.52, 1.4, 0.9, 0.2, 1.7, 0.65, 1.05], Ys = [1.2, 0.4, 0.8, 1, 1.6, 0.15, 0.95, 0.3, 1.8, 0.6, 0.5];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void A_kernel_computes_what_its_expression_says(int width) => Expect.ForAll(ExpressionTests.Random, 60, expression =>
    {
        double[] values = Run(expression.Text, width, Xs, Ys);
        for (int cell = 0; cell < Xs.Length; cell++)
            Expect.Close(expression.Value(Xs[cell], Ys[cell]), values[cell], 1e-11, 1e-11);
    });

    [Fact]
    public void Every_vector_width_gives_the_same_bits() => Expect.ForAll(ExpressionTests.Random, 40, expression =>
    {
        Assert.Equal(Run(expression.Text, 2, Xs, Ys), Run(expression.Text, 4, Xs, Ys));
        Assert.Equal(Run(expression.Text, 2, Xs, Ys), Run(expression.Text, 8, Xs, Ys));
    });

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Zero_over_zero_is_zero(int width) => Assert.Equal([0, double.PositiveInfinity, 0.5], Run("x / y", width, [0, 1, 1], [0, 0, 2]));

    [Fact]
    public void Exp_and_log_are_right_to_the_last_places_over_their_whole_range()
    {
        double[] x = [.. Enumerable.Range(0, 3000).Select(k => -745 + k * 0.4847)], powers = Array.ConvertAll(x, Math.Exp);
        (double[] exps, double[] logs) = (Run("exp(x)", 8, x, x), Run("log(x)", 8, powers, x));
        for (int k = 0; k < x.Length; k++)
        {
            Expect.Close(powers[k], exps[k], 5e-16);
            Expect.Close(Math.Log(powers[k]), logs[k], 5e-16);
        }
    }

    [Fact]
    public void A_block_is_right_through_couplings_of_couplings()
    {
        // Each coupling reads the next pair of cells, so three of them shift the values by six.
        const int Cells = 64;
        (var graph, var layout, int[] rows) = (new Graph(), new CellLayout(Cells, 2), [.. Enumerable.Range(0, Cells / 2 - 1)]);
        var shift = new Coupling(SparseMatrix.FromEntries(Cells / 2, rows, Array.ConvertAll(rows, row => row + 1), Spans.Filled(rows.Length, 1)), 1, 2);
        Term x = graph.Variable("x", Tier.State);
        var plan = new ProgramPlan(layout, layout.Inputs(Bank.State, [x]), layout.Outputs([graph.Couple(shift, graph.Couple(shift, 3 * graph.Couple(shift, x * x)))]), []);
        (Margins margins, double[] found) = (Margins.Of(plan)!, new double[Cells]);
        new CellProgram(plan).RunBlock(margins, 16, 24, [.. Enumerable.Range(0, Cells).Select(cell => (double)cell)], found);
        Assert.Equal(6, margins.Reach);
        Assert.Equal(Enumerable.Range(22, 8).Select(cell => 3.0 * cell * cell), found[16..24]);
    }

    [Fact]
    public void A_total_leaves_out_the_padding_and_a_long_program_is_split()
    {
        string sum = string.Join(" + ", Enumerable.Range(1, 400).Select(k => $"x / (y + {k})"));
        double expected = Enumerable.Range(1, 400).Sum(k => Xs[3] / (Ys[3] + k)) * Xs.Sum(x => x + 1);
        Expect.Close(expected, Run($"({sum}) * total(x + 1)", 8, Xs, Ys)[3], 1e-13);
    }

    private static double[] Run(string text, int width, double[] xs, double[] ys)
    {
        (Term term, Term x, Term y) = ExpressionTests.Bind(text);
        var layout = new CellLayout(xs.Length, width);
        var program = new CellProgram(new ProgramPlan(layout, layout.Inputs(Bank.State, [x, y]), layout.Outputs([term]), []));
        double[] state = new double[2 * layout.Stride], output = new double[layout.Stride];
        xs.CopyTo(state, 0);
        ys.CopyTo(state, layout.Stride);
        program.Prepare(new Evaluator(xs.Length));
        program.Run(Tier.State, state, default, output);
        return output[..xs.Length];
    }
}
