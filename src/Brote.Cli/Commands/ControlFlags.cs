using System.CommandLine;
using Brote.Models;

namespace Brote.Cli.Commands;

/// <summary>The flags that say what a control is, and what there is to spend on it.</summary>
internal sealed class ControlFlags
{
    public const string Example = "--apply beta=0.5*beta";

    private readonly Option<string> budget = Flags.Value("--budget", "number", "How many patches can have the control; 1 by default. With --cost, how much can be spent.");
    private readonly Option<string> cost = Flags.Value("--cost", "column", "The column of the patch table that holds each patch's cost, such as population.");
    private readonly Option<string> objective = Flags.Value("--objective", "size|peak", "What to lower: the final size, which is the default, or the peak.");

    public Option<string[]> Apply { get; } = new("--apply") { HelpName = "name=expression", Description = "The control: a change made in the chosen patches, as in beta=0.5*beta. Can be repeated." };

    public Option[] All => [Apply, budget, cost, objective];

    public (Definition[] Control, TrialOptions Options) Read(Flags flags)
    {
        if (flags.Has(cost))
            flags.Require("--cost population --budget 500000", budget);
        return ([.. flags.Texts(Apply).Select(text => Definition.Parse(text, flags.Problems)).OfType<Definition>()], new TrialOptions
        {
            Budget = flags.Number(budget) ?? 1,
            Cost = flags.Text(cost)?.Text,
            Objective = flags.Choice(flags.Text(objective), "objective", ["size", "peak"]) == "peak" ? Objective.Peak : Objective.Size,
        });
    }
}
