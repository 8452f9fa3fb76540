using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;
using MathNet.Numerics.Distributions;

namespace Brote.Inference.Filtering;

/// <summary>An ensemble of copies of a model, each with its own parameters, side by side in vector lanes.</summary>
/// <remarks>They are integrated in batches that fit the cache. The batches depend on the model alone, so results do not depend on the threads.</remarks>
internal sealed class Members
{
    private const int CellsInBatch = 1024;
    private const double Tolerance = 3e-5;

    private readonly Schedule schedule;
    private readonly ForecastOptions options;
    private readonly ObservedRun[] batches;
    private readonly int size;
    private int mark;

    /// <exception cref="InputException">A member's start is invalid, or a move's time is estimated.</exception>
    public Members(Equations model, Unknown[] unknowns, Schedule schedule, ForecastOptions options)
    {
        (Model, Unknowns, this.schedule, this.options, Count) = (model, unknowns, schedule, options, options.Members);
        if (Array.FindIndex(model.Free, Walk.InOrder(model.Moves.Select(move => move.At!)).Contains) is >= 0 and int timing)
            throw new InputException(Code.InvalidEstimate, unknowns[timing].Place, $"{Wording.Quote(unknowns[timing].Name)} sets the time of a move, which all members of a filter must share; find it with 'brote fit', and take it out of 'estimate'");

        int[] family = [.. Enumerable.Range(0, model.State.Length)];
        foreach ((int source, int target) in model.Structure.Flows.Select(flow => (flow.Source, flow.Target)).Concat(model.Moves.Select(move => (move.Source, move.Target))).Where(arrow => arrow is ( >= 0, >= 0)))
            family.AsSpan().Replace(family[target], family[source]);
        Families = [.. Enumerable.Range(0, family.Length).GroupBy(k => family[k]).Select(same => same.ToArray())];

        (Parameters, size) = ([.. unknowns.Select((unknown, k) => FirstValues(unknown, new Draws(options.Seed, k)))], Math.Clamp(CellsInBatch / model.Cells.Count / 16 * 16, 16, 256));
        double[][][] starts = [.. Enumerable.Range(0, Count).Select(Start)];
        bool keepsHosts = Array.TrueForAll(Families, members => !model.Structure.IsHost(members[0]) || Enumerable.Range(0, model.Cells.Count).All(cell => AreAlike(Array.ConvertAll(starts, start => members.Sum(k => start[k][cell])))));
        batches = Slices.Map(options.Threads, (Count - 1) / size + 1, batch =>
        {
            double[][][] own = starts[(batch * size)..Math.Min(Count, (batch + 1) * size)];
            double[][] start = [.. model.State.Select((_, k) => Enumerable.Range(0, model.Cells.Count * own.Length).Select(at => own[at % own.Length][k][at / own.Length]).ToArray())];
            return new ObservedRun(schedule.Bind(model.Draft, model.Draft.Guesses!).SideBySide(own.Length), start, schedule, Tolerance, [], keepsHosts && Array.TrueForAll(Families, members => members.DistinctBy(model.Structure.IsHost).Count() == 1));
        });
        Step(0);
    }

    /// <summary>The equations of one member.</summary>
    public Equations Model { get; }

    public Unknown[] Unknowns { get; }

    public int Count { get; }

    /// <summary>The sets of compartments that flows and moves pass people among.</summary>
    public int[][] Families { get; }

    /// <summary>By parameter and member.</summary>
    public double[][] Parameters { get; private set; }

    public double Time => schedule.Marks[mark];

    /// <summary>The rows that each cell has: its compartments, and then each counted flow in each open window.</summary>
    public int Rows => Model.State.Length + batches[0].Windows.Count * Model.Counted.Count;

    /// <summary>The standard deviation that a parameter starts with.</summary>
    public static double FirstSpread(Unknown unknown) => unknown.Sd ?? Math.Min(unknown.Scale / 2, (unknown.Max - unknown.Min) / 4);

    /// <summary>Whether the members differ in something by rounding alone.</summary>
    public static bool AreAlike(double[] values) => values.Max() is var most && most - values.Min() <= 1e-11 * most;

