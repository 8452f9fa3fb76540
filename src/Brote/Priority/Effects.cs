using Brote.Analysis;
using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Priority;

/// <summary>What a control averts in any set of patches. No set is computed twice.</summary>
internal sealed class Effects
{
    /// <summary>The strength at which a slope is measured, where it cannot be derived.</summary>
    private const double Nudge = 1e-3;

    private readonly Draft draft;
    private readonly IReadOnlyList<Definition> control;
    private readonly PriorityOptions options;
    private readonly Dictionary<string, double> known = [];

    /// <exception cref="InputException">The model, or the control, does not suit the question.</exception>
    public Effects(Model model, IReadOnlyList<Definition> control, PriorityOptions options)
    {
        (draft, this.control, this.options, Patches) = (model.Draft, control, options, model.Patches.Count);
        if (Patches == 0 || draft.Infected.Count == 0)
            throw new InputException(Code.MissingKey, draft.Origin, Patches == 0 ? "choosing where to act needs 'patches'; add a table of places" : "choosing where to act needs to know which compartments carry the infection; list them, such as infected: [E, I]");

        Without = new Outcome(Under(new double[Patches]), options.CancellationToken);
        try
        {
            Baseline = Without.Value(options.Objective);
        }
        catch (NoAnswerException failure)
        {
            throw new InputException(Code.InvalidControl, draft.Origin, options.Objective == Objective.Size
                ? $"the model has no final size, as {failure.Message}; use --objective peak" : $"the model has no peak, as {failure.Message}");
        }
    }

    public int Patches { get; }

    /// <summary>The epidemic with no control.</summary>
    public Outcome Without { get; }

    public double Baseline { get; }

    /// <summary>True if a set costs a solution of the relation, and false if an integration.</summary>
    public bool IsQuick => options.Objective == Objective.Size && Without.HasRelation;

    /// <summary>The marginal effects, if one adjoint solve can give them.</summary>
    public double[]? Derived => field ??= Without.Slopes(options.Objective, Try(Enumerable.Range(0, Patches), 0.5))?.Select(slope => 0 - slope).ToArray();

    /// <summary>The sets that have been computed.</summary>
    public int Count => known.Count;

    /// <summary>The model with the control in some patches, at a share of its full strength.</summary>
    public Draft Under(IEnumerable<int> patches, double strength = 1)
    {
        double[] strengths = new double[Patches];
        foreach (int patch in patches)
            strengths[patch] = strength;
        return Under(strengths);
    }

    /// <summary>Refuses a control that makes the model invalid, or makes no difference even when it is everywhere.</summary>
    public void Check()
    {
        Draft everywhere = Blaming(Under(Enumerable.Range(0, Patches)), controlled => new Model(controlled, new Problems()).Draft);
        (FrozenModel before, FrozenModel after, Place place) = (FrozenModel.AtStart(draft), FrozenModel.AtStart(everywhere), control[0].Name.Place);
        (Evaluator old, Evaluator now) = (before.At([.. before.Start.Select(people => people * 1.01 + 1e-3)]), after.At([.. after.Start.Select(people => people * 1.01 + 1e-3)]));
        foreach ((string what, Term was, Term becomes) in before.Flows.Select(flow => $"the rate of the flow {Wording.Quote(flow.Name)}").Concat(before.Mobility.Select(_ => "a rate of migration"))
            .Zip([.. before.Rates, .. before.Mobility], [.. after.Rates, .. after.Mobility]))
        {
            if (old.PerCell(was).Zip(now.PerCell(becomes)).ToList().FindIndex(rate => rate.First >= 0 && !(rate.Second >= 0 && double.IsFinite(rate.Second))) is >= 0 and int cell)
                throw new InputException(Code.InvalidControl, place, $"this control makes {what} {(now.At(becomes, cell) < 0 ? "negative" : "not finite")}{after.Model.Cells.In(cell)}; write a share such as beta=0.5*beta");
        }

        if (Math.Abs(Averted(Enumerable.Range(0, Patches), 1)) <= (IsQuick ? 1e-13 : 1e-10) * Baseline)
        {
            throw new InputException(Code.InvalidControl, place, $"this control changes nothing: even in every patch, the {(options.Objective == Objective.Peak ? "peak" : "final size")} stays {Wording.Number(Baseline)}; "
                + (options.Objective == Objective.Peak && Without.Course.Peak().Time == 0 ? "that is on day 0, so use --objective size" : "check that the rates use the value, and that no parameter which derives from it makes up for the change"));
        }
    }

    /// <summary>What each of these sets averts, computed on all threads.</summary>
    public double[] Averted(IEnumerable<int[]> sets)
    {
        (string Key, int[] Set)[] asked = [.. sets.Select(set => (string.Join(',', set.Order()), set))], news = [.. asked.Where(each => !known.ContainsKey(each.Key)).DistinctBy(each => each.Key)];
        foreach (((string key, _), double averted) in news.Zip(Map(news.Length, k => Averted(news[k].Set, 1))))
            known[key] = averted;
        return Array.ConvertAll(asked, each => known[each.Key]);
    }

    /// <exception cref="InputException">The epidemic has no final size, or no peak, under this control.</exception>
    public double Averted(IEnumerable<int> patches, double strength)
    {
        try
        {
            return Baseline - Try(patches, strength).Value(options.Objective);
        }
        catch (NoAnswerException failure)
        {
            throw new InputException(Code.InvalidControl, control[0].Name.Place,
                $"with the control in {Wording.List(patches.Select(patch => draft.Patches!.Ids[patch]), 6)}, {failure.Message}{(options.Objective == Objective.Size ? "; so there is no final size, but --objective peak may work" : "")}");
        }
    }

    /// <summary>What the full control would avert in each patch alone, to first order: from the adjoint, or else by differences of second order.</summary>
    public double[] Marginals() => Derived ?? Map(Patches, patch => (4 * Averted([patch], Nudge) - Averted([patch], 2 * Nudge)) / (2 * Nudge));

    private Outcome Try(IEnumerable<int> patches, double strength) => Blaming(Under(patches, strength), controlled => new Outcome(controlled, options.CancellationToken));

    /// <summary>The model is valid by itself, so a mistake in it now is the control's.</summary>
    private T Blaming<T>(Draft controlled, Func<Draft, T> bind)
    {
        try
        {
            return bind(controlled);
        }
        catch (InputException failure)
        {
            throw new InputException(Code.InvalidControl, control[0].Name.Place, $"with this control, {failure.Diagnostics.First(found => !found.IsWarning).Message}");
        }
    }

    private double[] Map(int count, Func<int, double> work) => Slices.Map(options.Threads, count, work, options.Progress);

    private Draft Under(double[] strengths) => draft with { Control = new Control(control, strengths) };
}
