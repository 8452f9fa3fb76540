using Brote.Cli.Terminal;
using Brote.Files.ModelFiles;

namespace Brote.Cli.Commands;

/// <summary>A loaded model, with what the shared flags say about running it.</summary>
internal sealed class ModelRun(Model model, ModelSource source, ulong? seed, Streams streams, Destination destination, int threads, bool quiet) : Session(streams, destination, threads, quiet)
{
    public Model Model { get; } = model;

    public ModelSource Source { get; } = source;

    /// <summary>True if <c>--end</c> was given.</summary>
    public bool HasOwnEnd { get; init; }

    /// <summary>The seed, if it has been given or chosen.</summary>
    public ulong? KnownSeed { get; set; } = seed;

    /// <summary>It is printed even when quiet, as nothing else could repeat the run.</summary>
    public static ulong NewSeed(Streams streams)
    {
        ulong chosen = (ulong)Random.Shared.Next();
        streams.Say($"seed: {chosen}");
        return chosen;
    }

    /// <summary>The seed that was given, or a new one.</summary>
    public ulong Seed() => KnownSeed ??= NewSeed(Streams);
}
