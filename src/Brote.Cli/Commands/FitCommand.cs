using System.CommandLine;
using Brote.Errors;
using Brote.Files.Output;

namespace Brote.Cli.Commands;

internal sealed class FitCommand : ModelCommand
{
    private readonly Option<bool> json = Destination.JsonFlag();
    private readonly Option<string> save = Flags.Value("--save", "file", "Writes the model with the fitted values, for any other command.");
    private readonly Option<string> starts = Flags.Value("--starts", "number", "How many searches to make, the first from the model's values; 6 by default.");
    private readonly Option<string> steps = Flags.Value("--max-steps", "number", "The steps after which a search has not converged; 300 by default.");
    private readonly Option<bool> noIntervals = Flags.Switch("--no-intervals", "Leaves out the intervals, which take a few more fits for each parameter.");
    private readonly UntilFlag until = new();

    public FitCommand()
        : base("fit", "Finds the parameters that explain the counts best, with their errors and intervals.", "brote fit unseen-cases.yaml --save fitted.yaml") =>
        AddFlags(json, save, until.Option, starts, steps, noIntervals);

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        (var usual, Func<ModelRun, double?> last, SourceText? copy, bool asJson) = (new FitOptions(), until.Read(flags), flags.Text(save), flags.Has(json));
        FitOptions options = usual with { Starts = (int?)flags.Whole(starts, 1, 10_000) ?? usual.Starts, MostSteps = (int?)flags.Whole(steps, 1, 1_000_000) ?? usual.MostSteps, Intervals = !flags.Has(noIntervals) };
        return run =>
        {
            // What could keep the model from being saved is found before the work.
            (Destination? saved, var problems, Fit? fit) = (copy is null ? null : run.Destination.Beside(copy), new Problems(), null);
            saved?.Check(run.Source.Paths, problems);
            problems.ThrowIfErrors();
            _ = copy is null ? null : ModelRewriter.Rewrite(run.Model, copy.Text, copy.Place);

            run.Compute("fit", writesAsItGoes: false, (shared, outlet) =>
                outlet.Write(fit = run.Model.Fit(shared.Into(options with { Until = last(run) })), asJson, LearningJson.Of, LearningText.Of));
            if (!fit!.IsConverged)
            {
                throw new ComputationException(Code.NotConverged, run.Model.Draft.Origin,
                    $"the fit did not converge in {Wording.Count(options.MostSteps, "step")}{(copy is null ? "" : ", and is not saved")}; start nearer with the values found, narrow the bounds, estimate fewer parameters, or raise --max-steps");
            }

            saved?.Write(outlet => outlet.Write(ModelRewriter.Rewrite(fit.Model, copy!.Text, copy.Place)));
        };
    }
}
