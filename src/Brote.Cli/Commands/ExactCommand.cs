using System.CommandLine;
using Brote.Errors;
using Brote.Exact;
using Brote.Files.Output;

namespace Brote.Cli.Commands;

internal sealed class ExactCommand : ModelCommand
{
    private readonly Option<bool> json = Destination.JsonFlag();
    private readonly Option<string> only = Flags.Value("--only", "mean,extinct", "Computes just these fields of the JSON output.");
    private readonly Option<string> marginal = Flags.Value("--marginal", "S,I", "Writes the joint law of these compartments as CSV, in place of the rest.");
    private readonly Option<string> patch = Flags.Value("--patch", "id", "With --marginal, counts in this patch alone.");
    private readonly ChainFlags chain = new();

    public ExactCommand()
        : base("exact", "Solves the master equation of a small model, for probabilities with no sampling error.", "brote exact ward.yaml --only extinct,final_size_distribution --json") =>
        AddFlags([json, only, marginal, patch, .. chain.All]);

    protected override string[] Formats(Flags flags) => flags.Has(marginal) ? Outlet.TableFormats : [];

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        ExactOptions settings = chain.Read(flags);

        if (flags.Text(marginal) is { } list)
        {
            flags.Forbid("does not go with --marginal, which writes just that law as CSV; remove one of them", json, only);
            (List<SourceText> names, SourceText? where) = (Flags.Items(list), flags.Text(patch));
            return run => run.Compute("exact", writesAsItGoes: true, (shared, outlet) =>
                SmallTables.Write(names.Select(name => name.Text), write => MasterEquation.Marginal(run.Model, names, where, shared.Into(settings), write), outlet));
        }

        flags.Forbid("goes with --marginal; add that, or remove it", patch);
        if (flags.Text(only) is { } asked)
        {
            // Three fields are always there. Asked for alone, they are those of the means.
            Dictionary<string, ExactQuestions> fields = Enum.GetValues<ExactQuestions>().Where(question => question > ExactQuestions.None).ToDictionary(ExactInquiry.Field);
            fields["states"] = fields["times"] = fields["error_bound"] = ExactQuestions.None;
            ExactQuestions questions = Flags.Items(asked).Aggregate(ExactQuestions.None, (all, name) => flags.Choice(name, "field", fields.Keys) is { } field ? all | fields[field] : all);
            settings = settings with { Only = questions == ExactQuestions.None ? ExactQuestions.Mean : questions };
        }

        bool asJson = flags.Has(json);
        return run => run.Compute("exact", writesAsItGoes: false, (shared, outlet) => outlet.Write(run.Model.Solve(shared.Into(settings)), asJson, ExactJson.Of, ExactText.Of));
    }
}
