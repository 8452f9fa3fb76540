namespace Brote.Cli;

/// <summary>Runs a toy model on a second core while the first reads the command line and the model file.</summary>
/// <remarks>Nearly all the time of a small job goes on loading and compiling code, which the real model then finds ready.</remarks>
internal static class WarmUp
{
    /// <summary>It does nothing if the threads are limited.</summary>
    public static void Begin(string[] arguments)
    {
        if (Environment.ProcessorCount > 1 && arguments is ["simulate" or "analyze" or "report", ..] && !Array.Exists(arguments, word => word.StartsWith("--threads", StringComparison.Ordinal)))
            new Thread(Run) { IsBackground = true }.Start();
    }

    private static void Run() =>
        new ModelBuilder().Time(2).Compartments("A", "B").Infected("B").Parameter("k", 0.5).Population(9).Initial("B", 1).Flow("f", "A -> B @ k * A * B / N").Build().Simulate();
}
