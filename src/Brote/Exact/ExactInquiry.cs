using System.Text.Json;
using Brote.Analysis;
using Brote.Errors;
using Brote.Exact.LongRun;
using Brote.Exact.States;
using Brote.Exact.Transient;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Exact;

/// <summary>One solution of a model's master equation: it makes a chain for each kind of question, and turns a part's failure into a note.</summary>
internal sealed class ExactInquiry
{
    private readonly Model model;
    private readonly ExactOptions options;
    private readonly Simulation.Stochastic.Events events;
    private readonly double[] times;
    private readonly OrderedDictionary<string, string> notes = [];
    private readonly Dictionary<string, IReadOnlyList<double>> invasions = [];
    private readonly Dictionary<(bool Cases, bool Totals), Lazy<Ending>> endings = [];
    private int states;
    private double errorBound;

    public ExactInquiry(Model model, ExactOptions options) =>
        (this.model, this.options, events, times) = (model, options with { Warn = null }, Horizon.EventsOf(model, model.End, options), model.Times.ToArray());

    public Equations Equations => events.Dynamics.Model;

    private Horizon Horizon
    {
        get
        {
            if (field is null)
                LongestStep.Check(field = new Horizon(events, options));
            return field;
        }
    }

    private Tally Infected => field ??= model.Draft.Infected.Count > 0 ? Tally.Infected(Equations) : throw new NoAnswerException("the model does not list its infected compartments");

    /// <summary>A question's field in the JSON output, and its key in the notes.</summary>
    public static string Field(ExactQuestions question) => JsonNamingPolicy.SnakeCaseLower.ConvertName(question.ToString());

    /// <summary>Shows the law at each output time, in a chain that knows these tallies.</summary>
    /// <exception cref="InputException">The chain has too many states.</exception>
    public void Follow(IReadOnlyList<Tally> tallies, Action<int, Law> look, Tally? stop = null)
    {
        try
        {
            var chain = new Chain(Horizon, tallies, stop);

            // The equations can chatter on a trigger's threshold, and take longer than the chain.
            if (chain.IsOpen && stop is null && Horizon.Switches.Count == 0)
                OpenSize.Check(model, chain);

            var evolution = new Evolution(chain, options.MostStates);
            for (int row = 0; row < times.Length; row++)
            {
                evolution.AdvanceTo(times[row], options.Progress is { } bar && stop is null ? time => bar.Report(time / times[^1]) : null);
                look(row, evolution.Law);
                errorBound = Math.Max(errorBound, evolution.ErrorBound);
            }

            states = Math.Max(states, evolution.States);
        }
        catch (TooManyStatesException excess)
        {
            throw Horizon.Refuse(model, excess);
        }
    }

    public ExactSolution Answer()
    {
        (bool hasMoments, bool hasExtinct) = (Asks(ExactQuestions.Mean | ExactQuestions.Sd), Ask(ExactQuestions.Extinct, () => Infected) is not null);
        (Tally[] totals, var moments, double[] extinct) = (hasMoments ? Tally.Totals(Equations) : [], new (double[] Means, double[] Deviations)[times.Length], new double[times.Length]);
        if (hasMoments || hasExtinct)
            Follow([.. totals, .. hasExtinct ? [Infected] : Array.Empty<Tally>()], (row, law) => (moments[row], extinct[row]) = (hasMoments ? law.Moments(totals) : default, hasExtinct ? law.Chance(Infected, isZero: true) : 0));

        var solution = new ExactSolution(model, options, notes.Frozen())
        {
            Mean = Ask(ExactQuestions.Mean, () => ByName(model.Compartments, k => List(moments.Select(row => row.Means[k])))),
            StandardDeviation = Ask(ExactQuestions.Sd, () => ByName(model.Compartments, k => List(moments.Select(row => row.Deviations[k])))),
            Extinct = hasExtinct ? List(extinct) : null,
            Invasion = Ask(ExactQuestions.Invasion, () => model.Patches.Count > 0 ? ByName(model.Patches, patch => Invasion(model.Patches[patch])) : throw new NoAnswerException("the model has no patches")),
            InvasionShortcuts = Ask(ExactQuestions.InvasionShortcuts, () => Shortcuts.Of(model, Invasion, (part, remark) => notes[$"invasion_shortcuts.{part}"] = remark, options.CancellationToken)),
            MeanExtinctionTime = Ask<double?>(ExactQuestions.MeanExtinctionTime, () => MeanTime("mean_extinction_time") is var time && double.IsFinite(time.Value) ? time.Value
                : throw new NoAnswerException($"it is 10^{time.Log10:F1} days, too many for a number to hold; see log10_mean_extinction_time")),
            Log10MeanExtinctionTime = Ask<double?>(ExactQuestions.Log10MeanExtinctionTime, () => MeanTime("log10_mean_extinction_time") is { IsZero: false } time ? time.Log10 : throw new NoAnswerException("no one is infected at the start")),
            FinalSizeDistribution = Ask(ExactQuestions.FinalSizeDistribution, () => WhyNoFinalSize() is { } reason ? throw new NoAnswerException(reason) : List(AtEnd(true, false, ending => ending.FinalSizes()))),
            QuasiStationary = Ask(ExactQuestions.QuasiStationary, QuasiStationary),
        };
        return solution with { States = states, ErrorBound = errorBound };
    }

