namespace Brote.Simulation.Stochastic;

/// <summary>Hands out runs that were made before, as if it made them.</summary>
internal sealed class Replay(Func<int, double[]> read) : IRunner, IWorker
{
    public bool CountsWholePeople { get; init; }

    public IWorker NewWorker() => this;

    public void Work(RunQueue runs)
    {
        while (runs.TryTake(out int run))
        {
            runs.Finish(run, read(run));
            runs.Report(0);
        }
    }
}
