using System.CommandLine;
using Brote.Cli.Terminal;

namespace Brote.Cli.Commands;

/// <summary>A command of <c>brote</c>. It reports failure by throwing.</summary>
internal abstract class Subcommand(string name, string description, string example) : Command(name, $"{description}\nExample: {example}")
{
    public abstract void Run(ParseResult parsed, Streams streams);
}
