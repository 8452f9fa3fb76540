using Brote.Analysis;
using Brote.Errors;

namespace Brote;

/// <summary>Derives thresholds, equilibria and the final size from a <see cref="Model"/>'s flows.</summary>
public static class Analyzer
{
    /// <summary>Answers the questions. One that does not apply is null with its reason, and the rest are still answered.</summary>
    /// <param name="model">The model.</param>
    /// <param name="only">What to compute.</param>
    /// <param name="progress">Told the share of the questions that are done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">The model does not say which compartments are infected.</exception>
    public static ModelAnalysis Analyze(this Model model, Questions only = Questions.All, IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        model.Draft.Infected.Count > 0
            ? new Inquiry(model, only, progress, cancellationToken).Answer()
            : throw new InputException(Code.MissingKey, model.Draft.Origin, "the analysis needs to know which compartments carry the infection; list them, such as infected: [E, I]");
}
