using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Kernels;

/// <summary>A <see cref="ProgramPlan"/> with memory of its own, ready to run. After a tier's inputs change, run it and every later one.</summary>
internal sealed class CellProgram(ProgramPlan plan)
{
    private readonly ArraySegment<double> work = Simd.Allocate(plan.WorkLength);
    private readonly int cells = plan.Layout.Cells;
    private double[]? spread;

    /// <summary>Loads the constants and the values of an epoch.</summary>
    public void Prepare(Evaluator values)
    {
        foreach (Term term in plan.Prepared)
        {
            double[] value = values.Values(term);
            Span<double> memory = Memory(plan.SlotOf(term));
            if (value.Length == memory.Length)
                value.CopyTo(memory);
            for (int k = 0, copies = memory.Length / value.Length; copies > 1 && k < value.Length; k++)
                memory.Slice(k * copies, copies).Fill(value[k]);
        }
    }

    /// <summary>Where to write a variable that is not in the caller's banks: one number if it is uniform, and none if it is not used.</summary>
    public Span<double> Variable(Term variable) => plan.FindSlot(variable) is { } slot ? Memory(slot) : [];

    /// <summary>The values of one of the plan's kept terms.</summary>
    public Span<double> Kept(int row) => work.AsSpan(row * plan.Layout.Stride, cells);

    /// <summary>The same, with the padding that makes whole vectors of it.</summary>
    public Span<double> KeptVectors(int row) => work.AsSpan(row * plan.Layout.Stride, plan.Layout.Stride);

    /// <summary>Runs a tier over all cells, or the first <paramref name="count"/>. The banks must hold every slot that the plan was given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Tier tier, ReadOnlySpan<double> state = default, ReadOnlySpan<double> direction = default, Span<double> output = default, int count = 0)
    {
        foreach (Pass pass in CollectionsMarshal.AsSpan(plan.Passes(tier)))
            Run(pass, state, direction, output, 0, count > 0 && pass is KernelPass ? count : cells);
    }

    /// <summary>Runs the tiers of the time and the state for a block of cells. What they leave outside it means nothing.</summary>
    public void RunBlock(Margins margins, int first, int end, ReadOnlySpan<double> state, Span<double> output)
    {
        for (Tier tier = Tier.Time; tier <= Tier.State; tier++)
        {
            (List<Pass> passes, int[] extra, int width) = (plan.Passes(tier), tier == Tier.Time ? margins.Time : margins.State, plan.Layout.Width);
            for (int k = 0; k < passes.Count; k++)
                Run(passes[k], state, default, output, Math.Max(0, first - extra[k]) / width * width, Math.Min(cells, end + extra[k]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run(Pass pass, ReadOnlySpan<double> state, ReadOnlySpan<double> direction, Span<double> output, int first, int end)
    {
        if (pass is KernelPass loop)
        {
            loop.Kernel(
                ref MemoryMarshal.GetReference(state),
                ref MemoryMarshal.GetReference(direction),
                ref MemoryMarshal.GetReference(output),
                ref MemoryMarshal.GetReference(work.AsSpan()),
                loop.IsUniform ? 1 : end,
                loop.IsUniform ? 0 : first);
        }
        else
        {
            Couple((CouplingPass)pass, state, direction, first, end);
        }
    }

    private void Couple(CouplingPass pass, ReadOnlySpan<double> state, ReadOnlySpan<double> direction, int first, int end)
    {
        Slot from = pass.From;
        ReadOnlySpan<double> x = from.Bank == Bank.Work ? Memory(from) : (from.Bank == Bank.State ? state : direction).Slice(from.Offset, cells);
        if (from.IsUniform)
        {
            Array.Fill(spread ??= new double[cells], x[0]);
            x = spread;
        }

        if (pass.Coupling is null)
            Memory(pass.To)[0] = Spans.Sum(x);
        else
            pass.Coupling.Apply(x, Memory(pass.To), copies: plan.Layout.Copies, first: first, end: end);
    }

    private Span<double> Memory(Slot slot) => work.AsSpan(slot.Offset, slot.IsUniform ? 1 : cells);
}
