using System.Text;

namespace Brote.Tests.Files;

public class ModelFileTests
{
    private const string Clean = "name: 'Año: 1'\ntime: { end: 5 }\ncompartments: [S, NO]\nparameters:\n  β: 2 * 0.3 - 0.1\nflows:\n  f: S -> NO @ β * S\npopulation: 10\n";

    [Theory]
    [InlineData("\n", "\r\n", "utf-8")]
    [InlineData("\n", "\n", "utf-16")]
    [InlineData("\n  ", "\n\t", "utf-8")]
    [InlineData("2 * 0.3 - 0.1", "2 × 0.3 − 0.1", "utf-8")]
    [InlineData("->", "→", "utf-8")]
    [InlineData("'Año: 1'", "“Año: 1”", "utf-8")]
    [InlineData("\n  β: 2 * 0.3 - 0.1", " { β: min(0.5, 1) }", "utf-8")]
    public void A_model_reads_the_same_as_editors_and_papers_leave_it(string plain, string typed, string encoding)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["m.yaml"], Clean.Replace(plain, typed), Encoding.GetEncoding(encoding));
        Model model = ModelFile.Load(scratch["m.yaml"]);
        Assert.Equal("Año: 1", model.Name);
        Expect.Close(10 * Math.Exp(-2.5), model.Simulate()["S"][5]);
    }

    [Fact]
    public void All_mistakes_are_listed_at_once_each_under_its_line()
    {
        InputException mistakes = Assert.Throws<InputException>(() => ModelFile.Parse("""
            time: { end: 5, stpe: 1 }
            compartments: [S, I]
            parameters: { gamma: 0.1 }
            flows:
              a: S -> I @ gama * S
              b: I -> Q @ (I
            population: 10
            """));
        Assert.Equal([("B0103", 1, 17), ("B0203", 5, 15), ("B0203", 6, 11), ("B0201", 6, 15)], mistakes.Diagnostics.Select(error => (error.Code, error.Line, error.Column)));
        Assert.Equal("model:5:15: error B0203: unknown name 'gama'; did you mean 'gamma'?\n      a: S -> I @ gama * S\n                  ^", mistakes.Diagnostics[1].ToString());
    }

    [Theory]
    [InlineData("[S, NO]", "[S, NO", "B0102", "never closed")]
    [InlineData("name:", "```yaml\nname:", "B0102", "```")]
    [InlineData("time: { end: 5 }", "", "B0104", "last day")]
    [InlineData("population: 10", "population: [10]", "B0105", "single value")]
    [InlineData("population: 10", "population: 10\npopulation: 5", "B0106", "twice")]
    [InlineData("name:", "format: 2\nnew: 1\nname:", "B0107", "update")]
    [InlineData("population: 10", "patches: nowhere.csv", "B0101", "nowhere.csv")]
    public void A_mistake_in_the_file_has_its_code(string right, string wrong, string code, string words) =>
        Expect.Refused(() => ModelFile.Parse(Clean.Replace(right, wrong)), code, words);

    [Fact]
    public void Each_limit_is_named()
    {
        string aliases = "a0: &a0 [1, 1, 1, 1]\n" + string.Concat(Enumerable.Range(1, 20).Select(k => $"a{k}: &a{k} [*a{k - 1}, *a{k - 1}, *a{k - 1}]\n"));
        Expect.Refused(() => ModelFile.Parse(aliases), "B0108", "1,000,000");
        Expect.Refused(() => ModelFile.Parse("a: " + new string('[', 100_000)), "B0108", "64");
        Expect.Refused(() => ModelFile.Parse(Clean + new string('#', 5_000_000)), "B0108", "5 MB");
    }

    [Fact]
    public void A_damaged_model_gives_a_model_or_a_coded_error() => Fuzz.Run(
        [.. new[] { "seir", "ages", "migration", "dengue" }.Select(name => string.Join('\n', File.ReadLines(Repository.Example(name)).Select(line => line.Split('#')[0].TrimEnd())).ToCharArray())],
        "{}[]:,-@>\n\t '\"&*!|019Nt/".ToCharArray(), text => ModelFile.Parse(new string(text)), text => new string(text));
}
