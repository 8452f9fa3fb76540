using Brote.Errors;
using Brote.Models;

namespace Brote.Inference;

/// <summary>The counts of one series that cover the same days. In a forecast their values are NaN.</summary>
internal sealed record Sample(int Series, double From, double To, Count[] Counts);

/// <summary>The observations that are to be used, in order of time, and the moments at which a run has to stop for them.</summary>
internal sealed class Schedule
{
    private const int MostDays = 1_000_000;

    /// <param name="draft">The model.</param>
    /// <param name="until">The last day whose rows count.</param>
    /// <exception cref="InputException">There is nothing to learn from.</exception>
    public Schedule(Draft draft, double? until)
    {
        Space.Refuse(draft, "learning from counts", "learn its parameters without 'space', or with the places as 'patches'");
        if (draft.Observations.Count == 0)
            throw new InputException(Code.MissingKey, draft.Origin, "there are no counts to learn from; add 'observations', with a table and what the model expects of each series");

        Samples =
        [
            .. draft.Observations
                .SelectMany((series, k) => series.Counts.Where(count => !(count.Time > until)).GroupBy(count => (count.From, count.To)).Select(same => new Sample(k, same.Key.From, same.Key.To, [.. same])))
                .OrderBy(sample => sample.To),
        ];
        if (Samples.Length == 0)
        {
            throw new InputException(Code.InvalidObservation, draft.Observations[0].Name.Place,
                until is null ? "every row has been left out; start the model sooner, or add rows" : $"there is no observation up to day {Wording.Number(until.Value)}; give a later day");
        }

        if (Last > MostDays)
            throw new InputException(Code.LimitExceeded, draft.Observations[Samples[^1].Series].PlaceOf(Samples[^1].Counts[0].Row), $"this row is on day {Wording.Number(Last)}, past the limit of {MostDays:#,0}; correct its time");
        Extend([], daily: false);
    }

    public Sample[] Samples { get; }

    /// <summary>The time of the last observation.</summary>
    public double Last => Samples[^1].To;

    /// <summary>How many counts there are.</summary>
    public int Size => Samples.Sum(sample => sample.Counts.Length);

    /// <summary>Rising from 0.</summary>
    public double[] Marks { get; private set; } = [];

    /// <summary>For each time from which flows are counted, the last time up to which they are.</summary>
    public Dictionary<double, double> Windows { get; private set; } = [];

    /// <summary>Adds the marks of samples that are yet to be seen and, if wanted, one for each day.</summary>
    public void Extend(IEnumerable<Sample> future, bool daily)
    {
        Sample[] all = [.. Samples, .. future];
        Windows = all.Where(sample => sample.From < sample.To).GroupBy(sample => sample.From).ToDictionary(same => same.Key, same => same.Max(sample => sample.To));
        IEnumerable<double> days = Enumerable.Range(0, daily ? (int)all.Max(sample => sample.To) + 1 : 1).Select(day => (double)day);
        Marks = [.. all.Select(sample => sample.To).Concat(Windows.Keys).Concat(days).Distinct().Order()];
    }

    /// <summary>The model with these values for its estimated parameters, to the last mark.</summary>
    /// <exception cref="InputException">They make it invalid.</exception>
    public Equations Bind(Draft draft, double[] guesses) =>
        new(draft with { Guesses = guesses, End = Expressions.Formula.Of(Marks[^1], "the last observation"), Step = Expressions.Formula.Of(Marks[^1] + 1, "step") }, new Problems());
}
