using System.CommandLine;
using System.CommandLine.Parsing;
using Brote.Errors;

namespace Brote.Cli.Commands;

/// <summary>Words the mistakes in a command line as Brote's other errors are.</summary>
internal static class Usage
{
    /// <exception cref="InputException">The command line cannot be run.</exception>
    public static void Check(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        (var problems, var place) = (new Problems(), new Place("brote"));
        string help = $"see 'brote {(command is Subcommand ? command.Name + " " : "")}--help'";

        // An unknown flag in front of the model is taken for the model's path.
        List<string> stray = [.. parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(token => token.Value).Where(IsFlag), .. parsed.UnmatchedTokens];
        if (command is not Subcommand)
        {
            IEnumerable<string> names = command.Subcommands.Select(known => known.Name);
            string given = stray.FirstOrDefault() ?? "";
            problems.Add(Code.InvalidUsage, place, $"unknown command {Wording.Quote(given)}; {Wording.Suggest(given, names, $"the commands are {Wording.List(names, 20)}")}");
        }
        else if (stray.Exists(IsFlag))
        {
            foreach (string flag in stray.Where(IsFlag).Select(flag => flag.Split('=')[0]))
                problems.Add(Code.InvalidUsage, place, $"{command.Name} has no flag {Wording.Quote(flag)}; {Wording.Suggest(flag, command.Options.Select(option => option.Name), help)}");
        }
        else if (stray.Count > 0)
        {
            problems.Add(Code.InvalidUsage, place, $"{Wording.Quote(stray[0])} is one argument too many; put quotes round a path or expression that holds spaces, and repeat --set for each change");
        }
        else
        {
            foreach (ParseError error in parsed.Errors)
                problems.Add(Code.InvalidUsage, place, $"{Explain(error, command)}; {help}");
        }

        problems.ThrowIfErrors();
    }

    private static bool IsFlag(string token) => token is ['-', '-' or (>= 'a' and <= 'z'), ..];

    private static string Explain(ParseError error, Command command) => error.SymbolResult switch
    {
        OptionResult { IdentifierTokenCount: > 1, Option.Arity.MaximumNumberOfValues: 1 } result => $"{result.Option.Name} is given more than once",
        OptionResult { Tokens.Count: 0 } result => $"{result.Option.Name} needs a value",
        ArgumentResult { Tokens.Count: 0 } result => $"{command.Name} needs its {result.Argument.Name}",
        _ => error.Message.TrimEnd('.'),
    };
}
