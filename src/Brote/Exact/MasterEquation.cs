using Brote.Errors;
using Brote.Exact;
using Brote.Exact.States;

namespace Brote;

/// <summary>Finds the probability of each state of a small <see cref="Model"/>, and what follows from it, without simulating.</summary>
public static class MasterEquation
{
    /// <summary>Answers the questions. One that does not apply is null with its reason, and the rest are still answered.</summary>
    /// <exception cref="InputException">The model has too many states, or the step is too long.</exception>
    /// <exception cref="ComputationException">A rate is negative or not finite in a state that can be reached.</exception>
    public static ExactSolution Solve(this Model model, ExactOptions? options = null) => new ExactInquiry(model, options ?? new()).Answer();

    /// <summary>The joint law of some compartments at each output time. Counts whose chance is far below the error bound may be left out.</summary>
    /// <param name="model">The model.</param>
    /// <param name="compartments">Their names.</param>
    /// <param name="patch">The id of the patch in which to count them. Left null, they are summed over all.</param>
    /// <param name="options">The step and the limits.</param>
    /// <exception cref="InputException">A name is unknown, the model has too many states, or the step is too long.</exception>
    /// <exception cref="ComputationException">A rate is negative or not finite in a state that can be reached.</exception>
    public static IReadOnlyList<JointChance> Marginal(this Model model, IReadOnlyList<string> compartments, string? patch = null, ExactOptions? options = null)
    {
        List<JointChance> lines = [];
        Marginal(model, [.. compartments.Select(name => SourceText.From(nameof(compartments), name))], patch is null ? null : SourceText.From(nameof(patch), patch), options ?? new(), lines.Add);
        return lines.AsReadOnly();
    }

    internal static void Marginal(Model model, IReadOnlyList<SourceText> names, SourceText? patch, ExactOptions options, Action<JointChance> write)
    {
        var problems = new Problems();
        var structure = new Models.Structure(model.Draft, problems);
        (int[] compartments, int where) = ([.. names.Select(structure.Find)], patch is null ? -1 : model.Cells.Patches?.Find(patch.Text) ?? -1);
        foreach (SourceText name in names.Where((_, k) => compartments[k] >= 0 && Array.IndexOf(compartments, compartments[k]) < k))
            problems.Add(Code.NameClash, name.Place, $"{Wording.Quote(name.Text)} is listed twice; remove one");
        if (patch is not null && where < 0)
            problems.Add(Code.UnknownId, patch.Place, model.Cells.Patches?.ExplainUnknown(patch.Text, $"the patches are {Wording.List(model.Patches, 6)}") ?? "the model has no patches; leave the patch out");
        problems.ThrowIfErrors();

        var inquiry = new ExactInquiry(model, options);
        Tally[] tallies = Array.ConvertAll(compartments, compartment => Tally.Of(inquiry.Equations, k => k == compartment, where));
        inquiry.Follow(tallies, (row, law) => law.Joint(tallies).ForEach(line => write(new JointChance(model.Times[row], Array.AsReadOnly(line.Counts), line.Chance))));
    }
}
