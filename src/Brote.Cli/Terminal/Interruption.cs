using Brote.Files.Output;

namespace Brote.Cli.Terminal;

/// <summary>What Ctrl-C does. It asks the work to stop, so that an unfinished file is removed. Work that does not look is ended for it.</summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>In milliseconds.</summary>
    private const int Grace = 700, LongGrace = 60_000;

    private static int deferred;

    private Interruption() => Interlocked.Increment(ref deferred);

    /// <summary>Gives the work a minute to stop, for as long as it would have jobs to cancel.</summary>
    public static Interruption Defer() => new();

    public static void Begin(CancellationTokenSource stop, int status)
    {
        int wait = Volatile.Read(ref deferred) > 0 ? LongGrace : Grace;
        stop.Cancel();
        new Thread(() =>
        {
            Thread.Sleep(wait);
            OutputFile.Abandon();
            Environment.Exit(status);
        })
        { IsBackground = true }.Start();
    }

    public void Dispose() => Interlocked.Decrement(ref deferred);
}
