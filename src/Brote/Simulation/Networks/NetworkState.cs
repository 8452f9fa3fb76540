using System.Numerics;
using System.Runtime.CompilerServices;
using Brote.Expressions;
using Brote.Kernels;
using Brote.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Brote.Simulation.Networks;

/// <summary>One run's state on a network, with bounds on every rate that hold until something leaves its interval.</summary>
/// <remarks>
/// Most events leave every value within its interval, and cost a few additions. When one does not:
/// <list type="number">
/// <item>The value gets a new interval around it, and its cell becomes stale.</item>
/// <item>A stale cell's rates are bounded again, and so is what it adds to other cells' sums.</item>
/// <item>A sum that this takes out of its own interval gets a new one, and makes its cell stale in turn.</item>
/// </list>
/// So the work depends on a cell's links, and not on how many cells there are. An empty compartment's interval is just 0.
/// </remarks>
internal sealed class NetworkState
{
    private const int Low = 1, High = 2, SumOfLows = 3, SumOfHighs = 4;

    /// <summary>How far a sum's interval reaches, as a share of it.</summary>
    private const double Slack = 0.04;

    private readonly NetworkProcess process;
    private readonly double[] memory, bounds;
    private readonly int[] stale;
    private readonly bool[] isStale;
    private readonly NetworkSum[][] readers;
    private readonly int cells, shared, length;
    private int staleCount;

    // 0 once an interval has given a bound that is not finite, as a divisor's can by holding 0.
    private double looseness;

