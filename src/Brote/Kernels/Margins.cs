using Brote.Expressions;

namespace Brote.Kernels;

/// <summary>How far beyond a block of cells each pass of a plan must run, so that its results within the block are right.</summary>
/// <param name="Time">In cells, for each pass of the time's tier.</param>
/// <param name="State">The same for the state's.</param>
/// <param name="Reach">How far beyond the block the state may be read.</param>
internal sealed record Margins(int[] Time, int[] State, int Reach)
{
    /// <summary>Null if the plan takes a total or spreads one number over the cells, as those passes run over them all.</summary>
    public static Margins? Of(ProgramPlan plan)
    {
        List<Pass> passes = [.. plan.Passes(Tier.Time), .. plan.Passes(Tier.State)];
        (int[] margins, int times, Dictionary<Slot, int> read) = (new int[passes.Count], plan.Passes(Tier.Time).Count, []);

        // Backwards. Any later pass may read what a loop writes; what a coupling writes is read by later loops, and by the couplings that name it.
        (int widest, int ofLoops) = (0, 0);
        for (int k = passes.Count - 1; k >= 0; k--)
        {
            switch (passes[k])
            {
                case CouplingPass { Coupling: { } coupling, From.IsUniform: false } pass:
                    margins[k] = Math.Max(ofLoops, read.GetValueOrDefault(pass.To));
                    read[pass.From] = Math.Max(read.GetValueOrDefault(pass.From), margins[k] + coupling.Reach * plan.Layout.Copies);
                    widest = Math.Max(widest, read[pass.From]);
                    break;
                case CouplingPass:
                    return null;
                default:
                    margins[k] = ofLoops = widest;
                    break;
            }
        }

        return new Margins(margins[..times], margins[times..], widest);
    }
}
