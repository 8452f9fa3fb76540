using Brote.Simulation.Deterministic;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.OdeSolvers;

namespace Brote.Tests.Simulation;

public class OdeTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1e9)]
    public void Sis_is_logistic_in_fractions_as_in_people(double size)
    {
        Trajectory run = new ModelBuilder().Time(60, 0.5).Compartments("S", "I").Population(size).Initial("I", 1e-6 * size)
            .Flow("infection", "S -> I @ 0.6 * S * I / N").Flow("recovery", "I -> S @ 0.2 * I").Build().Simulate();
        foreach ((double time, double infected) in run.Times.Zip(run["I"]))
            Expect.Close(size * 2 / 3 / (1 + (2e6 / 3 - 1) * Math.Exp(-0.4 * time)), infected);
    }

    [Fact]
    public void Closed_sir_keeps_its_invariant_and_flows_count_what_moved()
    {
        Trajectory run = ModelFile.Load(Repository.Example("sir")).Simulate();
        IReadOnlyList<double> s = run["S"], i = run["I"], infections = run["infection"];
        Assert.Equal(0, infections[0]);
        for (int row = 1; row < s.Count; row++)
        {
            Expect.Close(0, i[row] + s[row] - 10000 - 4000 * Math.Log(s[row] / 9995), floor: 1e-3);
            Expect.Close(s[row - 1] - s[row], infections[row], floor: 1e-9);
        }
    }

    [Fact]
    public void Patches_groups_commuting_and_migration_match_the_equations_written_by_hand() => Expect.ForAll(Gen.Int, 5, seed =>
    {
        const int Patches = 5, Cells = 2 * Patches;
        var random = new Random(seed);
        Matrix<double> Draw(int size, double most) => CreateMatrix.Dense(size, size, (i, j) => i != j || size == 2 ? most * random.NextDouble() : 0);
        IEnumerable<Link> Links(Matrix<double> m, string prefix) => m.EnumerateIndexed(Zeros.AllowSkip).Where(e => e.Item3 > 0).Select(e => new Link($"{prefix}{e.Item1}", $"{prefix}{e.Item2}", e.Item3));
        (Matrix<double> trips, Matrix<double> moves, Matrix<double> contacts) = (Draw(Patches, 0.2), Draw(Patches, 0.02), Draw(2, 5));
        Trajectory run = new ModelBuilder().Time(30, 30).Compartments("S", "I").Initial("I", "8", "p1")
            .Patches(Enumerable.Range(0, Patches).Select(k => new Stratum($"p{k}", 1000 * (k + 1)))).Groups([new("g0", 1), new("g1", 3)], Links(contacts, "g"))
            .Shares(Links(trips, "p")).Migration(Links(moves, "p"))
            .Flow("infection", "S -> I @ S * visited(0.1 * contacts(present(I) / present(N)))").Flow("recovery", "I -> S @ 0.2 * I").Build().Simulate();

        Matrix<double> two = CreateMatrix.DenseIdentity<double>(2), c = CreateMatrix.DenseIdentity<double>(Patches).KroneckerProduct(contacts);
        Matrix<double> p = (trips + CreateMatrix.DenseOfDiagonalVector(1 - trips.RowSums())).KroneckerProduct(two);
        Matrix<double> m = (moves - CreateMatrix.DenseOfDiagonalVector(moves.RowSums())).KroneckerProduct(two);
        Vector<double> Change(double time, Vector<double> y)
        {
            (Vector<double> s, Vector<double> i) = (y.SubVector(0, Cells), y.SubVector(Cells, Cells));
            Vector<double> net = s.PointwiseMultiply(p * (0.1 * c * (i * p).PointwiseDivide((s + i) * p))) - 0.2 * i;
            return CreateVector.DenseOfEnumerable((s * m - net).Concat(i * m + net));
        }

        double First(int cell) => cell / 2 == 1 ? 2 + 4 * (cell % 2) : 0;
        Vector<double> start = CreateVector.Dense(2 * Cells, k => k < Cells ? 250 * (k / 2 + 1) * (1 + 2 * (k % 2)) - First(k) : First(k - Cells));
        Vector<double> end = RungeKutta.FourthOrder(start, 0, 30, 1501, Change)[^1];
        for (int cell = 0; cell < Cells; cell++)
            Expect.Close(end[Cells + cell], run["I", $"p{cell / 2}", $"g{cell % 2}"][^1]);
    });

    [Theory]
    [MemberData(nameof(Repository.Examples), MemberType = typeof(Repository))]
    public void Totals_are_the_sums_of_the_cells(string example)
    {
        Model model = ModelFile.Load(Repository.Example(example));
        (Trajectory cells, Trajectory totals) = (model.Simulate(), model.Simulate(new Ode(), new SimulationOptions { Total = true }));
        foreach (string variable in model.Compartments.Concat(model.Flows))
            Assert.All(cells[variable].Zip(totals[variable]), pair => Expect.Close(pair.First, pair.Second, 1e-9, 1e-7));
    }

    [Fact]
    public void A_stiff_chain_takes_few_steps_and_matches_its_closed_form()
    {
        Model model = new ModelBuilder().Time(100, 10).Compartments("A", "B").Patches(Enumerable.Range(1, 20).Select(k => new Stratum($"p{k}", 1000)))
            .Migration(Enumerable.Range(1, 20).Select(k => new Link($"p{k}", $"p{k % 20 + 1}", 1e4))).Initial("A", "1000", "p1")
            .Flow("slow", "A -> B @ 0.05 * A").Flow("fast", "B -> @ 1e6 * B").Build();
        Assert.InRange(OdeSimulation.Run(model, new Ode(), new SimulationOptions(), (_, _) => { }).Steps, 1, 2000);
        Expect.Close(50 * Math.Exp(-5) * 0.05 / (1e6 - 0.05), model.Simulate()["B", "p7"][^1], 1e-6);
    }

    [Fact]
    public void An_infection_is_followed_through_a_trough_of_eighty_orders_of_magnitude()
    {
        Trajectory run = new ModelBuilder().Time(400, 400).Compartments("I").Infected("I").Initial("I", 1)
            .Flow("growth", "-> I @ t / 100 * I").Flow("decay", "I -> @ 2 * I").Build().Simulate();
        Expect.Close(1, run["I"][^1], 1e-6);
    }

    [Fact]
    public void A_flow_takes_only_what_is_there()
    {
        Trajectory run = new ModelBuilder().Time(20).Compartments("S", "V").Initial("S", 10395)
            .Flow("doses", "S -> V @ 1000").Flow("births", "-> S @ 10").Build().Simulate();
        Expect.Close(495, run["S"][10]);
        Expect.Close(505, run["doses"][11]);
        Expect.Close(10, run["doses"][20]);
        Assert.Equal(0, run["S"][20]);
    }

    [Fact]
    public void An_empty_source_fills_again_at_the_right_moment() => Expect.ForAll(Gen.Select(Gen.Int[5, 200], Gen.Int[15, 40]), 150, sample =>
    {
        (double first, double rise) = (sample.Item1 / 4.0, sample.Item2);
        Trajectory run = new ModelBuilder().Time(10, 0.5).Compartments("S", "V").Initial("S", first).Flow("out", "S -> V @ 100").Flow("in", $"-> S @ {rise} * t").Build().Simulate();
        foreach ((double time, double left) in run.Times.Zip(run["S"]).Skip(4))
            Expect.Close(rise / 2 * Math.Pow(Math.Max(0, time - 100 / rise), 2), left, floor: 1e-7);
    });

    [Fact]
    public void A_corner_in_time_or_in_the_state_costs_no_accuracy()
    {
        Trajectory run = new ModelBuilder().Time(151).Compartments("S", "V", "I").Initial("S", 100).Initial("I", 1000)
            .Flow("doses", "S -> V @ max(0, 2000 - 20 * t)").Flow("births", "-> S @ 1000").Flow("care", "I -> @ min(I / 10, 7)").Build().Simulate();
        Assert.All(run["V"].Skip(100), vaccinated => Expect.Close(75100, vaccinated, 1e-9));
        Expect.Close(70 * Math.Exp(-(151 - 930 / 7.0) / 10), run["I"][151], 3e-8);
    }

    [Fact]
    public void An_infection_can_run_out_in_a_finite_time()
    {
        Trajectory run = new ModelBuilder().Time(30).Compartments("I", "R").Infected("I").Initial("I", 100).Flow("cure", "I -> R @ sqrt(I)").Build().Simulate();
        Expect.Close(25, run["I"][10]);
        Expect.Close(0, run["I"][30], floor: 1e-12);
        Expect.Close(100, run["R"][30]);
    }

    [Theory]
    [InlineData("exp(-((t - 733) / 0.05)^2 / 2) / sqrt(2 * pi) / 0.05", 2)]
    [InlineData("exp(-((t - day) / 0.5)^2 / 2) / sqrt(2 * pi) / 0.5", 2)]
    [InlineData("t / 1e5 + max(0, 1 - abs(t - day))", 12)]
    [InlineData("100 * (t > day) * (t < day + 0.01)", 2)]
    [InlineData("sin(2 * pi * t / 10) > 0.999", 200 * 10 * 0.014236437406239644)]
    public void A_short_pulse_is_never_stepped_over(string rate, double expected)
    {
        Model model = ModelFile.Parse($$"""
            time: { end: 1000, step: 1000 }
            compartments: [S, V]
            flows: { doses: "-> V @ {{rate}}" }
            patches: [{ id: A, population: 10, day: 433 }, { id: B, population: 10, day: 777 }]
            """);
        Expect.Close(expected, model.Simulate()["V"][^1], 1e-6);
    }

    [Theory]
    [InlineData("-> S @ 100 - t", "B0601", "'flow' is -")]
    [InlineData("-> S @ log(S - 20)", "B0601", "not a number at time 0, with S = 10")]
    [InlineData("-> S @ S^2", "B0602", "past time 0.1")]
    public void A_run_that_cannot_go_on_says_where(string flow, string code, string words) =>
        Expect.Refused(new ModelBuilder().Time(200).Compartments("S").Initial("S", 10).Flow("flow", flow).Build().Simulate, code, words);
}
