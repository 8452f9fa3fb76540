using System.CommandLine;
using Brote.Errors;
using Brote.Exact;
using Brote.Files.Output;

namespace Brote.Cli.Commands;

internal sealed class ExactCommand : ModelCommand
{
    private readonly Option<bool> json = Destination.JsonFlag();
    private readonly Option<string> only = Flags.Value("--only", "mean,extinct", "Computes just these fields of the JSON output.");
    private readonly Option<string> step = Flags.Value("--dt", "days", "Solves the discrete-time chain with this step, in place of continuous time.");
    private readonly Option<string> marginal = Flags.Value("--marginal", "S,I", "Writes the joint law of these compartments as CSV, in place of the rest.");
    private readonly Option<string> patch = Flags.Value("--patch", "id", "With --marginal, counts in this patch alone.");
    private readonly Option<string> mostStates = Flags.Value("--max-states", "number", "Refuses a model with more states; 20 million by default.");

    public ExactCommand()
        : base("exact", "Solves the master equation of a small model, for probabilities with no sampling error.", "brote exact sir.yaml --only extinct,final_size_distribution --json") =>
        AddFlags(json, only, step, marginal, patch, mostStates);

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        var settings = new ExactOptions { Step = flags.Number(step) };
        if (flags.Whole(mostStates, 1, 2_000_000_000) is { } limit)
            settings = settings with { MostStates = (int)limit };

        if (flags.Text(marginal) is { } list)
        {
            flags.Forbid("does not go with --marginal, which writes just that law as CSV; remove one of them", json, only);
            (List<SourceText> names, SourceText? where) = (Flags.Items(list), flags.Text(patch));
            return run => run.Compute("exact", writesAsItGoes: true, (shared, stream) =>
            {
                var csv = new MarginalCsv(names.Select(name => name.Text), stream);
                MasterEquation.Marginal(run.Model, names, where, shared.Into(settings), csv.Write);
                csv.Flush();
            });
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
        return run => run.Compute("exact", writesAsItGoes: false, (shared, stream) => Destination.Write(stream, run.Model.Solve(shared.Into(settings)), asJson, ExactJson.Of, ExactText.Of));
    }
}
