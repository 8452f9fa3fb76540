using System.Runtime.CompilerServices;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation.Stochastic;

namespace Brote.Simulation.Networks;

/// <summary>One thread's exact runs on a network, by proposing and rejecting.</summary>
/// <remarks>
/// <list type="number">
/// <item>Wait for the next proposal, at the sum of the bounds on all rates, and pick an event by its bound.</item>
/// <item>Keep it with the chance rate / bound. Below the lower bound, that needs no rate to be computed.</item>
/// <item>Make it, switch the triggers that it sets off, and bound again what it has made stale.</item>
/// </list>
/// </remarks>
internal sealed class NetworkRuns : IWorker
{
    private const int Streams = 128, BatchesBetweenReports = 64;

    private readonly NetworkProcess process;
    private readonly Events events;
    private readonly Timeline timeline;
    private readonly NetworkState state;
    private readonly RandomStreams random = new(Streams);
    private readonly double[] logs = new double[Streams], uniforms = new double[Streams], results, counts, times;
    private readonly int cells, compartments;
    private RunQueue queue = null!;
    private int run, epoch, row, used;
    private long batches;
    private ulong key, label;

    public NetworkRuns(NetworkProcess process)
    {
        (this.process, events, timeline, state) = (process, process.Events, process.Events.Dynamics.Timeline, new NetworkState(process));
        (cells, compartments, times) = (events.Dynamics.Model.Cells.Count, events.Dynamics.Start.Length, process.Shape.Model.Times.ToArray());
        (results, counts) = (new double[process.Shape.RunLength], new double[events.Dynamics.Flows.Length * cells]);
    }

    public void Work(RunQueue runs)
    {
        for (queue = runs; queue.TryTake(out run); queue.Finish(run, results))
        {
            Begin();
            for (epoch = 0; ; epoch++)
            {
                foreach (Move move in timeline.MovesAt(epoch))
                    move.Make(state.Records, NetworkProcess.VariableLength, process.RecordLength, Uniform());
                if (epoch == timeline.Count)
                    break;

                state.Time = timeline.Edge(epoch);
                Require(state.Enter(timeline.During(epoch)));
                Switch();
                Advance(timeline.Edge(epoch + 1), events.StepIn(epoch));
            }

            Record();
        }
    }

    private void Begin()
    {
        (row, used, key, label) = (0, Streams, CounterRandom.Branch(queue.Seed, run), 0);
        for (int stream = 0; stream < Streams; stream++)
            random.Start(stream, key, stream);
        for (int k = 0; k < events.Terms.State.Length * cells; k++)
            state[k / cells, k % cells] = k / cells < compartments ? events.Dynamics.Start[k / cells][k % cells] : 0;
    }

    /// <summary>Makes the events of one epoch. The chain's <paramref name="step"/> is 0 in continuous time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(double edge, double step)
    {
        (WeightClasses proposals, Channel[] channels, double[] leastRates, int bits) = (state.Proposals, process.Channels, state.LeastRates, state.ChannelBits);
        for (double time = state.Time - step / 2, stop = Math.Min(times[row], edge); ; used++)
        {
            if (used == Streams)
                Draw();

            double total = proposals.Total, point = uniforms[used];
            time += step == 0 ? -logs[used] / total : step * (1 + Math.Floor(logs[used] / -Math.Abs(NearZero.Log1p(-Math.Min(1, total * step)))));
            if (time >= stop)
            {
                while (times[row] <= time && times[row] < edge)
                    Record();
                if (time >= edge)
                {
                    used++;
                    return;
                }

                stop = Math.Min(times[row], edge);
            }

            state.Time = time - step / 2;
            int item = total * step > 1 ? PickExactly(point / step) : proposals.Pick(point * total, out double bound) is >= 0 and int proposed && IsKept(proposed, bound, leastRates[proposed], bits) ? proposed : -1;
            if (item >= 0)
                Make(channels[item & (1 << bits) - 1], item & (1 << bits) - 1, item >> bits);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsKept(int item, double bound, double least, int bits)
    {
        double height = Uniform() * bound;
        if (height < least)
            return true;

        double rate = state.Compute(process.Channels[item & (1 << bits) - 1].Rate, item >> bits);
        Require(rate >= 0);
        return height < rate;
    }

    /// <summary>A step of the chain whose bounds add up to more than 1, though its rates may not.</summary>
    private int PickExactly(double point)
    {
        (int picked, double sum) = (-1, 0);
        for (int cell = 0; cell < cells; cell++)
        {
            foreach ((int k, Channel channel) in process.Channels.Index())
            {
                sum += state.Compute(channel.Rate, cell);
                picked = picked < 0 && point < sum ? cell << state.ChannelBits | k : picked;
            }
        }

        Require(sum * events.StepIn(epoch) <= 1 + 1e-12);
        return picked;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Make(Channel channel, int index, int cell)
    {
        if (channel.Source >= 0)
            state.Add(channel.Source, cell, -1);
        if (channel.Target == Channel.Elsewhere)
        {
            state.Add(channel.Source, process.Destinations!.Pick(cell, process.Destinations.First(cell), Uniform()), 1);
        }
        else
        {
            counts[index * cells + cell]++;
            if (channel.Target >= 0)
                state.Add(channel.Target, cell, 1);
        }

        if (state.HasStale)
            Require(state.Refresh());
        if (process.Switched.Length > 0)
            Switch();
    }

    private void Switch()
    {
        bool switched = false;
        foreach (int cell in state.NearSwitching.Count == 0 ? Enumerable.Empty<int>() : state.NearSwitching)
        {
            for (int k = 0; k < process.Switched.Length; k++)
            {
                double change = state.Compute(process.Switched[k], cell) - state[compartments + k, cell];
                bool everywhere = events.Dynamics.Triggers[k].On.IsUniform;
                for (int other = 0; change != 0 && other < (everywhere ? cells : 1); other++)
                    state.Add(compartments + k, everywhere ? other : cell, change);
                switched |= change != 0;
            }
        }

        Require(!switched || state.Refresh());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Uniform() => CounterRandom.Uniform(key, CounterRandom.Mix(label += CounterRandom.Golden));

    private void Draw()
    {
        used = 0;
        switch (Simd.Width)
        {
            case 8: random.NextLogAndUniform<Lanes512>(ref logs[0], ref uniforms[0], Streams); break;
            case 4: random.NextLogAndUniform<Lanes256>(ref logs[0], ref uniforms[0], Streams); break;
            default: random.NextLogAndUniform<Lanes128>(ref logs[0], ref uniforms[0], Streams); break;
        }

        if (++batches % BatchesBetweenReports == 0 || events.Grid is not null)
            queue.Report(state.Time / times[^1]);
    }

    private void Record()
    {
        Span<double> values = results.AsSpan(row++ * process.Shape.RowLength, process.Shape.RowLength);
        values.Clear();
        for (int k = 0, kept = process.Shape.Cells; k < values.Length / kept; k++)
        {
            for (int cell = 0; cell < cells; cell++)
                values[k * kept + (kept == 1 ? 0 : cell)] += k < compartments ? state[k, cell] : counts[(k - compartments) * cells + cell];
        }

        Array.Clear(counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Require(bool isValid)
    {
        if (!isValid)
            Fail();
    }

    private void Fail() => throw events.Diagnose(epoch, state.Time, (k, cell) => state[k, cell], run + 1);
}
