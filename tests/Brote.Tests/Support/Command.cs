using System.Text;
using Brote.Cli;
using Brote.Cli.Terminal;

namespace Brote.Tests;

/// <summary>What a command line gave.</summary>
internal sealed record Command(int Status, string Output, string Errors)
{
    public string[] Lines => Output.TrimEnd('\n').Split('\n');

    public static Command Run(params string[] arguments) => Run(CancellationToken.None, arguments);

    public static Command Run(CancellationToken stop, params string[] arguments)
    {
        using var output = new MemoryStream();
        using var errors = new StringWriter();
        int status = App.Run(arguments, new Streams(output, () => errors, IsTerminal: false, stop));
        return new Command(status, Encoding.UTF8.GetString(output.ToArray()), errors.ToString());
    }
}
