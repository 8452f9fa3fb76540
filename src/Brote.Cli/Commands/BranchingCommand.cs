using System.CommandLine;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Output;

namespace Brote.Cli.Commands;

internal sealed class BranchingCommand : Subcommand
{
    private const string Example = "brote branching --offspring negative-binomial --mean 2.5 --size 0.1";

    private readonly Option<string> offspring = Flags.Value("--offspring", "law", "poisson, geometric, negative-binomial, or the probabilities of 0, 1, 2 ... cases, as in 0.25,0.25,0.5.");
    private readonly Option<string> mean = Flags.Value("--mean", "number", "The mean number of cases that one case causes.");
    private readonly Option<string> size = Flags.Value("--size", "number", "negative-binomial: the dispersion k; the smaller, the more superspreading.");
    private readonly Option<string> initial = Flags.Value("--initial", "number", "The first cases; 1 by default.");
    private readonly Option<string> generations = Flags.Value("--generations", "number", "How many generations to list; 20 by default.");
    private readonly Option<bool> json = Destination.JsonFlag();
    private readonly Option<string> output = Destination.OutFlag();

    public BranchingCommand()
        : base("branching", "Gives the chance that a chain of cases dies out.", Example) =>
        Array.ForEach<Option>([offspring, mean, size, initial, generations, json, output], Options.Add);

    public override void Run(ParseResult parsed, Streams streams)
    {
        var flags = new Flags(parsed, new Problems());
        var destination = new Destination(flags.Text(output), streams);
        destination.Check([], flags.Problems);
        flags.Require(Example, offspring);
        (long first, int shown) = ((long)(flags.Whole(initial, 1, 1_000_000_000_000_000) ?? 1), (int)(flags.Whole(generations, 0, 100_000) ?? 20));
        Func<Offspring>? law = flags.Text(offspring) switch { null => null, { Text: [>= 'A', ..] } name => Named(flags, name), var list => Listed(flags, list) };
        flags.Problems.ThrowIfErrors();
        destination.Write(outlet => outlet.Write(law!().Extinction(first, shown), flags.Has(json), AnalysisJson.Of, AnalysisText.Of));
    }

    private Func<Offspring> Named(Flags flags, SourceText text)
    {
        string? name = flags.Choice(text, "law", ["poisson", "geometric", "negative-binomial"]);
        flags.Require(Example, name == "negative-binomial" ? [mean, size] : [mean]);
        if (name is "poisson" or "geometric")
            flags.Forbid("is for --offspring negative-binomial; remove it", size);
        (double cases, double dispersion) = (flags.Number(mean, 0, 1e9) ?? 0, flags.Number(size, 1e-9, 1e15) ?? 1);
        return () => name == "poisson" ? Offspring.Poisson(cases) : Offspring.NegativeBinomial(cases, dispersion);
    }

    private Func<Offspring> Listed(Flags flags, SourceText list)
    {
        flags.Forbid("does not go with a list of probabilities; remove it", mean, size);
        double[] chances = flags.Numbers(list) ?? [1];
        Offspring.CheckProbabilities(chances, list.Place, flags.Problems);
        return () => Offspring.FromProbabilities(chances);
    }
}
