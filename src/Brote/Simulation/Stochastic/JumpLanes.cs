using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Stochastic;

/// <summary>One thread's runs of a <see cref="JumpProcess"/>, one in each lane. A lane whose run ends takes the next.</summary>
/// <remarks>
/// All lanes make an event at once, from one block to the other. A lane needs attention when its time passes its next stop:
/// <list type="number">
/// <item>An output time before the event is recorded from the block before it. No random number is spent on this.</item>
/// <item>If the epoch ended first, the event is undone, which is exact as waiting times have no memory. The moves are made and the next epoch's values loaded.</item>
/// </list>
/// </remarks>
internal sealed class JumpLanes : IWorker
{
    private readonly JumpProcess process;
    private readonly Timeline timeline;
    private readonly CellProgram program;
    private readonly RandomStreams random;
    private readonly ArraySegment<double> inputs, stops;
    private readonly Lane[] lanes;
    private readonly double[] times;
    private readonly int stride, cells, compartments, rowLength, cellsSummed, firstCount, timeRow;
    private ArraySegment<double> before, after;
    private RunQueue queue = null!;
    private ulong active;

    public JumpLanes(JumpProcess process)
    {
        (this.process, timeline, stride, timeRow) = (process, process.Dynamics.Timeline, process.Layout.Stride, process.Rows - 1);
        (cells, compartments, rowLength) = (process.Dynamics.Model.Cells.Count, process.Dynamics.Start.Length, process.Shape.RowLength);
        (program, random, times, cellsSummed) = (new CellProgram(process.Plan), new RandomStreams(stride), process.Shape.Model.Times.ToArray(), cells / process.Shape.Cells);
        firstCount = process.Events.Terms.State.Length * cells;
        (before, after) = (Simd.Allocate(process.Rows * stride), Simd.Allocate(process.Rows * stride));
        (inputs, stops) = (Simd.Allocate((2 + process.EpochValues.Count) * stride), Simd.Allocate(stride));
        lanes = [.. Enumerable.Range(0, process.Layout.Cells).Select(index => new Lane(index, new double[process.Shape.RunLength]))];
    }

    public void Work(RunQueue runs)
    {
        queue = runs;
        foreach (Lane lane in lanes)
            Begin(lane);

        // About a millisecond of events between looks at the queue.
        int events = Math.Max(1, 100_000 / (process.Rows + process.Plan.WorkLength / stride));
        while (active != 0)
        {
            switch (process.Layout.Width)
            {
                case 8: Advance<Lanes512>(events); break;
                case 4: Advance<Lanes256>(events); break;
                default: Advance<Lanes128>(events); break;
            }

            double underWay = 0;
            foreach (Lane lane in lanes)
                underWay += (active >> lane.Index & 1) == 0 ? 0 : At(after, timeRow, lane) / times[^1];
            queue.Report(underWay);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance<T>(int events)
        where T : struct, ILanes<T>
    {
        ref double logs = ref MemoryMarshal.GetReference(inputs.AsSpan()), limits = ref MemoryMarshal.GetReference(stops.AsSpan());
        for (; events > 0 && active != 0; events--)
        {
            int count = 64 - BitOperations.LeadingZeroCount(active);
            (before, after) = (after, before);
            Span<double> block = after;
            random.NextLogAndUniform<T>(ref logs, ref Unsafe.Add(ref logs, stride), count);
            program.Run(Tier.State, before, inputs, block, count);

            ulong onTheWay = 0;
            for (int lane = 0; lane < count; lane += T.Count)
                onTheWay |= T.Less(T.Load(ref block[timeRow * stride], lane), T.Load(ref limits, lane)) << lane;
            for (ulong stopped = active & ~onTheWay; stopped != 0; stopped &= stopped - 1)
                Attend(lanes[BitOperations.TrailingZeroCount(stopped)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Attend(Lane lane)
    {
        double time = At(after, timeRow, lane), edge = timeline.Edge(lane.Epoch + 1);
        if (double.IsNaN(time))
            throw Diagnose(lane);

        while (times[lane.Row] <= time && times[lane.Row] < edge)
            Record(lane, before);

        if (time < edge)
        {
            stops[lane.Index] = double.MinNative(times[lane.Row], edge);
            return;
        }

        // The triggers were switched before the event, so they stand.
        for (int row = 0; row < timeRow; row = ++row == compartments * cells ? firstCount : row)
            At(after, row, lane) = At(before, row, lane);
        if (!Enter(lane, lane.Epoch + 1))
            Begin(lane);
    }

    /// <summary>Gives the lane the next run, or leaves it idle if there is none.</summary>
    private void Begin(Lane lane)
    {
        active &= ~(1ul << lane.Index);
        while (queue.TryTake(out int run))
        {
            (lane.Run, lane.Row) = (run, 0);
            random.Start(lane.Index, queue.Seed, run);
            for (int row = 0; row < timeRow; row++)
                At(after, row, lane) = row < compartments * cells ? process.Dynamics.Start[row / cells][row % cells] : 0;
            if (Enter(lane, 0))
            {
                active |= 1ul << lane.Index;
                return;
            }
        }
    }

    /// <summary>Takes the lane across an edge. False if that was the end, and its run has been handed over.</summary>
    private bool Enter(Lane lane, int epoch)
    {
        (lane.Epoch, At(after, timeRow, lane)) = (epoch, timeline.Edge(epoch) - process.Events.StepIn(epoch) / 2);
        foreach (Move move in timeline.MovesAt(epoch))
            move.Make(after.AsSpan(lane.Index), cells * stride, stride, random.Next(lane.Index));

        if (epoch == timeline.Count)
        {
            Record(lane, after);
            queue.Finish(lane.Run, lane.Results);
            return false;
        }

        for (int k = 0; k < process.EpochValues.Count; k++)
            At(inputs, 2 + k, lane) = process.EpochValues[k][epoch];
        stops[lane.Index] = Math.Min(times[lane.Row], timeline.Edge(epoch + 1));
        return true;
    }

    /// <summary>Writes the lane's next row from a block, and takes the counts in that row off both blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(Lane lane, Span<double> block)
    {
        Span<double> values = lane.Results.AsSpan(lane.Row++ * rowLength, rowLength), earlier = before, later = after;
        int at = lane.Index, written = 0;
        for (int end = compartments * cells * stride; at < end; written++)
        {
            double sum = 0;
            for (int cell = 0; cell < cellsSummed; cell++, at += stride)
                sum += block[at];
            values[written] = sum;
        }

        for (at = firstCount * stride + lane.Index; written < values.Length; written++, at += stride)
        {
            double count = values[written] = block[at];
            earlier[at] -= count;
            later[at] -= count;
        }
    }

    private BroteException Diagnose(Lane lane) => process.Events.Diagnose(lane.Epoch, At(before, timeRow, lane), (k, cell) => At(before, k * cells + cell, lane), lane.Run + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double At(ArraySegment<double> block, int row, Lane lane) => ref block.Array![block.Offset + row * stride + lane.Index];

    private sealed class Lane(int index, double[] results)
    {
        public int Index { get; } = index;

        public double[] Results { get; } = results;

        public int Run { get; set; }

        public int Epoch { get; set; }

        /// <summary>The next output row to record.</summary>
        public int Row { get; set; }
    }
}
