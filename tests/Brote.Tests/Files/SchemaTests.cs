using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Brote.Files.ModelFiles;
using Json.Schema;
using YamlDotNet.RepresentationModel;

namespace Brote.Tests.Files;

public class SchemaTests
{
    private static readonly string Text = File.ReadAllText(Repository.Find("docs/model.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    [Theory]
    [MemberData(nameof(Repository.Examples), MemberType = typeof(Repository))]
    public void Each_example_fits_the_schema_until_a_key_is_misspelt(string example)
    {
        string yaml = File.ReadAllText(Repository.Example(example));
        Assert.True(Fits(yaml));
        Assert.False(Fits(yaml.Replace("{ end:", "{ ned:")));
    }

    [Fact]
    public void The_schema_has_the_keys_that_the_reader_takes()
    {
        JsonNode root = JsonNode.Parse(Text)!, parts = root["$defs"]!;
        (string[] Keys, JsonNode? Part)[] sections =
        [
            (Keys.Model, root), (Keys.Time, root["properties"]!["time"]), (Keys.Series, parts["series"]), (Keys.Patches, parts["patches"]), (Keys.Groups, parts["groups"]),
            (Keys.Links, parts["links"]), (Keys.Residence, parts["residence"]), (Keys.Gravity, parts["gravity"]), (Keys.Migration, parts["migration"]), (Keys.Intervention, parts["intervention"]),
            (Keys.Observations, parts["observations"]), (Keys.Observed, parts["observed"]), (Keys.Estimate, parts["estimate"]), (Keys.Space, parts["space"]), (Keys.Line, parts["line"]), (Keys.Density, parts["density"]),
        ];
        Assert.All(sections, section => Assert.Equal(section.Keys.Order(), section.Part!["properties"]!.AsObject().Select(pair => pair.Key).Order()));
    }

    private static bool Fits(string yaml)
    {
        var stream = new YamlStream();
        stream.Load(new StringReader(yaml));
        return Schema.Evaluate(JsonSerializer.SerializeToElement(ToJson(stream.Documents[0].RootNode))).IsValid;
    }

    private static JsonNode ToJson(YamlNode node) => node switch
    {
        YamlMappingNode mapping => new JsonObject(mapping.Children.Select(pair => KeyValuePair.Create(pair.Key.ToString(), (JsonNode?)ToJson(pair.Value)))),
        YamlSequenceNode sequence => new JsonArray([.. sequence.Select(ToJson)]),
        _ => double.TryParse(node.ToString(), CultureInfo.InvariantCulture, out double number) ? JsonValue.Create(number) : JsonValue.Create(node.ToString()),
    };
}
