using System.Runtime.InteropServices;
using Brote.Cli;
using Brote.Cli.Terminal;
using Brote.Files.Output;

// A signal asks the work to stop, so that an unfinished output file is removed. Work that does not look is ended for it.
using var stop = new CancellationTokenSource();
void OnSignal(PosixSignalContext signal)
{
    signal.Cancel = true;
    stop.Cancel();
    new Thread(() =>
    {
        Thread.Sleep(700);
        OutputFile.Abandon();
        Environment.Exit(App.Interrupted);
    })
    { IsBackground = true }.Start();
}

using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal), terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
return App.Run(args, Streams.OfProcess(stop.Token));
