using Brote.Analysis;
using Brote.Errors;

namespace Brote;

/// <summary>What to derive.</summary>
public sealed record AnalysisOptions : WorkOptions
{
    /// <summary>What to compute.</summary>
    public Questions Only { get; init; } = Questions.All;
}

/// <summary>Derives thresholds, equilibria and the final size from a <see cref="Model"/>'s flows.</summary>
public static class Analyzer
{
    /// <summary>Answers the questions. One that does not apply is null with its reason, and the rest are still answered.</summary>
    /// <exception cref="InputException">The model does not say which compartments are infected.</exception>
    /// <exception cref="ComputationException">A rate is negative at the start.</exception>
    public static ModelAnalysis Analyze(this Model model, AnalysisOptions? options = null) =>
        model.Draft.Infected.Count > 0
            ? new Inquiry(model, options ?? new()).Answer()
            : throw new InputException(Code.MissingKey, model.Draft.Origin, "the analysis needs to know which compartments carry the infection; list them, such as infected: [E, I]");
}
