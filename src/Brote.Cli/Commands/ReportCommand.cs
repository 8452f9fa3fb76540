using System.CommandLine;
using Brote.Errors;
using Brote.Files.Text;
using Brote.Reports;
using Brote.Reports.Results;

namespace Brote.Cli.Commands;

internal sealed class ReportCommand : ModelCommand
{
    private readonly Option<string> runs = Flags.Value("--runs", "number", "How many stochastic runs to make, or 0 for none; by default, as many as take a second or so.");
    private readonly Option<string> horizon = Flags.Value("--horizon", "days", "For a model with counts, how far to look ahead; two weeks or four of their periods by default.");
    private readonly ControlFlags control = new();

    public ReportCommand()
        : base("report", "Makes one offline HTML page with the answers, curves and map of a model.", "brote report region.yaml --out report.html") => AddFlags([runs, horizon, .. control.All]);

    protected override string[] Formats(Flags flags) => [".html"];

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        (int? count, double? days, string[] words) = ((int?)flags.Whole(runs, 0, 100_000), flags.Number(horizon, 0, 1e6), flags.Words);
        (Models.Definition[] changes, PriorityOptions plan) = control.Read(flags);
        if (!flags.Has(control.Apply))
            flags.Forbid("goes with --apply; add that, or remove it", control.All);
        return run =>
        {
            if (run.WritesToScreen)
                throw new InputException(Code.InvalidUsage, new Place("brote"), "a report is a page for a browser; add --out report.html");

            if (days is not null && run.Model.Draft is not { Observations.Count: > 0, Estimates.Count: > 0 })
                throw new InputException(Code.InvalidUsage, new Place(horizon.Name), "--horizon is for a model with 'observations' and 'estimate'; remove it");
            if (count > 0 && run.Model.Draft.Space is not null)
                throw new InputException(Code.InvalidUsage, new Place(runs.Name), "--runs makes stochastic runs, and a model in space has none; remove it");

            ulong seed = run.Seed();
            string command = string.Join(' ', ((string[])["brote", .. words, .. words.Contains("--seed") ? [] : new[] { "--seed", $"{seed}" }]).Select(Shell.Word));
            run.Compute("report", writesAsItGoes: false, (options, outlet) => Document.Write(new Study(run.Model, options.Into(new ReportOptions { Seed = seed, Runs = count, Horizon = days, Plan = plan }), changes), command, outlet.Stream));
        };
    }
}
