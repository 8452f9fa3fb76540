using System.CommandLine;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Text;

namespace Brote.Cli.Commands;

internal sealed class NewCommand : Subcommand
{
    private readonly Argument<string?> template = new("TEMPLATE") { Description = "The example to write. Left out, they are listed.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Argument<string?> folder = new("DIR") { Description = "The folder to write it in; the current one by default.", Arity = ArgumentArity.ZeroOrOne };

    public NewCommand()
        : base("new", "Writes a working example to start from. It never overwrites a file.", "brote new region my-study")
    {
        Arguments.Add(template);
        Arguments.Add(folder);
    }

    public override void Run(ParseResult parsed, Streams streams)
    {
        using StreamWriter output = streams.OutputText();
        IReadOnlyList<Template> all = Template.All();
        if (parsed.GetValue(template) is not { } name)
        {
            output.WriteLine("Write one of these with: brote new TEMPLATE [DIR]\n");
            foreach (Template each in all)
                output.WriteLine($"  {each.Name.PadRight(all.Max(other => other.Name.Length))}  {each.Title}");
            return;
        }

        IEnumerable<string> names = all.Select(each => each.Name);
        Template chosen = all.FirstOrDefault(each => each.Name == name) ?? throw new InputException(
            Code.InvalidUsage, new Place("brote"), $"unknown template {Wording.Quote(name)}; {Wording.Suggest(name, names, $"the templates are {Wording.List(names, 30)}")}");
        string[] paths = Array.ConvertAll(chosen.WriteTo(parsed.GetValue(folder) ?? ""), Wording.Printable);
        foreach (string path in paths)
            output.WriteLine($"wrote {path}");
        output.WriteLine($"next: brote report {Shell.Word(paths[0])} --out report.html");
    }
}
