using System.CommandLine;

namespace Brote.Cli.Commands;

/// <summary>The flags that say which Markov chain to solve, and how large it may be.</summary>
internal sealed class ChainFlags
{
    private readonly Option<string> step = Flags.Value("--dt", "days", "Solves the discrete-time chain with this step, in place of continuous time.");
    private readonly Option<string> mostStates = Flags.Value("--max-states", "number", "Refuses a model with more states; 50 million by default.");

    public Option[] All => [step, mostStates];

    public ExactOptions Read(Flags flags) => new() { Step = flags.Number(step), MostStates = (int?)flags.Whole(mostStates, 1, 2_000_000_000) ?? new ExactOptions().MostStates };
}
