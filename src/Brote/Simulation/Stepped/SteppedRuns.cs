using System.Runtime.CompilerServices;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation.Stochastic;

namespace Brote.Simulation.Stepped;

/// <summary>One thread's runs of a <see cref="SteppedProcess"/>: the frame of times, moves, streams and output that its methods share.</summary>
/// <remarks>
/// <list type="number">
/// <item>At the edge of an epoch, make its moves and load its values.</item>
/// <item>At an output time, write the row.</item>
/// <item>Step to the next point of the grid, or to the next edge if that is sooner.</item>
/// </list>
/// </remarks>
internal sealed class SteppedRuns : IWorker
{
    private const int LanesBetweenReports = 200_000;

    private readonly SteppedProcess process;
    private readonly Timeline timeline;
    private readonly IStepRule rule;
    private readonly ArraySegment<double> keys;
    private readonly int[] runs;
    private readonly int stride, cells, compartments, firstCount;
    private readonly double[] row;
    private ArraySegment<double> before, after;

    public SteppedRuns(SteppedProcess process)
    {
        (this.process, timeline, stride, runs) = (process, process.Terms.Dynamics.Timeline, process.Layout.Stride, new int[process.Layout.Copies]);
        (cells, compartments, firstCount) = (process.Layout.Cells / runs.Length, process.Terms.Dynamics.Start.Length, process.Terms.State.Length);
        (keys, before, after) = (Simd.Allocate(stride), Simd.Allocate(process.Block.Length * stride), Simd.Allocate(process.Block.Length * stride));
        (rule, row) = (process.NewRule(keys), new double[process.Shape.RowLength]);
    }

    public void Work(RunQueue queue)
    {
        (int length, int rowLength) = (process.Shape.RunLength, row.Length);
        double[] results = GC.AllocateUninitializedArray<double>(runs.Length * length);
        for (int count; (count = Take(queue)) > 0;)
        {
            Run(queue.Seed, index =>
            {
                for (int run = 0; run < count; run++)
                    Read(run, results.AsSpan(run * length + index * rowLength, rowLength));
            }, share => queue.Report(share * count));
            for (int run = 0; run < count; run++)
                queue.Finish(runs[run], results.AsSpan(run * length, length));
        }
    }

    /// <summary>Makes the one run of a method without chance, and hands each row over as it comes.</summary>
    public void RunAlone(RowSink sink, Action<double> report)
    {
        runs[0] = -1;
        Run(0, index =>
        {
            Read(0, row);
            sink(index, row);
        }, report);
    }

    /// <summary>Fills the batch. Lanes to spare repeat the last run, so that they cannot fail on their own.</summary>
    private int Take(RunQueue queue)
    {
        int count = 0;
        while (count < runs.Length && queue.TryTake(out runs[count]))
            count++;
        runs.AsSpan(count).Fill(runs[Math.Max(0, count - 1)]);
        return count;
    }

    private void Run(ulong seed, Action<int> write, Action<double> report)
    {
        (StepGrid grid, OutputTimes times) = (process.Grid, process.Shape.Model.Times);
        Begin(seed);
        for (int epoch = 0, next = 0, lanes = 0; ; epoch++)
        {
            MakeMoves(epoch);
            if (epoch == timeline.Count)
            {
                for (; next < times.Count; next++)
                    write(next);
                return;
            }

            rule.EnterEpoch(timeline.During(epoch));
            (double time, double edge) = (timeline.Edge(epoch), timeline.Edge(epoch + 1));
            ((long index, bool isOn), (long last, bool endsOn)) = (grid.Locate(time), grid.Locate(edge));
            for (; index < last || (index == last && !endsOn); (time, isOn) = (grid[++index], true))
            {
                if (isOn && index == next * grid.StepsPerRow)
                    write(next++);

                double length = index == last ? edge - time : isOn ? grid.Step : grid[index + 1] - time;
                if (rule.Step(time, length, CounterRandom.Branch(isOn ? 0 : BitConverter.DoubleToUInt64Bits(time), index), before, after) is >= 0 and int lane)
                    throw Diagnose(epoch, time, lane);
                (before, after) = (after, before);
                if ((lanes += stride + 64) > LanesBetweenReports)
                {
                    lanes = 0;
                    report(time / times.End);
                }
            }
        }
    }

    private void Begin(ulong seed)
    {
        before.AsSpan().Clear();
        for (int lane = 0; lane < process.Layout.Cells; lane++)
        {
            (int cell, int run) = Math.DivRem(lane, runs.Length);
            keys.AsSpan()[lane] = BitConverter.UInt64BitsToDouble(CounterRandom.Branch(CounterRandom.Branch(seed, runs[run]), cell));
            for (int k = 0; k < compartments; k++)
                before[k * stride + lane] = process.Terms.Dynamics.Start[k][cell];
        }
    }

    private void MakeMoves(int edge)
    {
        foreach ((int k, Move move) in timeline.MovesAt(edge).Index())
        {
            ulong label = CounterRandom.Branch(BitConverter.DoubleToUInt64Bits(move.Time), -1 - k);
            for (int run = 0; run < runs.Length; run++)
                move.Make(before.AsSpan(run), stride, runs.Length, process.CountsWholePeople ? CounterRandom.Uniform(BitConverter.DoubleToUInt64Bits(keys[run]), label) : null);
        }
    }

    /// <summary>Copies one run's row out, and takes its counts off the block. A count that noise has made negative is carried over to the next row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read(int run, Span<double> values)
    {
        Span<double> block = before;
        int summed = cells / process.Shape.Cells, copies = runs.Length, written = 0;
        for (int k = 0; written < values.Length; k = ++k == compartments ? firstCount : k)
        {
            for (int at = k * stride + run, end = at + cells * copies; at < end; written++)
            {
                double sum = 0;
                for (int cell = 0; cell < summed; cell++, at += copies)
                {
                    double value = double.MaxNative(block[at], 0);
                    sum += value;
                    if (k >= firstCount)
                        block[at] -= value;
                }

                values[written] = sum;
            }
        }
    }

    private BroteException Diagnose(int epoch, double time, int lane)
    {
        (int cell, int run) = Math.DivRem(lane, runs.Length);
        int? number = runs[run] < 0 ? null : runs[run] + 1;
        return process.Terms.FindInvalid(epoch, time, (k, at) => before[k * stride + at * runs.Length + run], number) ?? process.Explain(time, cell, number);
    }
}
