using Brote.Expressions;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>Moves an ensemble towards one time's counts, and keeps every member a state that the model could be in.</summary>
/// <remarks>
/// The update is linear, so it keeps each total that the flows conserve. What it would take below zero or past a bound
/// goes only most of the way there, and the compartments that share its people make up the difference.
/// </remarks>
internal sealed class Corrector
{
    /// <summary>The share of the way to zero, or to a bound, that an update leaves. A member with no one infected could never come back.</summary>
    private const double Left = 0.1;

    private readonly Members members;
    private readonly Neighbourhoods neighbourhoods;
    private readonly ForecastOptions options;
    private readonly Inflation shared;
    private readonly Inflation[] local;

    public Corrector(Members members, Schedule schedule, ForecastOptions options)
    {
        Equations model = members.Model;
        (this.members, this.options, neighbourhoods, shared) = (members, options, new Neighbourhoods(model.Draft, schedule.Samples), new Inflation(options.Inflation));
        local = [.. Enumerable.Range(0, model.Cells.PatchCount).Select(_ => new Inflation(options.Inflation))];
        List<Term> used = Walk.InOrder([.. model.Rates, .. model.Mobility, .. model.StartTerms, .. model.Triggers.Select(trigger => trigger.Next), .. model.Moves.Select(move => move.Amounts!), .. model.Readings.Select(reading => reading.Expected)]);
        IsNoise = Array.ConvertAll(model.Free, variable => !used.Contains(variable));
    }

    /// <summary>Whether each parameter leaves what is expected alone, so that this update cannot learn it.</summary>
    public bool[] IsNoise { get; }

    public void Apply(Innovation[] counts)
    {
        List<(Innovation, double)> all = [.. counts.Select(count => (count, 1.0))];
        (var whole, ILookup<int, Innovation> byPatch, double[] after) = (new KalmanUpdate(all, shared.Next(all)), counts.ToLookup(count => count.Patch), new double[members.Count]);
        foreach ((int k, Unknown unknown) in members.Unknowns.Index().Where(each => !IsNoise[each.Index]))
        {
            double[] values = members.Parameters[k];
            whole.Apply(values, after);
            for (int member = 0; member < values.Length; member++)
                values[member] = Math.Clamp(after[member], Towards(unknown.Min, values[member]), Towards(unknown.Max, values[member]));
        }

        // Updates that differ from patch to patch would not keep the people who migrate among them.
        double[][]? totals = neighbourhoods.IsLocal && members.Model.Migration is not null ? Array.ConvertAll(members.Families, Total) : null;
        Slices.Run(options.Threads, local.Length, 16, (_, first, end) =>
        {
            double[][] buffers = [.. Enumerable.Range(0, members.Model.State.Length + 4).Select(_ => new double[members.Count])];
            for (int patch = first, groups = members.Model.Cells.GroupCount; patch < end; patch++)
            {
                KalmanUpdate? update = !neighbourhoods.IsLocal ? whole : neighbourhoods.Of(patch, byPatch) is [_, ..] near ? new KalmanUpdate(near, local[patch].Next(near)) : null;
                for (int cell = patch * groups; update is not null && cell < (patch + 1) * groups; cell++)
                    Update(cell, update, buffers);
            }
        });
        foreach ((int[] family, double[] total) in members.Families.Zip(totals ?? []))
            Rescale(family, [.. total.Zip(Total(family), (wanted, found) => found > 0 ? wanted / found : 1)]);
    }

    private static double Towards(double bound, double value) => double.IsFinite(bound) ? bound + Left * (value - bound) : bound;

    private void Update(int cell, KalmanUpdate update, double[][] buffers)
    {
        (double[] before, double[] total, double[] added, double[] held) = (buffers[^1], buffers[^2], buffers[^3], buffers[^4]);
        void Move(int row, double[] after)
        {
            members.Exchange(row, cell, before, write: false);
            update.Apply(before, after);
            Spans.AddScaled(held, 1, before);
            for (int member = 0; member < after.Length; member++)
            {
                double raised = double.MaxNative(after[member], Left * before[member]);
                (total[member], added[member], after[member]) = (total[member] + raised, added[member] + (raised - after[member]), raised);
            }
        }

        foreach (int[] family in members.Families)
        {
            Array.Clear(total);
            Array.Clear(added);
            Array.Clear(held);
            Array.ForEach(family, compartment => Move(compartment, buffers[compartment]));

            // Inflation would spread the rounding in a total that all members share, a little more with each update.
            bool isShared = Members.AreAlike(held) && held[0] > 0;
            for (int member = 0; member < total.Length; member++)
                total[member] = isShared ? held[0] / total[member] : added[member] > 0 && added[member] < total[member] ? 1 - added[member] / total[member] : 1;
            foreach (int compartment in family)
            {
                Spans.Multiply(buffers[compartment], buffers[compartment], total);
                members.Exchange(compartment, cell, buffers[compartment], write: true);
            }
        }

        for (int row = members.Model.State.Length; row < members.Rows; row++)
        {
            Move(row, buffers[0]);
            members.Exchange(row, cell, buffers[0], write: true);
        }
    }

    private double[] Total(int[] family)
    {
        (double[] total, double[] row) = (new double[members.Count], new double[members.Count]);
        for (int at = 0; at < family.Length * members.Model.Cells.Count; at++)
        {
            members.Exchange(family[at % family.Length], at / family.Length, row, write: false);
            Spans.AddScaled(total, 1, row);
        }

        return total;
    }

    private void Rescale(int[] family, double[] factors)
    {
        double[] row = new double[members.Count];
        for (int at = 0; at < family.Length * members.Model.Cells.Count; at++)
        {
            members.Exchange(family[at % family.Length], at / family.Length, row, write: false);
            Spans.Multiply(row, row, factors);
            members.Exchange(family[at % family.Length], at / family.Length, row, write: true);
        }
    }
}
