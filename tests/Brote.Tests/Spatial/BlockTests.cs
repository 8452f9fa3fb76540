using Brote.Numerics.Ode;
using Brote.Simulation;
using Brote.Simulation.Deterministic;
using static Brote.Tests.Spatial.Shapes;

namespace Brote.Tests.Spatial;

/// <summary>Stages that cross a mesh together, block by block, must give what they give one after another.</summary>
public class BlockTests
{
    private static readonly Dictionary<string, Func<ModelBuilder, ModelBuilder>> Kinds = new()
    {
        ["constant"] = model => model.Diffusion("I", "1"),
        ["absorbing"] = model => model.Diffusion("I", "1").Diffusion("S", "0.3").AbsorbingBoundary(),
        ["by the state"] = model => model.Diffusion("I", "0.5 + I / N").Diffusion("R", "S / 100"),
        ["by time and place"] = model => model.Diffusion("I", "1 + 0.5 * sin(x + 9 * t)").Flow("waning", "R -> S @ R * (2 + cos(7 * t))"),
        ["drained"] = model => model.Diffusion("I", "1").Flow("dose", "S -> R @ 0.1"),
        ["in groups"] = model => model.Groups([new("a", 1), new("b", 2), new("c", 3)], [new("a", "c", 2), new("b", "b", 1), new("c", "a", 0.7)])
            .Diffusion("I", "0.5 + contacts(I / N)").Flow("mixing", "S -> I @ 0.1 * S * contacts(contacts(I / N))"),
    };

    public static TheoryData<string, bool, bool> Cases
    {
        get
        {
            TheoryData<string, bool, bool> cases = [];
            foreach (string kind in Kinds.Keys)
            {
                cases.Add(kind, true, true);
                cases.Add(kind, true, false);
                cases.Add(kind, false, false);
            }

            return cases;
        }
    }

    [Theory, MemberData(nameof(Cases))]
    public void A_step_by_blocks_has_the_bits_of_a_step_taken_whole(string kind, bool isRegion, bool byCell)
    {
        ModelOde ode = Compile(Kinds[kind](Ground(isRegion)), byCell);
        Assert.True(ode.Blocks!.Count >= 3);
        foreach (int stages in new[] { 2, 3, 12, 13, 31 })
        {
            (double[] expected, int evaluations) = Step(ode, null, stages);
            (double[] found, int whole) = Step(ode, ode.Blocks, stages);
            Assert.Equal((stages, 1), (evaluations, whole));
            Assert.Equal(expected[..ode.Dimension], found[..ode.Dimension]);
            Assert.Equal(expected[ode.FirstCount..], found[ode.FirstCount..]);
            for (int k = ode.Dimension; k < ode.FirstCount; k++)
                Expect.Close(expected[k], found[k], 1e-11, 1e-11);
        }
    }

    [Fact]
    public void A_step_that_meets_a_negative_rate_is_taken_again_whole()
    {
        ModelOde ode = Compile(Ground(isRegion: false).Diffusion("I", "1").Flow("odd", "R -> S @ R * (200 - x) / 100"), byCell: false);
        (double[] expected, double[] found) = (Step(ode, null, 20).End, Step(ode, ode.Blocks, 20).End);
        Assert.NotNull(ode.Blocks);
        Assert.Equal(expected, found);
    }

    [Fact]
    public void A_rate_that_turns_negative_in_the_last_block_is_an_error()
    {
        Model model = Ground(isRegion: false).Diffusion("I", "1").Flow("odd", "R -> S @ R * (401 - 10 * t - x) / 100").Build();
        Assert.Contains("'odd'", Assert.Throws<ComputationException>(() => model.Simulate()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_total_is_taken_over_the_whole_mesh_at_every_stage()
    {
        // The total M obeys M′ = −M² / 400, so it halves from 400 in a day.
        Trajectory run = Heat("1 + cos(pi * x / 100)", 1).Line(0, 400, 0.1).Flow("loss", "U -> @ U * total(U) / 400").Build().Simulate();
        Expect.Close(200, run["U"][1], 1e-4);
    }

    private static ModelBuilder Ground(bool isRegion) =>
        (isRegion ? Sir(1, 1).Region([[Star(30, k => 10 + k % 3), Square(3)]], 0.33) : Sir(1, 1).Line(0, 400, 0.1)).Density("100").Initial("I", "2 + sin(x)").Initial("R", "2 + cos(3 * x)");

    private static ModelOde Compile(ModelBuilder builder, bool byCell)
    {
        Brote.Models.Equations equations = builder.Build().Bind();
        var ode = new ModelOde(new Dynamics(equations, equations.Initial, 1), new Ode().InSpace(), byCell);
        ode.EnterEpoch(ode.Dynamics.Timeline.During(0));
        return ode;
    }

    private static (double[] End, int WholeEvaluations) Step(ModelOde ode, Blocks? blocks, int stages)
    {
        const double Length = 0.004;
        (var system, double[] start, double[] slope, double[] end) = (new Counted(ode, blocks), new double[ode.Length], new double[ode.Length], new double[ode.Length]);
        for (int k = 0; k < ode.Dynamics.Start.Length; k++)
            ode.Dynamics.Start[k].CopyTo(ode.Layout.Row(start.AsSpan(), k));
        ode.Derivative(0.3, start, slope);
        new Chebyshev(system, (_, _) => (Math.Pow(stages - 0.5, 2) - 1) / (1.54 * Length)).Attempt(0.3, Length, start, slope, end);
        return (end, system.WholeEvaluations);
    }

    private sealed class Counted(ModelOde ode, Blocks? blocks) : IBlockedSystem
    {
        public int WholeEvaluations { get; private set; }

        public Blocks? Blocks => blocks;

        public int Dimension => ode.Dimension;

        public int Length => ode.Length;

        public ReadOnlySpan<double> AbsoluteTolerance => ode.AbsoluteTolerance;

        public double RelativeTolerance => ode.RelativeTolerance;

        public void Derivative(double time, ReadOnlySpan<double> state, Span<double> derivative)
        {
            WholeEvaluations++;
            ode.Derivative(time, state, derivative);
        }

        public bool Derivative(double time, ReadOnlySpan<double> state, Span<double> derivative, int block) => ode.Derivative(time, state, derivative, block);

        public void Linearize(double time, ReadOnlySpan<double> state, Span<double> timeDerivative) => ode.Linearize(time, state, timeDerivative);

        public void Factor(double step) => ode.Factor(step);

        public bool Solve(Span<double> b) => ode.Solve(b);
    }
}
