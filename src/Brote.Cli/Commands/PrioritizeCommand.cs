using System.CommandLine;
using Brote.Files.Output;
using Brote.Models;
using Brote.Priority;

namespace Brote.Cli.Commands;

internal sealed class PrioritizeCommand : ModelCommand
{
    private readonly ControlFlags control = new();
    private readonly Option<bool> json = Destination.JsonFlag();
    private readonly Option<string> only = Flags.Value("--only", "best", "Computes just these strategies, or patches, or of those just marginal.");

    public PrioritizeCommand()
        : base("prioritize", "Finds the patches in which a control averts most, and compares the usual rules.", $"brote prioritize trial.yaml {ControlFlags.Example} --budget 2") => AddFlags([.. control.All, json, only]);

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        flags.Require(ControlFlags.Example, control.Apply);
        ((Definition[] changes, PriorityOptions options), bool asJson) = (control.Read(flags), flags.Has(json));
        if (flags.Text(only) is { } list)
        {
            Dictionary<string, PriorityQuestions> fields = Enum.GetValues<PriorityQuestions>().Where(question => question > PriorityQuestions.None)
                .ToDictionary(question => question == PriorityQuestions.Centrality ? "patches" : Planner.Field(question));
            (fields["baseline"], fields["strategies"]) = (PriorityQuestions.None, ~PriorityQuestions.Centrality);
            options = options with { Only = Flags.Items(list).Aggregate(PriorityQuestions.None, (all, name) => flags.Choice(name, "field", fields.Keys) is { } field ? all | fields[field] : all) };
        }

        return run => run.Compute("prioritize", writesAsItGoes: false, (shared, outlet) =>
            outlet.Write(new Planner(run.Model, changes, shared.Into(options)).Answer(run.Seed), asJson, PriorityJson.Of, PriorityText.Of));
    }
}