    /// <summary>A value that has passed a bound, folded back.</summary>
    public static double Reflect(Unknown unknown, double value) =>
        Math.Clamp(value < unknown.Min ? 2 * unknown.Min - value : value > unknown.Max ? 2 * unknown.Max - value : value, unknown.Min, unknown.Max);

    /// <summary>Before each stretch between two marks, the parameters take a step of their random walks.</summary>
    /// <exception cref="ComputationException">A member's equations cannot be followed.</exception>
    public void AdvanceTo(double time)
    {
        while (Time < time)
        {
            foreach ((int k, Unknown unknown) in Unknowns.Index().Where(each => each.Item.Drift > 0))
            {
                var random = new Draws(CounterRandom.Branch(options.Seed, BitConverter.DoubleToInt64Bits(Time)), k);
                double[] steps = Standardized([.. Enumerable.Range(0, Count).Select(_ => random.Normal())]);
                for (int member = 0; member < Count; member++)
                    Parameters[k][member] = Reflect(unknown, Parameters[k][member] + unknown.Drift * Math.Sqrt(schedule.Marks[mark + 1] - Time) * steps[member]);
            }

            Step(schedule.Marks[++mark]);
        }
    }

    /// <summary>What each member expects of each count of a sample, and the sd or size of its noise.</summary>
    /// <exception cref="ComputationException">One is not finite, or a spread is not positive.</exception>
    public (double[] Means, double[] Spreads)[] Read(Sample sample)
    {
        (double[] Means, double[] Spreads)[] read = Array.ConvertAll(sample.Counts, _ => (new double[Count], new double[Count]));
        foreach ((int batch, ObservedRun run) in batches.Index())
        {
            Share(batch).Read(sample);
            for (int k = 0, lanes = Lanes(batch), groups = Model.Cells.GroupCount; k < read.Length; k++)
            {
                (int first, int cells) = sample.Counts[k].Patch < 0 ? (0, Model.Cells.Count) : (sample.Counts[k].Patch * groups, groups);
                for (int cell = first; cell < first + cells; cell++)
                {
                    Spans.AddScaled(read[k].Means.AsSpan(batch * size, lanes), 1, run.Expected(sample.Series)[(cell * lanes)..]);
                    Spans.AddScaled(read[k].Spreads.AsSpan(batch * size, lanes), 1.0 / cells, run.Spread(sample.Series)[(cell * lanes)..]);
                }
            }
        }

        ObservedSeries series = Model.Draft.Observations[sample.Series];
        if (Array.Exists(read, each => !double.IsFinite(Spans.Sum(each.Means) + Spans.Sum(each.Spreads)) || (series.Spread is not null && each.Spreads.Min() <= 0)))
            throw new ComputationException(Code.InvalidObservation, series.Expect.Place, $"on day {Wording.Number(Time)} a member expects no finite count, or has an sd or size that is not more than 0; narrow 'min' and 'max' under 'estimate'");
        return read;
    }

    /// <summary>The flow that a row past the compartments counts.</summary>
    public int CountedFlow(int row) => Model.Counted[(row - Model.State.Length) % Model.Counted.Count].Flow;

    /// <summary>Copies one of a cell's rows from all the members, or to them.</summary>
    public void Exchange(int row, int cell, Span<double> values, bool write)
    {
        (int compartments, int flows) = (Model.State.Length, Model.Counted.Count);
        for (int batch = 0; batch < batches.Length; batch++)
        {
            (ObservedRun run, int lanes) = (batches[batch], Lanes(batch));
            Span<double> all = row < compartments ? run.Row(row) : run.Layout.Row(run.Windows.Values[(row - compartments) / flows].AsSpan(), compartments + (row - compartments) % flows);
            if (write)
                values.Slice(batch * size, lanes).CopyTo(all[(cell * lanes)..]);
            else
                all.Slice(cell * lanes, lanes).CopyTo(values[(batch * size)..]);
        }
    }

