using System.Text.RegularExpressions;
using Brote.Errors;

namespace Brote.Tests;

public class DocumentationTests
{
    [Fact]
    public void Every_code_has_its_entry_and_every_entry_its_code() => Assert.Equal(
        Enum.GetValues<Code>().Select(code => $"B{(int)code:0000}"),
        Regex.Matches(File.ReadAllText(Repository.Find("docs/errors.md")), @"^\| (B\d{4}) \|", RegexOptions.Multiline).Select(match => match.Groups[1].Value));
}
