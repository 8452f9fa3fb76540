using static Brote.Tests.Spatial.Shapes;

namespace Brote.Tests.Spatial;

public class DiffusionTests
{
    public static TheoryData<bool> BothMethods => [false, true];

    [Fact]
    public void On_a_line_the_error_against_the_heat_kernel_falls_with_the_square_of_the_step()
    {
        double Error(double step) => Heat("near(0, 1)", 1.5).Line(-12, 12, step).Build().Error(node => Math.Exp(-node.X * node.X / 8) / 2);
        Expect.Close(4, Error(0.4) / Error(0.2), 0.03);
        Expect.Close(4, Error(0.2) / Error(0.1), 0.03);
    }

    [Fact]
    public void In_a_region_the_error_against_the_heat_kernel_falls_with_the_square_of_the_step()
    {
        double Error(double step) => Heat("near(0, 0, 1)", 0.5).Region([[Square(14)]], step).Build().Error(node => Math.Exp(-(node.X * node.X + node.Y!.Value * node.Y.Value) / 4) / 2);
        Expect.Close(4, Error(0.5) / Error(0.25), 0.05);
    }

    [Theory, MemberData(nameof(BothMethods))]
    public void A_closed_end_reflects(bool isClassical) =>
        Assert.InRange(Heat("1 + cos(x)", 1).Line(0, Math.PI, Math.PI / 50).Build().Error(node => 1 + Math.Cos(node.X) / Math.E, Method(isClassical)), 0, 4e-4);

    [Theory, MemberData(nameof(BothMethods))]
    public void An_absorbing_end_leaves_a_sine_that_decays(bool isClassical) =>
        Assert.InRange(Heat("sin(pi * x / 3)", 1).Line(0, 3, 0.05).AbsorbingBoundary().Build().Error(node => double.SinPi(node.X / 3) * Math.Exp(-Math.PI * Math.PI / 9), Method(isClassical)), 0, 4e-4);

    [Fact]
    public void An_absorbing_disc_empties_at_the_square_of_the_first_root_of_J0()
    {
        IReadOnlyList<double> left = Heat("1", 2).Time(2, 1).Region([[Star(60, _ => 2)]], 0.15).AbsorbingBoundary().Build().Simulate()["U"];
        Expect.Close(Math.Pow(2.404826 / 2, 2), Math.Log(left[1] / left[2]), 0.005);
    }

    [Theory, MemberData(nameof(BothMethods))]
    public void A_diffusion_that_depends_on_position_decays_a_polynomial_of_Legendre(bool isClassical) => Assert.InRange(
        Heat("1 + (3 * x^2 - 1) / 2", 1, "(1 - x^2) / 6").Line(-1, 1, 0.01).Build().Error(node => 1 + (3 * node.X * node.X - 1) / 2 / Math.E, Method(isClassical)), 0, 1e-3);

    [Theory, MemberData(nameof(BothMethods))]
    public void A_diffusion_that_depends_on_the_state_follows_Barenblatt_and_keeps_a_sharp_edge(bool isClassical)
    {
        // U = (1 − x² / 6s²) / s, where s is the cube root of 1 + t.
        Model model = Heat("max(0, 1 - x^2 / 6)", 7, "U").Line(-7, 7, 0.1).Build();
        foreach ((MeshNode node, double found) in model.Nodes.Zip(model.Simulate(isClassical ? new SemiImplicit(0.01) : new Ode()).Densities("U", 1)))
            Expect.Close(Math.Max(0, 1 - node.X * node.X / 24) / 2, found, 0, Math.Abs(node.X) switch { < 4.5 => 1e-3, < 5.5 => 1e-2, _ => 1e-12 });
    }

    [Theory, MemberData(nameof(BothMethods))]
    public void Each_group_spreads_by_its_own_diffusion(bool isClassical)
    {
        Stratum Group(string id, double d) => new(id, 1) { Columns = new Dictionary<string, double> { ["D"] = d } };
        Model model = Heat("near(0, 1)", 2, "D").Groups([Group("young", 1), Group("old", 0.25)]).Line(-20, 20, 0.5).Build();
        Trajectory run = model.Simulate(isClassical ? new SemiImplicit() : new Ode());
        Expect.Close(1 + 2 * 2, Variance(model, run.Densities("U", 1, "young")), 1e-5);
        Expect.Close(1 + 2 * 0.25 * 2, Variance(model, run.Densities("U", 1, "old")), 1e-5);
    }

