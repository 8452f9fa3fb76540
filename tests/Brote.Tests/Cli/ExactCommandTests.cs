using System.Text.Json.Nodes;

namespace Brote.Tests.Cli;

public class ExactCommandTests
{
    [Theory]
    [InlineData("ward")]
    [InlineData("two-towns")]
    public void Every_field_is_there_or_null_with_its_reason(string example)
    {
        JsonObject json = JsonNode.Parse(Run($"exact {example} --json").Output)!.AsObject();
        Assert.Equal("states times mean sd extinct invasion invasion_shortcuts mean_extinction_time log10_mean_extinction_time final_size_distribution quasi_stationary error_bound notes", string.Join(' ', json.Select(field => field.Key)));
        Assert.All(json.Where(field => field.Value is null), field => Assert.NotNull(json["notes"]![field.Key]));
    }

    [Theory]
    [InlineData("exact ward", "States: 51", "Mean time to extinction: 158.7 days", "Hosts can be infected again")]
    [InlineData("exact ward --set size=20000 --only mean_extinction_time,log10_mean_extinction_time", "× 10^625 days")]
    [InlineData("exact two-towns --only invasion,invasion_shortcuts", "Reached East", "0.498295", "The bound K_21: 0.3375")]
    [InlineData("exact two-towns --marginal S,I --patch West", "time,S,I,probability\n0,9,1,1\n1,")]
    public void It_writes_what_the_manual_shows(string line, params string[] words) => Assert.All(words, word => Assert.Contains(word, Run(line).Output));

    // The ward's events are fastest at I = 42: 0.3 × 8 × 42 / 50 + 42 / 5 = 10.416 a day.
    [Theory]
    [InlineData("exact ward --dt 0.1", "at most 0.096;")]
    [InlineData("simulate ward --method dtmc --dt 0.1 --seed 1", "at most 0.096;")]
    [InlineData("exact sir", "about 50,015,001 states, and the limit is 50,000,000")]
    [InlineData("exact region", "--max-states")]
    [InlineData("exact sir-open", "--max-states")]
    [InlineData("exact ward --max-states 50 --only quasi_stationary", "B0505")]
    [InlineData("exact ward --only final_size", "unknown field")]
    [InlineData("exact ward --marginal S,X", "unknown compartment 'X'")]
    [InlineData("exact ward --marginal I,I", "listed twice")]
    [InlineData("exact ward --marginal I --json", "does not go with --marginal")]
    [InlineData("exact ward --patch A", "goes with --marginal")]
    [InlineData("exact two-towns --marginal I --patch Eats", "did you mean 'East'")]
    public void A_refusal_says_why_and_writes_nothing(string line, string words)
    {
        Command command = Run(line);
        Assert.Equal((2, ""), (command.Status, command.Output));
        Assert.Contains(words, command.Errors);
    }

    [Fact]
    public void A_rate_that_is_negative_in_a_possible_state_is_named_with_that_state() => Expect.Refused(
        () => ModelFile.Parse(Exact.ClosedFormTests.Sis.Replace("gamma * I", "gamma * I * (20.5 - I)")).Solve(), "B0601", "'recovery'", "in the possible state S = 0, I = 30");

    [Fact]
    public void Too_many_switches_are_refused() => Expect.Refused(() => ModelFile.Parse(Exact.ClosedFormTests.Sis
        + "\ninterventions:" + string.Concat(Enumerable.Range(2, 4).Select(k => $"\n  brake{k}: {{ when: I > {k}, set: {{ beta: 0.9 * beta }} }}"))).Solve(), "B0505", "4 switches");

    private static Command Run(string line) => Command.Run([.. line.Split(' ').Select((word, k) => k == 1 ? Repository.Example(word) : word)]);
}