    /// <summary>Gives the variables of <see cref="Model"/> one member's state and triggers.</summary>
    public void Load(int member, Evaluator values)
    {
        (ObservedRun run, int lane, int lanes) = (batches[member / size], member % size, Lanes(member / size));
        double[] Own(ReadOnlySpan<double> row, int cells)
        {
            double[] own = new double[cells];
            for (int cell = 0; cell < cells; cell++)
                own[cell] = row[cell * lanes + lane];
            return own;
        }

        for (int k = 0; k < Model.State.Length; k++)
            values.With(Model.State[k], Own(run.Row(k), Model.Cells.Count));
        foreach ((Trigger trigger, double[] on) in Model.Triggers.Zip(run.Triggers))
            values.With(trigger.On, Own(on, trigger.On.IsUniform ? 1 : Model.Cells.Count));
    }

    /// <summary>A way back to the ensemble as it is now.</summary>
    public Action Remember()
    {
        (Action[] runs, double[][] parameters, int then) = (Array.ConvertAll(batches, run => run.Remember()), Array.ConvertAll(Parameters, values => values.ToArray()), mark);
        return () =>
        {
            Array.ForEach(runs, restore => restore());
            (Parameters, mark) = (parameters, then);
        };
    }

    /// <summary>With the mean 0 and the standard deviation 1 exactly, so that sampling adds no error to either.</summary>
    private static double[] Standardized(double[] values)
    {
        (double mean, double sd) = Quantiles.Moments(values);
        return Array.ConvertAll(values, value => (value - mean) / sd);
    }

    /// <summary>Evenly spaced quantiles of the normal law, cut off at the bounds, in a random order.</summary>
    private double[] FirstValues(Unknown unknown, Draws random)
    {
        (double sd, double[] shares) = (FirstSpread(unknown), random.Strata(Count, atMiddles: true));
        if (sd == 0)
            return Spans.Filled(Count, unknown.Start);

        (double low, double high) = (Normal.CDF(unknown.Start, sd, unknown.Min), Normal.CDF(unknown.Start, sd, unknown.Max));
        double stretch = 1 / Quantiles.Moments(Array.ConvertAll(shares, share => Normal.InvCDF(0, 1, share))).Sd;
        return Array.ConvertAll(shares, share => Reflect(unknown, Normal.InvCDF(unknown.Start, stretch * sd, double.Lerp(low, high, share))));
    }

    private double[][] Start(int member)
    {
        var values = new Evaluator(Model.Cells.Count);
        for (int k = 0; k < Unknowns.Length; k++)
            values.With(Model.Free[k], Parameters[k][member]);
        double[][] start = Array.ConvertAll(Model.StartTerms, values.PerCell);
        double rounding = 1e-14 * start.Max(cells => cells.Max());
        if (Array.FindIndex(start, cells => !Array.TrueForAll(cells, people => people >= -rounding && double.IsFinite(people))) is >= 0 and int wrong)
        {
            throw new InputException(Code.InvalidEstimate, Unknowns[0].Place, $"a member with {Wording.List(Unknowns.Select((unknown, k) => $"{unknown.Name} = {Parameters[k][member]:G4}"))} starts "
                + $"{Model.Structure.Compartments[wrong]} at {Wording.Number(start[wrong].Min())}; narrow 'min', 'max' or 'sd'");
        }

        return Array.ConvertAll(start, cells => Array.ConvertAll(cells, people => Math.Max(people, 0)));
    }

    private int Lanes(int batch) => Math.Min(size, Count - batch * size);

    /// <summary>A batch, with its members' parameters as they are now.</summary>
    private ObservedRun Share(int batch)
    {
        (ObservedRun run, int lanes) = (batches[batch], Lanes(batch));
        run.Parameters ??= Array.ConvertAll(Parameters, _ => new double[run.Layout.Cells]);
        for (int k = 0; k < Parameters.Length; k++)
        {
            for (int cell = 0; cell < Model.Cells.Count; cell++)
                Parameters[k].AsSpan(batch * size, lanes).CopyTo(run.Parameters[k].AsSpan(cell * lanes));
        }

        run.Refresh();
        return run;
    }

    private void Step(double time)
    {
        try
        {
            Slices.Each(options.Threads, batches.Length, batch => Share(batch).AdvanceTo(time, options.CancellationToken));
        }
        catch (ComputationException failure)
        {
            throw new ComputationException(failure.Diagnostics[0].Kind, Unknowns[0].Place, $"a member of the ensemble fails, so narrow 'min' and 'max' if its parameters are to blame: {failure.Diagnostics[0].Message}");
        }
    }
}
