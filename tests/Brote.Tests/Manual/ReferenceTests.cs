using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Brote.Errors;

namespace Brote.Tests.Manual;

[Collection(nameof(Desk))]
public sealed class ReferenceTests : Desk
{
    [Fact]
    public void Every_code_has_its_entry_and_every_entry_its_code() => Assert.Equal(
        Enum.GetValues<Code>().Select(code => $"B{(int)code:0000}"),
        Regex.Matches(Read("docs/errors.md"), @"^\| (B\d{4}) \|", RegexOptions.Multiline).Select(match => match.Groups[1].Value));

    [Fact]
    public void Every_link_leads_somewhere_and_every_page_is_in_the_README()
    {
        static string Anchor(string heading) => Regex.Replace(heading.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-');
        foreach ((string page, Match link) in Pages.SelectMany(page => Regex.Matches(Read(page), @"\]\((?!http)([^)#]*)#?([^)]*)\)").Select(link => (page, link))))
        {
            string target = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value);
            Assert.True(Path.Exists(Repository.Find(target)), $"{page}: {link}");
            if (link.Groups[2].Length > 0)
                Assert.Contains(link.Groups[2].Value, Regex.Matches(Read(target), "^#+ (.*)", RegexOptions.Multiline).Select(heading => Anchor(heading.Groups[1].Value)));
        }

        Assert.All(Pages[1..], page => Assert.Contains($"({page})", Read("README.md")));
    }

    [Fact]
    public void Every_flag_is_in_the_manual()
    {
        string manual = string.Concat(Pages.Select(Read));
        IEnumerable<string> helps = Regex.Matches(Command.Run("--help").Output.Split("Commands:")[1], @"^  (\w+)", RegexOptions.Multiline).Select(name => Command.Run(name.Groups[1].Value, "--help").Output);
        Assert.All(Regex.Matches(string.Concat(helps), "--[a-z-]+").Select(flag => flag.Value).Distinct(), flag => Assert.Matches($@"{flag}\b", manual));
    }

    [Fact]
    public void Every_package_that_ships_has_its_licence_listed()
    {
        JsonNode shipped = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Brote.Cli.deps.json")))!["libraries"]!;
        string[] packages = [.. shipped.AsObject().Where(library => (string?)library.Value!["type"] == "package").Select(library => library.Key.Split('/')[0])];
        Assert.Contains("CSparse", packages);
        Assert.All(packages, package => Assert.Contains($"`{package}`", Read("docs/licences.md")));
    }
}