    public NetworkState(NetworkProcess process)
    {
        (this.process, cells, shared, length) = (process, process.Events.Dynamics.Model.Cells.Count, process.SharedLength, process.RecordLength);
        (memory, bounds, stale, isStale) = (new double[checked(shared + cells * length)], new double[2 * (process.Watched.Length + 1 + process.Sums.Length)], new int[cells], new bool[cells]);
        readers = [.. process.Events.Terms.State.Select((_, k) => Array.FindAll(process.Sums, sum => sum.Reads?[k] == true))];
        ChannelBits = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, process.Channels.Length)));
        (Proposals, LeastRates) = (new WeightClasses(cells << ChannelBits), new double[cells << ChannelBits]);
    }

    /// <summary>An item's number is its cell, shifted by this many bits, and its channel.</summary>
    public int ChannelBits { get; }

    /// <summary>Each item, weighted by the upper bound of its rate.</summary>
    public WeightClasses Proposals { get; }

    public double[] LeastRates { get; }

    /// <summary>The cells in which the intervals leave open whether a trigger must switch.</summary>
    public SortedSet<int> NearSwitching { get; } = [];

    public bool HasStale => staleCount > 0;

    public ref double Time => ref memory[0];

    /// <summary>The records, from the first cell's first variable.</summary>
    public Span<double> Records => memory.AsSpan(shared);

    public ref double this[int variable, int cell] => ref memory[shared + cell * length + variable * NetworkProcess.VariableLength];

    /// <summary>Loads an epoch's values, and bounds everything afresh. False if a rate is invalid.</summary>
    public bool Enter(Evaluator values)
    {
        foreach ((Term term, Slot slot) in process.Fixed)
        {
            double[] value = values.Values(term);
            for (int cell = 0; cell < (slot.Bank == Bank.State ? cells : 1); cell++)
                memory[(slot.Bank == Bank.State ? shared + cell * length : 0) + slot.Offset] = value[value.Length == 1 ? 0 : cell];
        }

        return Rebuild(newLooseness: 1);
    }

    /// <summary>Changes a variable. Call <see cref="Refresh"/> before the bounds are used again.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(int variable, int cell, double change)
    {
        ref double value = ref this[variable, cell];
        value += change;
        if (value < Unsafe.Add(ref value, Low) | value > Unsafe.Add(ref value, High))
            Enclose(variable, cell);
        foreach (NetworkSum sum in readers[variable])
            Spread(sum, cell);
    }

    /// <summary>Bounds the stale cells again. False if a rate is invalid.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool Refresh()
    {
        while (staleCount > 0)
        {
            int cell = stale[--staleCount];
            isStale[cell] = false;
            Run(process.Bound, cell, ref bounds[0]);
            if (!(Math.Abs(Spans.Sum(bounds)) < 1e300))
                return looseness > 0 && Rebuild(newLooseness: 0);

            for (int next = 0; next < process.Watched.Length; next++)
            {
                if (bounds[2 * next] < 0 && !(Compute(process.Watched[next], cell) >= 0))
                    return false;
                if (next < process.Channels.Length)
                {
                    LeastRates[cell << ChannelBits | next] = bounds[2 * next];
                    Proposals.Set(cell << ChannelBits | next, bounds[2 * next + 1]);
                }
            }

            int at = 2 * process.Watched.Length;
            if (process.Switched.Length > 0)
                _ = bounds[at + 1] > 0 ? NearSwitching.Add(cell) : NearSwitching.Remove(cell);
            foreach (NetworkSum sum in process.Sums)
            {
                at += 2;
                if (sum.Reads is null)
                    SpreadBounds(sum, cell, bounds[at], bounds[at + 1]);
            }
        }

        return true;
    }

    /// <summary>A term's exact value in a cell, now.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Compute(CellFormula formula, int cell)
    {
        foreach (NetworkSum sum in formula.Needs)
        {
            double total = 0;
            ReadOnlySpan<int> others = sum.Matrix is null ? [] : sum.Matrix.Columns(cell);
            ReadOnlySpan<double> weights = sum.Matrix is null ? [] : sum.Matrix.Values(cell);
            for (int k = 0; k < others.Length; k++)
                total += weights[k] * Compute(sum.Operand, others[k]);
            for (int other = 0; sum.Matrix is null && other < cells; other++)
                total += Compute(sum.Operand, other);
            memory[At(sum, cell)] = total;
        }

        double value = 0;
        Run(formula.Kernel, cell, ref value);
        return value;
    }

    [MethodImpl(AggressiveInlining)]
    private void Run(Kernel kernel, int cell, ref double output) => kernel(ref memory[shared + cell * length], ref memory[0], ref output, ref output, 1);

    [MethodImpl(AggressiveInlining)]
    private int At(NetworkSum sum, int cell) => sum.Matrix is null ? sum.Offset : shared + cell * length + sum.Offset;

    /// <summary>Works through the sums in order, so that each is bounded from sound intervals.</summary>
    private bool Rebuild(double newLooseness)
    {
        (looseness, staleCount) = (newLooseness, 0);
        Array.Clear(isStale);
        Proposals.Clear();
        for (int k = 0; k < readers.Length * cells; k++)
            Enclose(k % readers.Length, k / readers.Length);

        foreach ((int k, NetworkSum sum) in process.Sums.Index())
        {
            for (int cell = 0, at = 2 * (process.Watched.Length + 1 + k); cell < cells; cell++)
            {
                Run(sum.Reads is null ? process.Bound : sum.Operand.Kernel, cell, ref bounds[sum.Reads is null ? 0 : at]);
                bounds.AsSpan(at, 2).CopyTo(memory.AsSpan(shared + cell * length + sum.OperandOffset));
            }

            for (int cell = 0; cell < (sum.Matrix is null ? 1 : cells); cell++)
                Resum(sum, cell);
        }

        return Refresh();
    }

    private void MarkStale(int cell)
    {
        if (!isStale[cell])
            (isStale[cell], stale[staleCount++]) = (true, cell);
    }

    /// <summary>The interval is about a twelfth each way, less for large numbers, and never reaches down to 0. A trigger has none.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Enclose(int variable, int cell)
    {
        ref double value = ref this[variable, cell];
        double reach = value == 0 || variable >= process.Events.Dynamics.Start.Length ? 0 : looseness * Math.Min(1 + value / 12, 2 * Math.Sqrt(value));
        (Unsafe.Add(ref value, Low), Unsafe.Add(ref value, High)) = (Math.Max(value - reach, Math.Min(value, 1)), value + reach);
        MarkStale(cell);
    }

    /// <summary>Adds the change in a cell's operand to the sums that read it.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Spread(NetworkSum sum, int cell)
    {
        ref double operand = ref memory[shared + cell * length + sum.OperandOffset];
        double before = operand;
        Run(sum.Operand.Kernel, cell, ref operand);
        double change = operand - before;
        ReadOnlySpan<int> targets = change == 0 ? [] : sum.Matrix is null ? [0] : sum.Matrix.Transposed.Columns(cell);
        ReadOnlySpan<double> weights = sum.Matrix is null ? [1] : sum.Matrix.Transposed.Values(cell);
        for (int k = 0; k < targets.Length; k++)
        {
            ref double value = ref memory[At(sum, targets[k])];
            value += weights[k] * change;
            if (!(value >= Unsafe.Add(ref value, Low) & value <= Unsafe.Add(ref value, High)))
                Resum(sum, targets[k]);
        }
    }

    /// <summary>The same for the bounds of a sum that is only bounded. Its interval must hold them, and not be far wider.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void SpreadBounds(NetworkSum sum, int cell, double low, double high)
    {
        Span<double> operand = memory.AsSpan(shared + cell * length + sum.OperandOffset, 2);
        (double lowChange, double highChange, operand[0], operand[1]) = (low - operand[0], high - operand[1], low, high);
        ReadOnlySpan<int> targets = lowChange == 0 && highChange == 0 ? [] : sum.Matrix is null ? [0] : sum.Matrix.Transposed.Columns(cell);
        ReadOnlySpan<double> weights = sum.Matrix is null ? [1] : sum.Matrix.Transposed.Values(cell);
        for (int k = 0; k < targets.Length; k++)
        {
            Span<double> own = memory.AsSpan(At(sum, targets[k]), 5);
            double least = own[SumOfLows] += weights[k] * lowChange, most = own[SumOfHighs] += weights[k] * highChange;
            if (!(least >= own[Low] & most <= own[High] & own[High] - most <= 3 * Slack * Math.Abs(most) & least - own[Low] <= 3 * Slack * Math.Abs(least)))
                Resum(sum, targets[k]);
        }
    }

    /// <summary>Sums afresh, which also drops the rounding errors of the changes, and puts a new interval around the result.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Resum(NetworkSum sum, int cell)
    {
        ReadOnlySpan<int> others = sum.Matrix is null ? [] : sum.Matrix.Columns(cell);
        ReadOnlySpan<double> weights = sum.Matrix is null ? [] : sum.Matrix.Values(cell);
        (double low, double high, int second) = (0, 0, sum.Reads is null ? 1 : 0);
        for (int k = 0; k < (sum.Matrix is null ? cells : others.Length); k++)
        {
            (int at, double weight) = sum.Matrix is null ? (k, 1) : (others[k], weights[k]);
            at = shared + at * length + sum.OperandOffset;
            (low, high) = (low + weight * memory[at], high + weight * memory[at + second]);
        }

        Span<double> own = memory.AsSpan(At(sum, cell), 5);
        (own[0], own[Low], own[High], own[SumOfLows], own[SumOfHighs]) = (low, low - looseness * Slack * Math.Abs(low), high + looseness * Slack * Math.Abs(high), low, high);
        for (int other = 0; other < (sum.Matrix is null ? cells : 1); other++)
            MarkStale(sum.Matrix is null ? other : cell);
    }
}
