using static Brote.Tests.Spatial.Shapes;

namespace Brote.Tests.Spatial;

public class FrontTests
{
    [Fact]
    public void A_front_nears_its_speed_from_below_and_leaves_the_share_that_solves_its_equation()
    {
        Model model = Front(80, 10, 140, 0.25).Build();
        Trajectory run = model.Simulate();
        double left = run.Densities("S", 8)[160] / 100;
        Expect.Close(1, left - Math.Log(left) / 2, 2e-3);

        // The front lags by (3/2) ln t of its widths (Bramson), and each km that it passes takes the same people.
        double Speed(int row) => run["infection"][row] / 10 / (100 * (1 - left));
        Assert.True(Speed(3) < Speed(5) && Speed(5) < Speed(8) && Speed(8) < Math.Sqrt(2));
        Expect.Close(Math.Sqrt(2) * (1 - 1.5 / 75), Speed(8), 0.01);
    }

    [Fact]
    public void Below_the_threshold_there_is_no_front()
    {
        Model model = Front(40, 40, 40, 0.5).Build().With("gamma", 1.2);
        Assert.Null(model.Analyze().WaveSpeed);
        Assert.InRange(model.Simulate()["I"][1], 0, 1e-3);
    }

    [Fact]
    public void The_semi_implicit_scheme_converges_to_the_default_at_first_order()
    {
        Model model = Front(8, 8, 25, 0.5).Build();
        IReadOnlyList<double> exact = model.Simulate().Densities("I", 1);
        double Error(double step) => model.Simulate(new SemiImplicit(step)).Densities("I", 1).Zip(exact, (a, b) => Math.Abs(a - b)).Max();
        Expect.Close(2, Error(0.02) / Error(0.01), 0.03);
    }

    [Fact]
    public void A_semi_implicit_step_is_the_classical_one()
    {
        Trajectory run = Sir(0.5, 0.5).Line(0, 2, 1).Density("100").Initial("I", 10).Diffusion("I", "1").Build().Simulate(new SemiImplicit(0.5));
        double infected = (10 / 0.5 + 0.01 * 10 * 90) / (1 / 0.5 + 0.5);
        Expect.Close(infected, run.Densities("I", 1)[1]);
        Expect.Close(90 / (1 + 0.5 * 0.01 * infected), run.Densities("S", 1)[1]);
        Expect.Close(0.5 * 0.5 * infected, run.Densities("R", 1)[1]);
    }

    [Fact]
    public void The_thresholds_are_those_of_the_mean_density()
    {
        ModelAnalysis found = Sir(10, 1).Line(0, 10, 0.1).Density("40 * x").Initial("I", "x * near(5, 1)").Diffusion("I", "3").Build().Analyze();
        Expect.Close(4, found.R0);
        Expect.Close(2 * Math.Sqrt(3 * (2 - 0.5)), found.WaveSpeed);
        Assert.Null(found.Peak);
        Assert.Null(found.FinalSize);
    }

    [Fact]
    public void With_a_latent_period_the_wave_speed_is_the_least_of_the_dispersion_relation()
    {
        Model model = new ModelBuilder().Time(1).Compartments("S", "E", "I").Infected("E", "I").Line(0, 10, 0.1).Density("7").Initial("I", "near(0, 1)").Diffusion("E", "2").Diffusion("I", "0.5")
            .Flow("infection", "S -> E @ 0.9 * S * I / N").Flow("onset", "E -> I @ 0.25 * E").Flow("death", "I -> @ 0.2 * I").Build();
        static double Speed(double s) => (2 * s * s - 0.25, 0.5 * s * s - 0.2) is var (e, i) ? ((e + i) / 2 + Math.Sqrt((e - i) * (e - i) / 4 + 0.9 * 0.25)) / s : 0;
        Expect.Close(Enumerable.Range(1, 20_000).Min(k => Speed(k * 1e-4)), model.Analyze().WaveSpeed, 1e-6);
    }

    [Fact]
    public void A_step_too_coarse_for_the_front_names_one_that_is_not()
    {
        Diagnostic warning = Assert.Single(Front(1, 1, 20, 2).Build().Warnings);
        Assert.Matches(@"B0917.*1\.4 km wide.*use a step of 0\.2\b", warning.ToString());
        Assert.Empty(Front(1, 1, 20, 0.2).Build().Warnings);
    }

    private static ModelBuilder Front(double end, double every, double length, double step) => Sir(end, every).Line(0, length, step).Density("100").Initial("I", "near(0, 1)").Diffusion("I", "1");
}
