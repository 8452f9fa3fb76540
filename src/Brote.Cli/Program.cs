using System.Runtime.InteropServices;
using Brote.Cli;
using Brote.Cli.Terminal;

WarmUp.Begin(args);
using var stop = new CancellationTokenSource();
void OnSignal(PosixSignalContext signal)
{
    signal.Cancel = true;
    Interruption.Begin(stop, App.Interrupted);
}

using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal), terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
return App.Run(args, Streams.OfProcess(stop.Token));
