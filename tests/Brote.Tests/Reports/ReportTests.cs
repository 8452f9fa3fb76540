using System.Net;
using System.Text.RegularExpressions;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri;

namespace Brote.Tests.Reports;

public sealed class ReportTests : IDisposable
{
    private const string Square = """ "geometry": { "type": "Polygon", "coordinates": [[[179, 0], [-179, 0], [-179, 1], [179, 1], [179, 0]]] } """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Repository.Examples), MemberType = typeof(Repository))]
    public void Every_section_of_each_example_can_be_computed(string example) =>
        Assert.DoesNotContain("could not be computed", Body(Command.Run("report", Repository.Example(example), "--runs", File.ReadLines(Repository.Example(example)).Contains("space:") ? "0" : "8", "--seed", "1")));

    [Fact]
    public void The_answers_are_the_analysis_and_the_command_at_the_foot_makes_the_same_page()
    {
        var first = Command.Run("report", Repository.Example("sir"), "--set", "R0=4 / 2", "--runs", "40");
        Assert.All(["R0 is 2, above 1", "<strong>96.9 %", "<strong>7,970", "<strong>50 %", "each is simulated event by event", "gamma: 1/7"], words => Assert.Contains(words, Body(first)));

        string line = WebUtility.HtmlDecode(Regex.Match(Body(first), "<pre>brote (.*?)</pre>").Groups[1].Value);
        Assert.Contains("--set 'R0=4 / 2'", line);
        Assert.Equal(first.Output, Command.Run([.. Regex.Matches(line, "'[^']*'|[^ ]+").Select(word => word.Value.Trim('\''))]).Output);
    }

    [Fact]
    public void Many_people_get_the_binomial_chain_and_the_page_says_so() =>
        Assert.Contains("binomial chain with a step of", Body(Command.Run("report", Repository.Example("sir"), "--set", "population=1e8", "--runs", "8", "--seed", "1")));

    [Theory]
    [InlineData("infected: [I]", "", "infected: [E, I]", "All compartments")]
    [InlineData("gamma * I", "gamma * I * (100 - t) / 100", "flow 'recovery' is -", "R0 is 2.5")]
    [InlineData("I: 5 ", "I: 0.01 ", "less than one case", "Prevalence")]
    public void A_section_that_cannot_be_computed_says_why_and_the_rest_stands(string right, string wrong, string reason, string standing)
    {
        string page = WebUtility.HtmlDecode(Body(Command.Run("report", scratch.Write("m.yaml", File.ReadAllText(Repository.Example("sir")).Replace(right, wrong)), "--seed", "1", "--runs", "8")));
        Assert.Matches($"could not be computed: [^<]*{Regex.Escape(reason)}", page);
        Assert.All([standing, "dS/dt = -infection"], words => Assert.Contains(words, page));
    }

    [Theory]
    [InlineData("\"id\": \"01\", \"properties\": { \"n\": \"x\" }", "", "1 patch has no shape (02)")]
    [InlineData("\"id\": 7, \"properties\": { \"code\": 1 }", "", "1 patch has no shape (02)")]
    [InlineData("\"id\": \"01\", \"properties\": { \"code\": \"02\" }", ", shape_id: code", "1 patch has no shape (01)")]
    public void Shapes_match_by_their_id_or_a_property_and_what_is_unmatched_is_a_warning(string feature, string key, string warning)
    {
        scratch.Write("map.json", $$"""{ "type": "FeatureCollection", "features": [{ "type": "Feature", {{feature}}, {{Square}} }] }""");
        Command command = Map("map.json" + key);
        Assert.Contains(warning, command.Errors);
        Assert.Single(Regex.Matches(Body(command), "<path data-patch"));
        Assert.Matches("viewBox=\"0 0 8000 40\\d\\d\"", Body(command));
    }

    [Fact]
    public void A_shapefile_in_metres_is_drawn_and_a_broken_file_falls_back_to_a_network()
    {
        Feature Block(string id, double x) => new(new GeometryFactory().ToGeometry(new Envelope(x, x + 1000, 4e6, 4e6 + 1000)), new AttributesTable { { "CODE", id } });
        Shapefile.WriteAllFeatures([Block("01", 5e5), Block("02", 5.01e5)], scratch["map.shp"]);
        Command drawn = Map("map.shp");
        Assert.Equal(("", 2), (drawn.Errors, Regex.Count(Body(drawn), "<path data-patch")));

        scratch.Write("broken.json", "{ \"type\": ");
        Command broken = Map("broken.json");
        Assert.Contains("B0914: the map is drawn without its shapes", broken.Errors);
        Assert.Equal(2, Regex.Count(Body(broken), "<circle data-patch"));
    }

    private static string Body(Command command)
    {
        Assert.True(command.Status == 0, command.Errors);
        return command.Output[..command.Output.IndexOf("</footer>", StringComparison.Ordinal)];
    }

    private Command Map(string shapes) => Command.Run("report", scratch.Write("m.yaml", File.ReadAllText(Repository.Example("sir"))
        .Replace("population: 10000", $"patches: {{ table: [[id, population], [01, 50], [02, 50]], shapes: {shapes} }}")), "--runs", "0", "--seed", "1");
}
