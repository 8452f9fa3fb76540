using Brote.Analysis;
using Brote.Errors;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation;
using static Brote.Numerics.Ode.DormandPrinceTableau;

namespace Brote.Priority;

/// <summary>The derivative of the final size or the peak by each patch's strength, at no control, from one integration backwards.</summary>
/// <remarks>
/// The steps of the epidemic are taken again, last first, by the Runge-Kutta method of order 8, and each is differentiated in reverse.
/// The peak's own time drops out, as the infected do not change there or it is a fixed edge.
/// </remarks>
internal sealed class CourseAdjoint
{
    private const int End = 12, MostSteps = 20_000;

    /// <summary>A step times the Jacobian's norm stays below this, within the method's stable region.</summary>
    private const double StableLength = 4;

    private readonly FrozenModel frozen;
    private readonly Timeline timeline;
    private readonly Term strength;
    private readonly Term[] changes, start;
    private readonly Jacobian jacobian, byState;
    private readonly double[] slopes, costs;

    /// <exception cref="NoAnswerException">The state jumps or meets corners, whose times move with the control.</exception>
    private CourseAdjoint(Equations model, double end, bool countsCases)
    {
        (Term[] rates, Term[] mobility, start) = model.WithStrength(strength = model.Graph.Variable("strength", Tier.State));
        IEnumerable<Term> Clocks(Term[] terms) => Walk.InOrder(terms).Where(term => term.Operands.Contains(model.Time));
        if (Clocks([.. rates, .. mobility]).Except(Clocks([.. model.Rates, .. model.Mobility])).Any())
            throw new NoAnswerException("the control changes in time in a way that the epidemic's steps do not follow");

        timeline = new Timeline(model.WithRates(rates, mobility), end);
        frozen = new FrozenModel(model.WithRates(rates, mobility), timeline.Rates, timeline.Mobility, model.Time);
        if (!timeline.IsSmooth || Walk.InOrder([.. frozen.Rates, .. frozen.Mobility], term => term.Tier < Tier.State).Exists(HasCorner))
            throw new NoAnswerException("a rate has a corner");

        Term cases = model.Graph.Sum(frozen.RatesOf(flow => countsCases && frozen.IsInfection(flow) && model.Structure.IsHost(flow.Target)));
        (changes, slopes, costs) = (frozen.Changes(frozen.Rates), new double[frozen.Cells], Spans.Filled(frozen.Cells, 1));
        (jacobian, byState) = (new Jacobian([.. changes, cases], [.. model.State, strength], frozen.Cells), new Jacobian(changes, model.State, frozen.Cells));
    }

    /// <param name="model">The model with no control.</param>
    /// <param name="partly">The same with some of the control everywhere.</param>
    /// <param name="objective">What to differentiate.</param>
    /// <param name="stop">Ends the work.</param>
    /// <exception cref="NoAnswerException">The model is not smooth, or too stiff.</exception>
    public static double[] Slopes(Equations model, Equations partly, Objective objective, CancellationToken stop)
    {
        if (model.Moves.Count + model.Triggers.Count > 0 || !model.Calendar.SequenceEqual(partly.Calendar) || new[] { model, partly }.Any(each => new Dynamics(each, each.Initial, 0).Drains.Contains(true)))
            throw new NoAnswerException("the state jumps or empties, or the control moves an intervention");

        List<(double From, double To, double[] State)> path = [];
        (var course, int cells) = (new Course(model, stop, path: path), model.Cells.Count);
        double[] infected = [.. Enumerable.Range(0, model.State.Length * cells).Select(entry => model.Structure.IsInfected[entry / cells] ? 1.0 : 0)];
        double[] hosts = [.. infected.Select((mark, entry) => model.Structure.IsHost(entry / cells) ? mark : 0)];
        double highest = path.Select(step => Spans.Dot(step.State, infected)).DefaultIfEmpty().Max();
        double end = objective == Objective.Peak ? course.Peak().Time : path.LastOrDefault(step => Spans.Dot(step.State, infected) > 1e-11 * highest).To;

        var adjoint = new CourseAdjoint(model, end, countsCases: objective == Objective.Size);
        (double[] weights, double steps, int epoch) = (objective == Objective.Peak ? [.. hosts] : new double[hosts.Length], 0, adjoint.timeline.Count - 1);
        foreach ((double from, double to, double[] state) in path.Where(step => step.From < Math.Min(step.To, end)).Reverse())
        {
            stop.ThrowIfCancellationRequested();
            while (epoch > 0 && adjoint.timeline.Edge(epoch) >= (from + Math.Min(to, end)) / 2)
                epoch--;
            steps += adjoint.Undo(epoch, from, Math.Min(to, end) - from, state, weights, MostSteps - steps);
        }

        // The first cases count in the final size, and the control may change the start.
        Spans.AddScaled(weights, objective == Objective.Size ? 1 : 0, hosts);
        double[] atStart = new double[cells];
        new Jacobian(adjoint.start, [adjoint.strength], cells).At(adjoint.At(0, 0, adjoint.frozen.Start)).MultiplyTransposed(weights, atStart);
        Spans.AddScaled(atStart, 1, adjoint.slopes);
        return model.Cells.Collapse(atStart, byPatch: true);
    }

