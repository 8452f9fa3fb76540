using Brote.Analysis;
using Brote.Errors;
using Brote.Numerics;

namespace Brote.Exact;

/// <summary>The two rules of thumb for whether an outbreak in one of two patches reaches the other, from the next-generation matrix K.</summary>
internal static class Shortcuts
{
    /// <param name="model">The model.</param>
    /// <param name="exact">Each patch's exact chance of invasion, to say where they fail.</param>
    /// <param name="note">Takes a field and a remark on it.</param>
    /// <param name="stop">Stops the work.</param>
    /// <exception cref="NoAnswerException">The model is not of their kind.</exception>
    public static InvasionShortcuts Of(Model model, Func<string, IReadOnlyList<double>> exact, Action<string, string> note, CancellationToken stop)
    {
        if (model.Patches.Count != 2 || model.Draft.Migration is null)
            throw new NoAnswerException("they are for two patches joined by migration");

        var frozen = FrozenModel.AtStart(model.Draft);
        double[] cases = frozen.Types(frozen.Start);
        if (cases.Length != 2)
            throw new NoAnswerException("they are for one infected compartment, without groups");
        if (cases.Count(count => count > 0) != 1)
            throw new NoAnswerException("they are for first cases in just one of the two patches");

        (int source, var invasion) = (cases[0] > 0 ? 0 : 1, new Invasion(frozen, new DiseaseFreeState(frozen, stop).State));
        double[] one = [1 - source, source], times = model.Times.ToArray();
        (double across, double leaving, double growth) = (new NextGeneration(invasion, stop).Matrix()[1 - source, source], invasion.Transitions.Times(one)[1 - source], invasion.Growth.Times(one)[source]);
        IReadOnlyList<double> truth = exact(model.Patches[1 - source]);

        string basis = cases[source] == 1 && model.Draft.Interventions.Count == 0 ? "" : "; it is for one first case and no interventions";
        note("bound", (across >= 1 ? "K_21 is 1 or more, so it bounds nothing"
            : truth.Index().FirstOrDefault(chance => chance.Item > across) is { Item: > 0 } passed ? $"it holds only at first: the exact chance is above it by day {Wording.Number(times[passed.Index])}"
            : "the exact chance stays below it at these times") + basis);
        if (across < 1)
        {
            note("estimate", $"K_21 is {across:G4}, below 1, which makes 1 − K_21^(−n) negative");
            return new InvasionShortcuts(model.Patches[1 - source], across, null);
        }

        note("estimate", "it is the chance of a major outbreak there, given arrivals that grow without limit; the exact chance is that of any arrival, and allows for dying out first" + basis);
        double Arrivals(double time) => leaving == 0 ? 0 : Math.Min(1e300, leaving * (growth == 0 ? time : NearZero.Expm1(growth * time) / growth));
        return new InvasionShortcuts(model.Patches[1 - source], across, Array.AsReadOnly(Array.ConvertAll(times, time => -NearZero.Expm1(-Arrivals(time) * Math.Log(across)))));
    }
}
