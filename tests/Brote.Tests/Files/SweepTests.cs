using System.Text.Json.Nodes;
using Brote.Sweeps;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Brote.Tests.Files;

public sealed class SweepTests
{
    private static readonly Model Sir = ModelFile.Load(Repository.Example("sir"));

    [Fact]
    public void A_grid_runs_last_parameter_fastest_and_each_point_solves_the_closed_forms()
    {
        SweepResult sweep = Sir.Sweep([Variation.Between("beta", 0.1, 0.5, 5), Variation.Between("gamma", 0.01, 1, 3, logarithmic: true)], ["r0", "final_size.total"]);
        Assert.Equal([[0.1, 0.01], [0.1, 0.1], [0.1, 1], [0.2, 0.01]], sweep.Points.Take(4).Select(point => point.Values));
        Assert.Equal([0.1, 0.2, 0.3, 0.4, 0.5], sweep.Points.Select(point => point.Values[0]).Distinct());
        foreach (SweepPoint point in sweep.Points)
        {
            double r0 = point.Values[0] / point.Values[1];
            Expect.Close(r0, (double?)point.Measured[0], 1e-12);
            Expect.Close(FindRoots.OfFunction(size => size - 10_000 + 9995 * Math.Exp(-r0 * size / 10_000), 5, 10_001, 1e-10), (double?)point.Measured[1], 1e-9);
        }
    }

    [Fact]
    public void A_point_that_fails_keeps_its_row_with_the_reason()
    {
        List<Diagnostic> warnings = [];
        SweepResult sweep = Sir.Sweep([Variation.Listed("R0", -1, 0.5, 2)], ["r0", "doubling_time"], new() { Warn = warnings.Add });
        Assert.Equal([[false, false], [true, false], [true, true]], sweep.Points.Select(point => point.Measured.Select(value => value is not null)));
        Assert.Contains("a rate must be 0 or more", sweep.Points[0].Reason);
        Assert.Equal(["cases do not grow", null], sweep.Points.Skip(1).Select(point => point.Reason));
        Assert.Contains("2 of 3 points", Assert.Single(warnings).Message);
    }

    [Fact]
    public void A_hypercube_has_one_point_in_each_slice_of_each_range()
    {
        SweepResult sweep = Sir.Sweep([Variation.Between("R0", 1, 3), Variation.Between("gamma", 0.01, 1, logarithmic: true)], ["r0"], new() { Samples = 40, Seed = 7 });
        Assert.Equal(Enumerable.Range(0, 40), sweep.Points.Select(point => (int)((point.Values[0] - 1) * 20)).Order());
        Assert.Equal(Enumerable.Range(0, 40), sweep.Points.Select(point => (int)((Math.Log10(point.Values[1]) + 2) * 20)).Order());
    }

    [Fact]
    public void Partial_rank_correlations_are_those_of_the_inverse_of_Spearmans_matrix()
    {
        var random = new Random(5);
        double[][] inputs = [.. Enumerable.Range(0, 3).Select(k => Generate.Map(new int[60], _ => k == 2 ? random.Next(4) : random.NextDouble()))];
        double[] outcome = [.. inputs[0].Select((x, i) => Math.Exp(x) - inputs[1][i] * inputs[2][i] + random.NextDouble())];
        Matrix<double> precision = Correlation.SpearmanMatrix([.. inputs, outcome]).Inverse();
        for (int k = 0; k < 3; k++)
            Expect.Close(-precision[k, 3] / Math.Sqrt(precision[k, k] * precision[3, 3]), PartialRanks.Of(inputs, k, outcome)?.Coefficient, 1e-10);
    }

    [Theory]
    [InlineData("analyze", "ages", "")]
    [InlineData("analyze", "sir-turnover", "")]
    [InlineData("analyze", "residence", "")]
    [InlineData("exact", "two-towns", "exact.")]
    [InlineData("exact", "sis", "exact.")]
    public void Every_value_in_the_JSON_can_be_measured_and_is_the_same(string command, string example, string prefix)
    {
        static IEnumerable<(string Path, JsonNode Value)> Leaves(JsonNode? node, string path) => node switch
        {
            JsonObject map => map.Where(field => field.Key != "notes").SelectMany(field => Leaves(field.Value, $"{path}{field.Key}.")),
            JsonArray list => list.Count == 0 ? [] : [.. Leaves(list[0], $"{path}0."), .. Leaves(list[^1], $"{path}-1.")],
            _ => node is null ? [] : [(path[..^1], node)],
        };

        (string Path, JsonNode Value)[] fields = [.. Leaves(JsonNode.Parse(Command.Run(command, Repository.Example(example), "--json", "--end", "3", "--set", "gamma=0.25").Output), prefix)];
        SweepPoint point = ModelFile.Load(Repository.Example(example)).WithEnd(3).Sweep([Variation.Listed("gamma", 0.25)], fields.Select(field => field.Path)).Points[0];
        Assert.True(fields.Length > 10);
        foreach (((_, JsonNode expected), object? measured) in fields.Zip(point.Measured))
            Assert.Equal(measured is double ? (double)expected : measured is bool ? (bool)expected : (string?)expected, measured);
    }

    [Theory]
    [InlineData("--vary gama=1:2:3 --measure r0", "did you mean 'gamma'")]
    [InlineData("--vary R0=1:2 --measure r0", "needs a count")]
    [InlineData("--vary R0=0:2:3:log --measure r0", "more than 0")]
    [InlineData("--vary R0=1:2:3 --vary R0=1,2 --measure r0", "varied twice")]
    [InlineData("--vary R0=1:2:3 --measure final_size", "final_size.total")]
    [InlineData("--vary R0=1:2:3 --measure exact.extinct", "add an index")]
    [InlineData("--vary R0=1:2:3 --measure r0 --dt 0.1", "exact.")]
    [InlineData("--vary R0=1:2:1e5 --vary gamma=1:2:1e5 --measure r0", "limit")]
    [InlineData("--vary R0=1:2:3 --measure r0 --shards 4", "--cluster slurm")]
    public void A_wrong_sweep_is_refused(string flags, string words)
    {
        var command = Command.Run(["sweep", Repository.Example("sir"), .. flags.Split(' ')]);
        Assert.True(command is { Status: 2, Output: "" } && command.Errors.Contains(words), command.Errors);
    }
}
