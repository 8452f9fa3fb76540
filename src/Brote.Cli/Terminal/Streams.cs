using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Brote.Cli.Terminal;

/// <summary>Where a command's results and messages go.</summary>
/// <param name="Output">Takes the results.</param>
/// <param name="Errors">Gives the writer for errors, warnings and progress. Making it costs start-up time, so it waits until there is something to say.</param>
/// <param name="IsTerminal">Whether a person is watching the errors, and so a progress bar.</param>
/// <param name="Stop">Set by Ctrl-C.</param>
internal sealed record Streams(Stream Output, Func<TextWriter> Errors, bool IsTerminal, CancellationToken Stop)
{
    public static Streams OfProcess(CancellationToken stop) => new(StandardOutput(), () => Console.Error, !Console.IsErrorRedirected, stop);

    public void Say(object message) => Errors().WriteLine(message);

    public StreamWriter OutputText() => new(Output, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };

    /// <summary>The console's own stream ignores a closed pipe, so <c>| head</c> would wait for the whole run.</summary>
    private static Stream StandardOutput() =>
        !OperatingSystem.IsWindows() && Console.IsOutputRedirected && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe
            ? pipe
            : Console.OpenStandardOutput();
}
