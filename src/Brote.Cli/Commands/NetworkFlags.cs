using System.CommandLine;
using Brote.Errors;

namespace Brote.Cli.Commands;

/// <summary>The flags that describe a random network.</summary>
internal sealed class NetworkFlags
{
    private readonly Option<string> patches = Flags.Value("--patches", "number", "The patches, named p1, p2 and so on; 15 by default.");
    private readonly Option<string> mobility = Flags.Value("--mobility", "low|high", "low, the default, keeps people at home for 70 % of the day or more; high shares it all by chance.");
    private readonly Option<string> neighbours = Flags.Value("--neighbours", "number", "For newman-watts, each patch's neighbours on the ring; 4 by default.");
    private readonly Option<string> shortcuts = Flags.Value("--shortcuts", "chance", "For newman-watts, the chance of a shortcut for each link of the ring; 0.3 by default.");
    private readonly Option<string> links = Flags.Value("--links", "number", "For barabasi-albert, the links that each new patch makes; 2 by default.");

    public Option[] All => [patches, mobility, neighbours, shortcuts, links];

    /// <summary>After a mistake, the result is a stand-in.</summary>
    public RandomNetwork Read(Flags flags, SourceText? kind)
    {
        (int count, bool isHigh) = ((int)(flags.Whole(patches, 0, int.MaxValue) ?? 15), flags.Choice(flags.Text(mobility), "level", ["low", "high"]) == "high");
        bool isRing = flags.Choice(kind, "network", ["newman-watts", "barabasi-albert"]) != "barabasi-albert";
        flags.Forbid($"goes with {(isRing ? "barabasi-albert" : "newman-watts")}; remove it", isRing ? [links] : [neighbours, shortcuts]);

        RandomNetwork network = isRing
            ? new NewmanWatts { Patches = count, IsHighMobility = isHigh, Neighbours = (int?)flags.Whole(neighbours, 0, int.MaxValue) ?? 4, Shortcuts = flags.Number(shortcuts) ?? 0.3 }
            : new BarabasiAlbert { Patches = count, IsHighMobility = isHigh, Links = (int?)flags.Whole(links, 0, int.MaxValue) ?? 2 };
        network.Check(flags.Problems);
        return network;
    }
}
