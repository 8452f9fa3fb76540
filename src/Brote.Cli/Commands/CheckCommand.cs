using Brote.Files.Output;

namespace Brote.Cli.Commands;

internal sealed class CheckCommand : ModelCommand
{
    public CheckCommand()
        : base("check", "Validates a model, and shows its equations and what was read from each table.", "brote check region.yaml") => AddFlags();

    protected override Action<ModelRun> Prepare(Flags flags) =>
        run => run.Write(outlet => outlet.Write(ModelDescription.Write(run.Model, run.Source.Tables)));
}
