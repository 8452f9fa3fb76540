using System.CommandLine;
using Brote.Analysis;
using Brote.Files.Output;

namespace Brote.Cli.Commands;

internal sealed class AnalyzeCommand : ModelCommand
{
    private readonly Option<bool> json = Destination.JsonFlag();
    private readonly Option<string> only = Flags.Value("--only", "r0,final_size", "Computes just these fields of the JSON output.");

    public AnalyzeCommand()
        : base("analyze", "Derives R0, the chance and size of an outbreak, the peak and the equilibria.", "brote analyze sir.yaml --only r0,final_size --json") => AddFlags(json, only);

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        (Questions asked, bool asJson) = (Questions.All, flags.Has(json));
        if (flags.Text(only) is { } list)
        {
            Dictionary<string, Questions> fields = Enum.GetValues<Questions>().Where(question => question > Questions.None).ToDictionary(Inquiry.Field);
            asked = Flags.Items(list).Aggregate(Questions.None, (all, name) => flags.Choice(name, "field", fields.Keys) is { } field ? all | fields[field] : all);
        }

        return run => run.Compute("analyze", writesAsItGoes: false, (options, outlet) =>
            outlet.Write(run.Model.Analyze(options.Into(new AnalysisOptions { Only = asked })), asJson, AnalysisJson.Of, AnalysisText.Of));
    }
}
