using System.Text.Json.Nodes;

namespace Brote.Tests.Cli;

public class AnalyzeCommandTests
{
    [Theory]
    [MemberData(nameof(Repository.Examples), MemberType = typeof(Repository))]
    public void Every_null_has_its_reason(string example)
    {
        JsonObject json = JsonNode.Parse(Command.Run("analyze", Repository.Example(example), "--json").Output)!.AsObject();
        IEnumerable<string> Nulls(JsonObject node, string prefix) =>
            node.SelectMany(field => field.Value is JsonObject inner ? Nulls(inner, $"{prefix}{field.Key}.") : field.Value is null ? [prefix + field.Key] : []);
        Assert.All(Nulls(json, ""), path => Assert.NotNull(json["notes"]![path.Replace("relation.by_patch", "by_patch")]));
        Assert.InRange((double)json["r0"]!, 1, 10);
    }

    [Fact]
    public void Only_gives_just_its_fields()
    {
        Assert.Equal(["r0", "final_size", "notes"], JsonNode.Parse(Command.Run("analyze", Repository.Example("sir"), "--only", "final_size,r0", "--json").Output)!.AsObject().Select(field => field.Key));
        Assert.Contains("did you mean 'final_size'", Command.Run("analyze", Repository.Example("sir"), "--only", "finalsize").Errors);
    }

    [Theory]
    [InlineData("analyze", "R0: 2.5", "Formula: beta / gamma", "Final size: 8,927 (89.3 % of the population)", "Herd immunity threshold: 60 %")]
    [InlineData("households --generation-means 1,2 --global 1", "R0: 2\n", "R*: 3\n", "Attack rate: no answer")]
    [InlineData("branching --offspring 1/4,1/4,1/2 --initial 3", "Mean: 1.25", "Chance of dying out: 12.5 %")]
    public void Text_gives_each_number_by_name(string line, params string[] words) =>
        Assert.All(words, word => Assert.Contains(word, Command.Run([.. line.Split(' '), .. line == "analyze" ? [Repository.Example("sir")] : Array.Empty<string>()]).Output));

    [Theory]
    [InlineData("households --size 4 --global 1", "--local is missing")]
    [InlineData("households --size 400 --local 1 --global 1", "200")]
    [InlineData("households --generation-means 0.8,0.3 --global 1", "start with 1")]
    [InlineData("branching --offspring poisson --mean 2 --size 3", "negative-binomial")]
    [InlineData("branching --offspring poison --mean 2", "did you mean 'poisson'")]
    [InlineData("branching --offspring 0.5,0.6", "1.1")]
    public void A_wrong_flag_is_named(string line, string words)
    {
        var command = Command.Run(line.Split(' '));
        Assert.Equal(2, command.Status);
        Assert.Contains(words, command.Errors);
    }
}