    private bool HasCorner(Term term) => (term.IsComparison || term.TakesFirst is not null) && term.Variables().Exists(variable => variable.Tier == Tier.State && variable != strength);

    private Evaluator At(int epoch, double time, double[] state)
    {
        Evaluator values = timeline.During(epoch).With(frozen.Model.Time, time).With(strength, new double[frozen.Cells]);
        foreach ((int k, Term compartment) in frozen.Model.State.Index())
            values.With(compartment, frozen.Row(state, k).ToArray());
        return values;
    }

    /// <summary>The values at each stage of a step, and the state at its end.</summary>
    private (Evaluator[] Stages, double[] End) Forward(int epoch, double from, double length, double[] state)
    {
        (var stages, var rises) = (new Evaluator[End], new double[End][]);
        for (int stage = 0; ; stage++)
        {
            double[] point = [.. state];
            for (int earlier = 0; earlier < stage; earlier++)
                Spans.AddScaled(point, length * Stages[stage][earlier], rises[earlier]);
            if (stage == End)
                return (stages, point);
            rises[stage] = FrozenModel.Flatten(changes.Select((stages[stage] = At(epoch, from + Nodes[stage] * length, point)).PerCell));
        }
    }

    /// <summary>Takes the weights of the state from the end of a stretch to its start. Returns the steps that this took.</summary>
    private double Undo(int epoch, double from, double length, double[] state, double[] weights, double mostSteps)
    {
        double parts = Math.Max(1, Math.Ceiling(length * byState.At(At(epoch, from, state)).Norm() / StableLength)), step = length / parts;
        if (!(parts <= mostSteps))
            throw new NoAnswerException("it is too stiff");

        List<double[]> starts = [state];
        while (starts.Count < parts)
            starts.Add(Forward(epoch, from + (starts.Count - 1) * step, step, starts[^1]).End);
        for (int part = starts.Count - 1; part >= 0; part--)
        {
            (Evaluator[] stages, var back) = (Forward(epoch, from + part * step, step, starts[part]).Stages, new double[End][]);
            for (int stage = End - 1; stage >= 0; stage--)
            {
                double[] seed = [.. weights, .. costs];
                Spans.Scale(seed, step * Stages[End][stage]);
                for (int later = stage + 1; later < End; later++)
                    Spans.AddScaled(seed.AsSpan(0, weights.Length), step * Stages[later][stage], back[later].AsSpan(0, weights.Length));
                jacobian.At(stages[stage]).MultiplyTransposed(seed, back[stage] = new double[seed.Length]);
            }

            foreach (double[] each in back)
            {
                Spans.AddScaled(weights, 1, each.AsSpan(0, weights.Length));
                Spans.AddScaled(slopes, 1, each.AsSpan(weights.Length));
            }
        }

        return parts;
    }
}
