using Brote.Errors;
using Brote.Exact.States;
using Brote.Exact.Transient;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Exact.LongRun;

/// <summary>How an outbreak ends: the master equation until the rates last change, and from there absorption.</summary>
internal sealed class Ending
{
    /// <summary>A chain with births may never hold its mass, so it gets this share of the states before it is given up.</summary>
    private const int OpenShare = 100;

    private const string Returns = "a flow can start infection where no one is infected, from outside or from a compartment that 'infected' leaves out";
    private const double Gone = 1e-11, MostDays = 20_000, MostWork = 3e8;
    private const int MostIterations = 2000, MostSteps = 60_000;

    private readonly Tally infected;
    private readonly Tally? cases;
    private readonly Tally[] totals;
    private readonly bool changes;
    private readonly Evolution evolution;
    private Absorption? absorption;
    private Wide[]? absorbed;

    /// <param name="model">The model.</param>
    /// <param name="options">The limits.</param>
    /// <param name="countsCases">The final size will be asked for.</param>
    /// <param name="countsTotals">The quasi-stationary law will.</param>
    /// <exception cref="NoAnswerException">The rates never stop changing, and the outbreak does not burn out.</exception>
    public Ending(Model model, ExactOptions options, bool countsCases, bool countsTotals)
    {
        Equations equations = model.Bind();
        (infected, totals) = (Tally.Infected(equations), countsTotals ? Tally.Totals(equations) : []);
        cases = countsCases ? Tally.InfectedHosts(equations) with { KeepsLeavers = true } : null;
        Evolution Start(double end)
        {
            var chain = new Chain(new Horizon(Horizon.EventsOf(model, end, options), options), [infected, .. totals, .. cases is null ? [] : new[] { cases }]);
            return new Evolution(chain, chain.IsOpen ? Math.Max(1, options.MostStates / OpenShare) : options.MostStates, infected);
        }

        TimeSeries? shortest = equations.SeriesInUse().Where(series => !series.HoldsBeyond).MinBy(series => series.Times[^1]);
        if (shortest is null && LastChange(equations) is { } last)
        {
            (changes, evolution) = (last > 0, Start(last + 2 * Math.Max(1, Math.Max(options.Step ?? 0, 1e-6 * last))));
            evolution.AdvanceTo(last);
            return;
        }

        // With no last change, all that can be done is to go on until no one is left infected.
        (changes, double most, int steps) = (true, shortest?.Times[^1] ?? MostDays, 0);
        void Count(double time)
        {
            if (++steps > (options.Step is null ? MostSteps : 20 * MostSteps))
                throw new NoAnswerException($"the rates keep changing, and the infection may still be there on day {Wording.Number(Math.Floor(time))}, which is as far as it was followed");
        }

        for (double end = Math.Min(most, Math.Max(64, 2 * model.End)); BurnsOut(equations); end = Math.Min(most, 4 * end))
        {
            evolution = Start(end);
            if (FlowsImport())
                throw new NoAnswerException($"{Returns}, and the rates keep changing");

            for (int part = 1; part <= 32; part++)
            {
                evolution.AdvanceTo(part == 32 ? end : Math.Floor(end * part / 32 / model.Times.Step) * model.Times.Step, Count);
                if (IsOver = evolution.Time >= LastImport() && evolution.Law.Chance(infected, isZero: false) < Gone)
                    return;
            }

            if (end == most)
                break;
        }

        throw new NoAnswerException(shortest is null ? $"the rates still change after {MostDays / 2:#,0} days, and the infection does not burn out"
            : $"the series {Wording.Quote(shortest.Name.Text)} ends on day {Wording.Number(most)}, when the infection may still be there; add 'beyond: hold' to keep its last value");
    }

    public int States => evolution.States;

    public double ErrorBound { get => Math.Max(field, evolution.ErrorBound); private set; }

    /// <summary>True if infection can come from outside once it has died out.</summary>
    public bool CanReturn => Absorption.CanReturn;

    /// <summary>True if the rates were still changing when the infection had all but gone.</summary>
    private bool IsOver { get; }

    private Horizon Horizon => evolution.Rates.Space.Chain.Horizon;

    private Absorption Absorption
    {
        get
        {
            if (absorption is null)
                evolution.Rates.Load(Math.Min(evolution.Epoch, evolution.Rates.Space.Epochs[^1]), Horizon.Timeline.Edge(evolution.Epoch));
            if (!IsOver && Horizon.Options.Step is { } step && LongestStep.IsTooLong(step, evolution.Rates.Fastest))
                throw new NoAnswerException($"in the long run events come at up to {Wording.Number(evolution.Rates.Fastest)} a day, so dt can be at most {Wording.RoundedDown(1 / evolution.Rates.Fastest)}");
            return absorption ??= new Absorption(evolution.Rates, infected);
        }
    }

    /// <summary>The days spent in each state with infection, and the chance of ending in each without.</summary>
    private Wide[] Outcome => absorbed ??= Absorb();

    /// <summary>True if each host is infected at most once, and none is replaced.</summary>
    public static bool BurnsOut(Equations model) =>
        Tally.InfectedHosts(model).Entries.Length > 0 && new Analysis.FlowPaths(model) is var paths && !paths.Reinfects(hosts: true) && !paths.Replenishes(hosts: true);

