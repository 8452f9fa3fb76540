using System.CommandLine;
using Brote.Errors;
using Brote.Priority;

namespace Brote.Cli.Commands;

/// <summary>The flags that describe a random network.</summary>
internal sealed class NetworkFlags
{
    private const ulong MostPatches = 100_000, MostLinks = 200;

    private readonly Option<string> patches = Flags.Value("--patches", "number", "The patches, named p1, p2 and so on; 15 by default.");
    private readonly Option<string> mobility = Flags.Value("--mobility", "low|high", "low, the default, keeps people at home for 70 % of the day or more; high shares it all by chance.");
    private readonly Option<string> neighbours = Flags.Value("--neighbours", "number", "For newman-watts, each patch's neighbours on the ring; 4 by default.");
    private readonly Option<string> shortcuts = Flags.Value("--shortcuts", "chance", "For newman-watts, the chance of a shortcut for each link of the ring; 0.3 by default.");
    private readonly Option<string> links = Flags.Value("--links", "number", "For barabasi-albert, the links that each new patch makes; 2 by default.");

    public Option[] All => [patches, mobility, neighbours, shortcuts, links];

    /// <summary>After a mistake, the result is a stand-in.</summary>
    public RandomNetwork Read(Flags flags, SourceText? kind)
    {
        (int count, bool isHigh) = ((int)(flags.Whole(patches, 2, MostPatches) ?? 15), flags.Choice(flags.Text(mobility), "level", ["low", "high"]) == "high");
        bool isRing = flags.Choice(kind, "network", ["newman-watts", "barabasi-albert"]) != "barabasi-albert";
        flags.Forbid($"goes with {(isRing ? "barabasi-albert" : "newman-watts")}; remove it", isRing ? [links] : [neighbours, shortcuts]);

        (Option<string> option, int usual) = isRing ? (neighbours, 4) : (links, 2);
        int each = (int?)flags.Whole(option, isRing ? 2u : 1u, MostLinks) ?? usual;
        if (each >= count || (isRing && each % 2 != 0))
            flags.Problems.Add(Code.InvalidUsage, new Place(option.Name), $"{option.Name} is {each}; it must be {(isRing ? "even, and " : "")}less than the {count} patches");
        return isRing ? new NewmanWatts(count, isHigh, each, flags.Number(shortcuts, 0, 1) ?? 0.3) : new BarabasiAlbert(count, isHigh, each);
    }
}
