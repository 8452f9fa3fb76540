namespace Brote.Tests.Inference;

/// <summary>Answers that are surer than they should be come with a warning, and sound ones without.</summary>
public sealed class DoubtTests
{
    private static readonly IReadOnlyList<double> Weekly = Sir().Time(98, step: 7).Build().Simulate()["infection"];

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.3, true)]
    public void Counts_that_scatter_more_than_their_noise(double scatter, bool warns)
    {
        List<Diagnostic> warnings = [];
        Observed(scatter).Estimate("beta", 0, 1).Build().Fit(new() { Warn = warnings.Add });
        Assert.Equal(warns, warnings.Exists(warning => warning.Message.Contains("scatters")));
    }

    [Theory]
    [InlineData(0.005, false)]
    [InlineData(0.3, true)]
    public void An_ensemble_too_wide_for_a_linear_update(double sd, bool warns)
    {
        List<Diagnostic> warnings = [];
        Observed(0).Estimate("beta", 0, 2, sd).Build().Forecast(7, new() { Warn = warnings.Add });
        Assert.Equal(warns, warnings.Exists(warning => warning.Message.Contains("too sure")));
    }

    [Theory]
    [InlineData("new(infection)", 21, null)]
    [InlineData("total(new(infection))", 21, "total()")]
    [InlineData("new(infection)", 17, "spaced otherwise")]
    public void Cases_that_would_be_counted_twice(string expect, double third, string? words)
    {
        Model model = Sir().Time(40).Groups([new("a", 1), new("b", 1)]).Observe("cases", expect, [new(7, 1), new(14, 2), new(third, 3), new(third + 7, 4)]).Build();
        Assert.Equal(words is null ? [] : [true], model.Warnings.Select(warning => warning.Message.Contains(words!)));
    }

    private static ModelBuilder Sir() => new ModelBuilder().Compartments("S", "I", "R").Infected("I").Parameter("beta", 0.4)
        .Flow("infection", "S -> I @ beta * S * I / N").Flow("recovery", "I -> R @ 0.25 * I").Population(10_000).Initial("I", 3);

    private static ModelBuilder Observed(double scatter) => Sir().Time(98)
        .Observe("cases", "new(infection)", Weekly.Select((cases, week) => new Observation(7 * week, Math.Round(cases * (1 + (week % 2 == 0 ? scatter : -scatter))))).Skip(1), Noise.Poisson);
}
