using System.Globalization;
using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Exact.States;

/// <summary>A chain has more states than are allowed. It becomes an error, or a null with this reason.</summary>
internal sealed class TooManyStatesException(string reason) : Exception(reason);

/// <summary>About how many states a model has, by counting the ways to share its people among the entries that its rates read.</summary>
internal sealed class Census
{
    /// <summary>The estimate can be too high, but not by enough to bring this within reach.</summary>
    private const double HopelessDigits = 30;

    private readonly int[] parents;
    private readonly double[] people;

    public Census(Events events)
    {
        (Dynamics dynamics, int cells) = (events.Dynamics, events.Dynamics.Model.Cells.Count);
        (Equations model, parents, people) = (dynamics.Model, [.. Enumerable.Range(0, dynamics.Start.Length * cells)], new double[dynamics.Start.Length * cells]);
        (int Source, int Target)[] arrows =
            [.. dynamics.Flows.Where((_, k) => !dynamics.Rates[k].IsZero).Select(flow => (flow.Source, flow.Target)), .. model.Moves.Select(move => (move.Source, move.Target))];
        for (int cell = 0; cell < cells; cell++)
        {
            foreach ((int source, int target) in arrows.Where(arrow => arrow.Source >= 0 && arrow.Target >= 0))
                parents[Set(source * cells + cell)] = Set(target * cells + cell);
            for (int k = 0; k < dynamics.Start.Length; k++)
            {
                foreach ((int other, _) in dynamics.Mobility[k].IsZero ? [] : model.Migration!.Row(cell))
                    parents[Set(k * cells + cell)] = Set(k * cells + other);
            }
        }

        // Each set of entries that people can pass between has one degree of freedom less than it has entries, unless people leave it.
        HashSet<Term> read = [.. Walk.InOrder([.. events.Terms.Watched, .. events.Departures])];
        (int[] free, int[] seen, bool[] isOpen) = (new int[people.Length], new int[people.Length], new bool[people.Length]);
        for (int entry = 0; entry < people.Length; entry++)
        {
            (int k, int set) = (entry / cells, Set(entry));
            bool leaves = !dynamics.Mobility[k].IsZero || Array.Exists(arrows, arrow => arrow.Source == k), isBorn = arrows.Contains((-1, k));
            people[set] += leaves || isBorn ? dynamics.Start[k][entry % cells] : 0;
            free[set] += isBorn || arrows.Contains((k, -1)) ? 2 : 1;
            seen[set] += read.Contains(model.State[k]) ? 1 : 0;
            isOpen[set] |= isBorn;
        }

        for (int set = 0; set < people.Length; set++)
        {
            people[set] = isOpen[set] ? Math.Max(people[set], 2) : people[set];
            for (int freedom = 1; freedom <= Math.Min(seen[set], free[set] - 1); freedom++)
                Digits += Math.Log10((people[set] + freedom) / freedom);
        }

        People = people.Sum();
    }

    /// <summary>The logarithm of the estimate, to base 10.</summary>
    public double Digits { get; }

    /// <summary>Those to whom anything can happen.</summary>
    public double People { get; }

    public bool IsHopeless => Digits > HopelessDigits;

    /// <summary>A number of states, from its logarithm.</summary>
    public static string Describe(double digits) =>
        digits < 12 ? Wording.Count(Math.Round(Math.Pow(10, digits)), "state") : string.Create(CultureInfo.InvariantCulture, $"10^{digits:F0} states");

    public bool Exceeds(double states) => Digits > Math.Log10(states) + 1e-9;

    /// <summary>The most that could be in an entry, births aside.</summary>
    public double Room(int entry) => entry < people.Length ? people[Set(entry)] : 1;

    public TooManyStatesException Refusal(long limit) => new($"the chain has about {Describe(Digits)}, and the limit is {limit:#,0}");

    private int Set(int entry)
    {
        while (parents[entry] != entry)
            entry = parents[entry] = parents[parents[entry]];
        return entry;
    }
}