    [Theory, MemberData(nameof(BothMethods))]
    public void An_intervention_stops_diffusion_for_just_as_long_as_it_lasts(bool isClassical)
    {
        Model model = Heat("near(0, 1)", 4, "D").Parameter("D", 1).Intervention("curfew", ["D = 0"], "0.55", "3.28").Line(-20, 20, 0.5).Build();
        Expect.Close(1 + 2 * (4 - 2.73), Variance(model, model.Simulate(isClassical ? new SemiImplicit() : new Ode()).Densities("U", 1)), 1e-5);
    }

    [Theory, MemberData(nameof(BothMethods))]
    public void A_move_counts_people_and_its_share_may_depend_on_position(bool isClassical)
    {
        Trajectory run = new ModelBuilder().Time(2).Compartments("S", "V", "W").Line(0, 10, 0.5).Density("100").Diffusion("S", "1")
            .Move("east", "S -> V", "1", share: "x / 20").Move("any", "S -> W", "2", people: "30").Build().Simulate(isClassical ? new SemiImplicit() : new Ode());
        Expect.Close(250, run["V"][1]);
        Expect.Close(30, run["W"][2]);
        Expect.Close(720, run["S"][2]);
    }

    [Fact]
    public void People_are_conserved_and_never_negative_round_a_lake_with_empty_land_beside_a_town()
    {
        Model model = Sir(10, 1).Region([[Square(10), Square(3, 1, 1)]], 0.4).Density("300 * (x < 0)").Initial("I", "(x < -3) * (y > 0)").Diffusion("I", "0.5 * (1 + (y > 0))").Diffusion("S", "0.01").Build();
        Trajectory run = model.Simulate();
        Assert.True(run["R"][10] > run["S"][0] / 2);
        for (int row = 0; row <= 10; row++)
        {
            Expect.Close(run["S"][0] + run["I"][0], run["S"][row] + run["I"][row] + run["R"][row], 1e-9);
            Assert.All(model.Compartments, name => Assert.True(run.Densities(name, row).Min() >= 0));
        }

        Expect.Close(run["R"][10], run["recovery"].Sum(), 1e-9);
        Expect.Close(run["I"][5], model.Simulate(new Ode(), new SimulationOptions { Total = true })["I"][5], 1e-9);
    }

    [Fact]
    public void No_one_crosses_the_sea()
    {
        Model model = Heat("x < 0", 20).Region([[Square(4, -2.1)], [Square(4, 2.1)]], 0.5).Build();
        Assert.Equal(0, model.Integral(model.Simulate().Densities("U", 1), node => node.X > 0 ? 1 : 0));
    }

    [Fact]
    public void The_bound_on_stiffness_is_above_the_largest_eigenvalue_and_near_it()
    {
        var random = new Random(1);
        Brote.Spatial.Mesh mesh = Heat("1", 1).Region([[Star(25, _ => 2 + random.NextDouble())]], 0.6).Build().Cells.Mesh!;
        var laplacian = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(mesh.Count, mesh.Count, (i, j) => i == j ? mesh.Exchange.Values(i).ToArray().Sum() : -mesh.Exchange.At(i, j));
        Assert.InRange(mesh.Radius / laplacian.Evd().EigenValues.Max(value => value.Real), 1, 1.15);
    }

    [Fact]
    public void A_constant_flow_empties_each_node_in_turn_and_warns_of_its_cost()
    {
        // Over 10,000 nodes run out within a hundredth of a day, which is not a solver that has stalled.
        List<Diagnostic> warnings = [];
        Model model = new ModelBuilder().Time(101, 101).Compartments("S").Line(0, 1, 1 / 10_200.0).Density("1 + x").Flow("dose", "S -> @ 200 * (t > 100)").Build();
        Trajectory run = model.Simulate(new Ode(), new SimulationOptions { Total = true, Warn = warnings.Add });
        Expect.Close(1.5, run["dose"][1]);
        Assert.Equal(0, run["S"][1]);
        Assert.Equal("B0913", Assert.Single(warnings).Code);
    }

    private static DeterministicMethod Method(bool isClassical) => isClassical ? new SemiImplicit(0.001) : new Ode();

    private static double Variance(Model model, IReadOnlyList<double> densities) => model.Integral(densities, node => node.X * node.X) / model.Integral(densities, _ => 1);
}