    /// <summary>The mean time until no one is infected.</summary>
    public Wide MeanTime()
    {
        if (changes && (CanReturn || FlowsImport() || LastImport() > 0))
            throw new NoAnswerException($"{(LastImport() > 0 ? "a move brings infection, which may have died out before" : Returns)}, and the rates change in time");

        Wide time = Wide.Of(evolution.Dwell) + (IsOver ? default : Days(Outcome));

        // The mass that was lost on the way could have lasted as long as any.
        if (changes && !IsOver && !time.IsZero && (Days(Solved(Array.ConvertAll(Absorption.IsAlive, _ => Wide.Of(evolution.ErrorBound / Absorption.Count)))) / time).Value > 1e-6)
            throw new NoAnswerException("it turns on the tiny chance that the infection outlives the interventions, which is not known to enough digits");
        return time;
    }

    /// <summary>The chance of each number of hosts ever infected.</summary>
    public double[] FinalSizes()
    {
        Wide[] outcome = CanReturn ? throw new NoAnswerException($"{Returns}, so the outbreak has no end") : Outcome;
        double[] counts = evolution.Rates.Space.Read(cases!), chances = new double[(int)counts.Max() + 1];
        for (int state = 0; state < counts.Length; state++)
            chances[(int)counts[state]] += Absorption.IsAlive[state] ? 0 : outcome[state].Value;
        return Array.ConvertAll(chances, chance => Math.Min(1, chance));
    }

    /// <summary>The law of the outbreaks that have lasted very long, by inverse iteration: each compartment's mean, and the mean time that they have left.</summary>
    public (double[] Means, Wide Time) QuasiStationary()
    {
        while (true)
        {
            Wide[] law = IsOver ? [] : [.. Outcome];
            if (IsOver || Days(law).IsZero || !Absorption.HasCycles)
                throw new NoAnswerException("no state with infection comes round again, as the infection runs down or a compartment only fills, so there is no law to settle to");

            (Wide time, Wide lost) = Iterate(law);
            if (lost.Value < Gone)
                return ([.. totals.Select(total => (Days([.. evolution.Rates.Space.Read(total).Zip(law, (count, days) => days * count)]) / time).Value)], time);
            Widen(law);
        }
    }

    /// <summary>The last time at which anything changes, or null if the rates go on changing.</summary>
    private static double? LastChange(Equations model)
    {
        const double Ever = 1e15;
        double span = Math.Max(MostDays, 4 * model.Times.End);
        var near = new Timeline(model, span);
        if (near.Edge(near.Count - 1) > span / 2 || Walk.InOrder([.. near.Rates, .. near.Mobility, .. near.Triggers.Select(trigger => trigger.Next)]).Contains(model.Time))
            return null;
        return new Timeline(model, Ever).Count == near.Count ? near.Edge(near.Count - 1) : null;
    }

    /// <summary>Whether at any time a flow can bring infection where there is none.</summary>
    private bool FlowsImport()
    {
        Dictionary<Term, Term> none = infected.Entries.ToDictionary(entry => Horizon.Unrolling.State[entry], _ => Horizon.Unrolling.Graph.Zero);
        return Horizon.List.Exists(happening => infected.Change(happening.From, happening.To) > 0 && !happening.Rate.Substitute(none).IsZero);
    }

    /// <summary>The time of the last move that brings infection, or 0.</summary>
    private double LastImport() =>
        Horizon.Model.Moves.LastOrDefault(move => Horizon.Model.Structure.CarriesInfection(move.Target) && !Horizon.Model.Structure.CarriesInfection(move.Source))?.Time ?? 0;

    private Wide Days(Wide[] outcome)
    {
        (Wide sum, bool[] isAlive) = (default, Absorption.IsAlive);
        for (int state = 0; state < outcome.Length; state++)
            sum += isAlive[state] ? outcome[state] : default;
        return sum;
    }

    private Wide[] Solved(Wide[] mass)
    {
        Absorption.Solve(mass);
        return mass;
    }

    private Wide[] Absorb()
    {
        while (true)
        {
            (var mass, double before) = (new Wide[Absorption.Count], evolution.ErrorBound);
            foreach ((int[] point, double chance) in evolution.Masses)
                mass[evolution.Rates.Space.Find(point)] += Wide.Of(chance);
            double lost = IsOver ? Gone : Absorption.Solve(mass).Value;
            if (lost <= Gone)
            {
                // No chance goes through more roundings than there are states on a path, and they do not all err one way.
                ErrorBound = before + lost + 1e-15 * Math.Sqrt(mass.Length) * (evolution.Rates.Jumps + 3);
                return mass;
            }

            Widen(mass);
        }
    }

    private void Widen(Wide[] outcome)
    {
        (Wide days, bool[] isAlive) = (Days(outcome), Absorption.IsAlive);
        try
        {
            evolution.Widen(state => isAlive[state] ? (outcome[state] / days).Value : 0);
            (absorption, absorbed) = (null, null);
        }
        catch (TooManyStatesException excess)
        {
            throw new NoAnswerException($"the infection may grow without end or last very long: {excess.Message} until it ends; that limit is 1/{OpenShare} of --max-states");
        }
    }

    /// <summary>It has settled when no state's days grow faster than their sum does, which by Collatz and Wielandt bounds the eigenvalue.</summary>
    private (Wide Time, Wide Lost) Iterate(Wide[] law)
    {
        (bool[] isAlive, var before, Wide time) = (Absorption.IsAlive, new Wide[law.Length], Days(law));
        for (int iteration = 0; iteration < Math.Min(MostIterations, MostWork / law.Length); iteration++)
        {
            for (int state = 0; state < law.Length; state++)
                before[state] = law[state] = isAlive[state] ? law[state] / time : default;
            (Wide lost, time) = (Absorption.Solve(law), Days(law));
            if (Enumerable.Range(0, law.Length).All(state => before[state].IsZero || (law[state] / (before[state] * time)).Value < 1 + 1e-11))
                return (time, lost);
        }

        throw new NoAnswerException("the law of the outbreaks that last does not settle, as several ways of lasting are about equally likely");
    }
}
