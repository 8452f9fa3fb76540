using Brote.Cli.Terminal;
using Brote.Files.ModelFiles;

namespace Brote.Cli.Commands;

/// <summary>A loaded model, with what the shared flags say about running it.</summary>
internal sealed class ModelRun(Model model, ModelSource source, Streams streams, Destination destination, ulong? seed, int threads, bool quiet)
{
    public Model Model { get; } = model;

    public ModelSource Source { get; } = source;

    /// <summary>True if <c>--end</c> was given.</summary>
    public bool HasOwnEnd { get; init; }

    public Destination Destination => destination;

    public bool WritesToScreen => !destination.IsFile && streams.IsTerminal && !Console.IsOutputRedirected;

    public void Warn(Diagnostic warning)
    {
        if (!quiet)
            streams.Say(warning);
    }

    /// <summary>The seed that was given, or a new one.</summary>
    public ulong Seed() => seed ??= NewSeed(streams);

    /// <summary>It is printed even when quiet, as nothing else could repeat the run.</summary>
    public static ulong NewSeed(Streams streams)
    {
        ulong chosen = (ulong)Random.Shared.Next();
        streams.Say($"seed: {chosen}");
        return chosen;
    }

    /// <summary>Does the work, with a progress bar if someone is watching and the results are not coming up on the same screen.</summary>
    /// <param name="label">What the bar is called.</param>
    /// <param name="writesAsItGoes">Results appear during the work.</param>
    /// <param name="work">Takes the options and the stream for the results.</param>
    public void Compute(string label, bool writesAsItGoes, Action<SimulationOptions, Stream> work) => destination.Write(stream =>
    {
        using MemoryStream? held = WritesToScreen && !writesAsItGoes ? new MemoryStream() : null;
        using (ProgressBar? bar = streams.IsTerminal && !quiet && !(WritesToScreen && writesAsItGoes) ? new ProgressBar(streams, label) : null)
            work(new SimulationOptions { Threads = threads, Progress = bar, Warn = Warn, CancellationToken = streams.Stop }, held ?? stream);
        held?.WriteTo(stream);
    });

    public void Write(Action<Stream> write) => destination.Write(write);
}
