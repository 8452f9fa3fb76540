using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Sweeps;

/// <summary>The points of a sweep: a grid in which the last parameter changes fastest, or a Latin hypercube.</summary>
internal sealed class Design
{
    public const int MostPoints = 10_000_000;

    private readonly Variation[] axes;
    private readonly Lazy<double[][]>? shares;

    /// <exception cref="InputException">A variation does not suit the kind of design, or there are too many points.</exception>
    public Design(IEnumerable<Variation> vary, int? samples, ulong seed)
    {
        (axes, var problems) = ([.. vary], new Problems());
        if (axes.Length == 0)
            problems.Add(Code.InvalidUsage, new Place("sweep"), "there is nothing to vary; name a parameter and its values");
        foreach ((int k, Variation axis) in axes.Index())
        {
            string? flaw = axes[..k].Any(other => other.Name == axis.Name) ? "is varied twice; keep one"
                : axis.Stated.Length == 0 || !Array.TrueForAll(axis.Stated, double.IsFinite) ? "needs finite values"
                : axis.IsLogarithmic && axis.Stated.Min() <= 0 ? "is logarithmic, so both its ends must be more than 0"
                : samples is not null ? (axis.Count is null ? null : "is sampled, and so takes no count; write name=from:to")
                : !axis.IsRange || axis.Count >= (axis.Stated[0] == axis.Stated[1] ? 1 : 2) ? null
                : "needs a count of 2 or more, as in name=from:to:count; or add --samples for a Latin hypercube";
            if (flaw is not null)
                problems.Add(Code.InvalidUsage, axis.Place, $"{Wording.Quote(axis.Name)} {flaw}");
        }

        problems.ThrowIfErrors();
        double points = samples ?? axes.Aggregate(1.0, (product, axis) => product * Size(axis));
        Count = points <= MostPoints ? (int)points : throw new InputException(Code.LimitExceeded, axes[0].Place, $"the sweep has {points:#,0} points, over the limit of {MostPoints:#,0}; use fewer values, or sample them with --samples");
        shares = samples is null ? null : new(() => [.. axes.Select((_, k) => new Draws(seed, k).Strata(Count, atMiddles: false))]);
    }

    public int Count { get; }

    public IReadOnlyList<Variation> Axes => axes;

    public double[] this[int point]
    {
        get
        {
            double[] values = new double[axes.Length];
            for (int k = axes.Length - 1, rest = point; k >= 0; rest /= shares is null ? Size(axes[k]) : 1, k--)
                values[k] = shares is not null ? axes[k].At(shares.Value[k][point]) : axes[k].IsRange ? axes[k].At(rest % Size(axes[k]) / Math.Max(1.0, Size(axes[k]) - 1)) : axes[k].Stated[rest % Size(axes[k])];
            return values;
        }
    }

    /// <exception cref="InputException">A name is not one that can be changed.</exception>
    public void CheckNames(Draft draft)
    {
        var problems = new Problems();
        _ = new Model(draft.Changed([.. axes.Select(axis => new SourceText(axis.Name, _ => axis.Place)).Select(name => new Definition(name, new Formula(name, new NameSyntax(0, Typography.Name(name.Text)))))]), problems);
    }

    /// <exception cref="InputException">These values make the model invalid.</exception>
    public Model At(Draft draft, double[] values) =>
        new(draft.Changed([.. axes.Select((axis, k) => new Definition(new SourceText(axis.Name, _ => axis.Place), Formula.Of(values[k], axis.Name)))]), new Problems(), isAskedOnce: true);

    private static int Size(Variation axis) => axis.Count ?? axis.Stated.Length;
}