    private static IReadOnlyList<double> List(IEnumerable<double> values) => [.. values];

    private static IReadOnlyDictionary<string, T> ByName<T>(IReadOnlyList<string> names, Func<int, T> value) =>
        new OrderedDictionary<string, T>(names.Select((name, k) => KeyValuePair.Create(name, value(k)))).Frozen();

    private bool Asks(ExactQuestions questions) => (options.Only & questions) != 0;

    private T? Ask<T>(ExactQuestions question, Func<T?> answer)
    {
        try
        {
            return Asks(question) ? answer() : default;
        }
        catch (TooManyStatesException excess) when (states == 0)
        {
            throw Horizon.Refuse(model, excess);
        }
        catch (BroteException failure) when (states > 0 && question >= ExactQuestions.MeanExtinctionTime)
        {
            notes[Field(question)] = $"it goes on past the last day, and there {failure.Diagnostics[0].Message}";
            return default;
        }
        catch (Exception failure) when (failure is NoAnswerException or TooManyStatesException)
        {
            notes[Field(question)] = failure.Message;
            return default;
        }
    }

    /// <summary>In a chain that stops when the patch has its first case, that is the mass of the stopped states.</summary>
    private IReadOnlyList<double> Invasion(string patch)
    {
        if (invasions.TryGetValue(patch, out IReadOnlyList<double>? known))
            return known;

        (_, Tally there, double[] chances) = (Infected, Tally.InfectedHosts(Equations, model.Cells.Patches!.Find(patch)), Spans.Filled(times.Length, 1));
        if (there.Entries.Sum(entry => events.Dynamics.Start[entry / model.Cells.Count][entry % model.Cells.Count]) == 0)
            Follow([there], (row, law) => chances[row] = law.Chance(there, isZero: false), stop: there);
        return invasions[patch] = List(chances);
    }

    private string? WhyNoFinalSize() => Infected.Entries.Length > 0 && Tally.InfectedHosts(Equations).Entries.Length == 0 ? "no compartment of hosts is infected"
        : new FlowPaths(Equations).Reinfects(hosts: true) ? "hosts can be infected again" : null;

    /// <summary>A closed chain costs little more with the cases or the totals in it, so there the questions share one.</summary>
    private T AtEnd<T>(bool cases, bool totals, Func<Ending, T> question)
    {
        if (WhyNoFinalSize() is var reason && Array.TrueForAll(events.Dynamics.Flows, flow => flow.Source >= 0))
            (cases, totals) = (Asks(ExactQuestions.FinalSizeDistribution) && reason is null, Asks(ExactQuestions.QuasiStationary) && !Ending.BurnsOut(Equations));
        if (options.Step is not null)
            _ = Horizon;

        endings.TryAdd((cases, totals), new(() => new Ending(model, options, cases, totals)));
        Ending ending = endings[(cases, totals)].Value;
        T answer = question(ending);
        (states, errorBound) = (Math.Max(states, ending.States), Math.Max(errorBound, ending.ErrorBound));
        return answer;
    }

    private Wide MeanTime(string field) => AtEnd(false, false, ending =>
    {
        if (ending.CanReturn)
            notes[field] = "it is to the first time that no one is infected; a flow can start the infection again";
        return ending.MeanTime();
    });

    private QuasiStationaryLaw QuasiStationary()
    {
        if (Ending.BurnsOut(Equations))
            throw new NoAnswerException("hosts are neither replaced nor infected again, so no outbreak can settle to a lasting level");

        (double[] means, Wide time) = AtEnd(false, true, ending => ending.QuasiStationary());
        double rate = (Wide.Of(1) / time).Value, decay = options.Step is { } step ? -NearZero.Log1p(-rate * step) / step : rate;
        if (!double.IsNormal(decay))
            notes["quasi_stationary.decay_rate"] = $"it is 10^{-time.Log10:F1} a day, too little for a number to hold";
        return new QuasiStationaryLaw(ByName(model.Compartments, k => means[k]), double.IsNormal(decay) ? decay : null);
    }
}
