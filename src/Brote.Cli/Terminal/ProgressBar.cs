using Spectre.Console;

namespace Brote.Cli.Terminal;

/// <summary>A bar with the time left, on standard error. It appears only if the work takes a while.</summary>
internal sealed class ProgressBar : IProgress<double>, IDisposable
{
    private const int FirstWait = 500, Refresh = 100;

    private readonly ManualResetEventSlim done = new();
    private readonly Thread painter;
    private double share;

    public ProgressBar(Streams streams, string label)
    {
        painter = new Thread(() =>
        {
            if (!done.Wait(FirstWait))
                Paint(streams, label);
        })
        { IsBackground = true };
        painter.Start();
    }

    public void Report(double value) => Volatile.Write(ref share, value);

    public void Dispose()
    {
        done.Set();
        painter.Join();
        done.Dispose();
    }

    private void Paint(Streams streams, string label) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(streams.Errors()), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                // The bar starts part of the way along, which must not count towards its speed.
                ProgressTask task = context.AddTask(Markup.Escape(label), autoStart: false, maxValue: 1);
                task.Value = Volatile.Read(ref share);
                task.StartTask();
                while (!done.Wait(Refresh))
                    task.Value = Volatile.Read(ref share);
            });
}
