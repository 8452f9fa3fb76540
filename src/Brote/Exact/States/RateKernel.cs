using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Numerics;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Exact.States;

/// <summary>A chain's rates, compiled for a page of states at a time. It is for one thread; others take a <see cref="Copy"/>.</summary>
/// <remarks>Its output is each jump's rate, then their sum or NaN if something is invalid, then each switch.</remarks>
internal sealed class RateKernel
{
    public const int Page = 256;

    private readonly Chain chain;
    private readonly ProgramPlan plan;
    private readonly CellProgram program;
    private readonly Term[] settings;
    private readonly ArraySegment<double> inputs, outputs;
    private (int Epoch, double Time) current = (-1, 0);

    public RateKernel(Chain chain, bool bounds)
        : this(chain, Compile(chain, bounds))
    {
    }

    private RateKernel(Chain chain, (ProgramPlan Plan, Term[] Settings) compiled)
    {
        (this.chain, (plan, settings), program) = (chain, compiled, new CellProgram(compiled.Plan));
        (inputs, outputs) = (Simd.Allocate(chain.Inputs.Length * Page + 1), Simd.Allocate((chain.Jumps.Length + 1 + chain.Horizon.Switches.Count) * Page));
    }

    public ReadOnlySpan<double> Inputs => inputs;

    public RateKernel Copy() => new(chain, (plan, settings));

    /// <summary>Where to write one of the chain's inputs.</summary>
    public Span<double> Input(int row) => inputs.AsSpan(row * Page, Page);

    public Span<double> Output(int row) => outputs.AsSpan(row * Page, Page);

    /// <summary>Computes the rates of the first states in its own inputs, or in a copy of them that was kept.</summary>
    public void Run(int epoch, double time, int count, double[]? kept = null)
    {
        if ((epoch, time) != current)
        {
            current = (epoch, time);
            for (int k = 0; k < settings.Length; k++)
                program.Variable(settings[k]).Fill(k == 0 ? time : chain.Horizon.Unrolling.EpochValues[k - 1][epoch]);
            program.Run(Tier.Time);
        }

        program.Run(Tier.State, kept ?? Inputs, default, outputs, count);
    }

    /// <summary>What one state makes of each switch.</summary>
    public double[] Switched(int epoch, int[] point)
    {
        for (int row = 0; row < chain.Inputs.Length; row++)
            Input(row)[0] = Math.Round(chain.Inputs[row].Reading.At(point));
        Run(epoch, chain.Horizon.Timeline.Edge(epoch), 1);
        return [.. chain.Horizon.Switches.Select((_, k) => Output(chain.Jumps.Length + 1 + k)[0])];
    }

    /// <summary>The error for a state whose sum of rates came out as NaN.</summary>
    public ComputationException Diagnose(int epoch, double time, int[] point)
    {
        (Horizon horizon, Unrolling unrolling, double[] state) = (chain.Horizon, chain.Horizon.Unrolling, chain.EntriesAt(point));
        Evaluator values = new Evaluator(1).With(unrolling.Time, time);
        foreach ((Term variable, double value) in unrolling.State.Zip(state).Concat(unrolling.EpochVariables.Zip(unrolling.EpochValues.Select(each => each[epoch]))))
            values.With(variable, value);

        int cells = horizon.Model.Cells.Count;
        foreach ((int index, int cell, Term term) in chain.Guards.Concat(chain.Events.Where(each => each.Flow >= 0).Select(each => (each.Flow, each.Cell, each.Rate))))
        {
            if (values.Number(term.Substitute(horizon.Copies)) is not (>= 0 and < double.PositiveInfinity) and var value)
            {
                IEnumerable<string> counts = horizon.Model.Structure.Compartments.Index().Where(each => Array.Exists(chain.Inputs, input => input.Entry == each.Index * cells + cell))
                    .Select(each => $"{each.Item} = {Wording.Number(state[each.Index * cells + cell])}");
                return horizon.Dynamics.Invalid(index, value, $"{horizon.Model.Cells.In(cell)} at time {Wording.Number(time)}{(counts.Any() ? $", in the possible state {Wording.List(counts, 30)}" : "")}");
            }
        }

        return horizon.Events.Terms.Overflow(time, null);
    }

    private static (ProgramPlan Plan, Term[] Settings) Compile(Chain chain, bool bounds)
    {
        (Unrolling unrolling, Graph graph, var layout) = (chain.Horizon.Unrolling, chain.Horizon.Unrolling.Graph, CellLayout.For(Page));
        Term[] rates = Array.ConvertAll(chain.Jumps, jump => bounds ? jump.Most : jump.Rate);
        Term sum = bounds ? graph.Zero : RunTerms.AreValid([.. chain.Events.Select(each => each.Rate), .. chain.Guards.Select(guard => guard.Value)], graph).Choose(graph.Sum(rates), graph.Constant(double.NaN));

        // Time and the epoch's values are the same in every state, so what is made of them alone is computed once.
        (Term[] shared, Dictionary<Term, Term> replacements) = ([unrolling.Time, .. unrolling.EpochVariables], new(chain.Horizon.Copies));
        Term[] settings = Array.ConvertAll(shared, variable => replacements[variable] = graph.Variable("setting", Tier.Time, isUniform: true));
        Term[] results = Walk.Substitute([.. rates, sum, .. chain.Horizon.Switches.Select(each => each.Next)], replacements);
        return (new ProgramPlan(layout, layout.Inputs(Bank.State, chain.Inputs.Select(input => unrolling.State[input.Entry])), layout.Outputs(results), []), settings);
    }
}
