using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Exact.States;

/// <summary>A model's events from day 0 to some day, written out cell by cell, from which the chain for each question is made.</summary>
internal sealed class Horizon
{
    /// <summary>Each switch triples the events, as an event may find it as it was, turn it on or turn it off.</summary>
    private const int MostSwitches = 3;

    private const long MostTerms = 200_000;

    /// <exception cref="TooManyStatesException">The model is far too large.</exception>
    public Horizon(Events events, ExactOptions options)
    {
        (Events, Options, Census, int cells) = (events, options, new Census(events), events.Dynamics.Model.Cells.Count);
        if (Census.IsHopeless)
            throw Census.Refusal(options.MostStates);
        if (JumpProcess.Size(Dynamics) > MostTerms)
            throw new TooManyStatesException($"with {cells:#,0} cells, each state has too many events to list");

        (Unrolling, List) = events.Unroll();
        Start = [.. Dynamics.Start.SelectMany(row => row), .. new double[Dynamics.Triggers.Length * cells]];

        // A trigger that is the same in all cells is kept in the first.
        foreach ((int k, Trigger trigger) in Dynamics.Triggers.Index())
        {
            for (int cell = 0, first = (Dynamics.Start.Length + k) * cells; cell < cells; cell++)
            {
                if (cell > 0 && trigger.On.IsUniform)
                    Copies[Unrolling.State[first + cell]] = Unrolling.State[first];
                else
                    Switches.Add((first + cell, Unrolling.In(events.Terms.Switched[k], cell)));
            }
        }

        if (Switches.Count > MostSwitches)
            throw new TooManyStatesException($"the interventions with 'when' make {Switches.Count} switches, counting each cell that switches by itself, and the limit is {MostSwitches}");
    }

    public Events Events { get; }

    public ExactOptions Options { get; }

    public Dynamics Dynamics => Events.Dynamics;

    public Equations Model => Dynamics.Model;

    public Timeline Timeline => Dynamics.Timeline;

    public Census Census { get; }

    public Unrolling Unrolling { get; }

    public List<Event> List { get; }

    /// <summary>Each entry at the start: the compartments and then the triggers, in each cell.</summary>
    public double[] Start { get; }

    /// <summary>The entry that remembers each trigger, and what the state makes of it.</summary>
    public List<(int Entry, Term Next)> Switches { get; } = [];

    /// <summary>The variables that stand for the same switch as another.</summary>
    public Dictionary<Term, Term> Copies { get; } = [];

    /// <exception cref="InputException">The step does not suit the output times, or a trigger could switch between events.</exception>
    public static Events EventsOf(Model model, double end, ExactOptions options)
    {
        Space.Refuse(model.Draft, "the master equation", "give a few places as 'patches'");
        Equations equations = model.Bind();
        return new Events(new Dynamics(equations, WholePeople.Start(equations, options.Warn), end), options.Step is { } step ? new StepGrid(step, model.Times) : null, switchesFirst: true);
    }

    /// <summary>The error that refuses a model for its size.</summary>
    public static InputException Refuse(Model model, TooManyStatesException excess) => new(Code.TooManyStates, model.Draft.Origin,
        $"{excess.Message}; use simulate --method ssa --runs 10000 --summary, ask for less with --only, or raise --max-states");
}
