using Brote.Cli.Terminal;
using Brote.Files.Output;

namespace Brote.Cli.Commands;

/// <summary>Where a command's work sends its result, its warnings and its progress.</summary>
internal class Session(Streams streams, Destination destination, int threads, bool quiet)
{
    public Streams Streams => streams;

    public Destination Destination => destination;

    public bool WritesToScreen => !destination.IsFile && streams.IsTerminal && !Console.IsOutputRedirected;

    /// <summary>Says something that <c>--quiet</c> hides.</summary>
    public void Warn(object warning)
    {
        if (!quiet)
            streams.Say(warning);
    }

    /// <summary>Does the work, with a progress bar if someone is watching and the results are not coming up on the same screen.</summary>
    /// <param name="label">What the bar is called.</param>
    /// <param name="writesAsItGoes">Results appear during the work.</param>
    /// <param name="work">Takes the options and where the results go.</param>
    public void Compute(string label, bool writesAsItGoes, Action<SimulationOptions, Outlet> work) => destination.Write(outlet =>
    {
        using MemoryStream? held = WritesToScreen && !writesAsItGoes ? new MemoryStream() : null;
        using (ProgressBar? bar = streams.IsTerminal && !quiet && !(WritesToScreen && writesAsItGoes) ? new ProgressBar(streams, label) : null)
            work(new SimulationOptions { Threads = threads, Progress = bar, Warn = Warn, CancellationToken = streams.Stop }, held is null ? outlet : outlet with { Stream = held });
        held?.WriteTo(outlet.Stream);
    });

    public void Write(Action<Outlet> write) => destination.Write(write);
}
