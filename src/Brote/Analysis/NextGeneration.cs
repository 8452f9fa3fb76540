using Brote.Errors;
using Brote.Numerics;

namespace Brote.Analysis;

/// <summary>The next-generation matrix K = F V⁻¹, as an operator, and its spectral radius R0.</summary>
/// <remarks>R0 is the largest among those of the blocks of types that can all infect each other.</remarks>
internal sealed class NextGeneration
{
    /// <summary>Reproduction numbers that differ by less than this share are the same.</summary>
    public const double Rounding = 1e-12;

    private readonly CancellationToken stop;

    /// <exception cref="NoAnswerException">V is singular, or an eigenvalue did not converge.</exception>
    public NextGeneration(Invasion invasion, CancellationToken stop)
    {
        (Invasion, this.stop) = (invasion, stop);
        invasion.CheckTransitions();
        foreach (int[] types in invasion.Chains.Blocks())
        {
            if (invasion.Infections.Restrict(types) is { Entries: > 0 } infections)
                Blocks.Add(new Block(types, infections, new Resolvent(invasion.Transitions.Restrict(types), 0), stop));
        }

        R0 = Blocks.Select(block => block.R0).DefaultIfEmpty().Max();
    }

    public Invasion Invasion { get; }

    public List<Block> Blocks { get; } = [];

    public double R0 { get; }

    /// <summary>The blocks in which the infection can grow.</summary>
    public IEnumerable<Block> Supercritical => Blocks.Where(block => block.R0 > 1 + Rounding);

    /// <summary>K, written out.</summary>
    public double[,] Matrix() => SmallMatrix.Of(Operator(Invasion.Infections, new Resolvent(Invasion.Transitions, 0)), Invasion.Infections.Rows);

    /// <summary>The share by which new infections of hosts must fall to bring R0 to 1.</summary>
    /// <exception cref="NoAnswerException">No share will do.</exception>
    public double HerdImmunityThreshold()
    {
        FrozenModel frozen = Invasion.Frozen;
        double left = 1;
        foreach (Block block in Supercritical)
        {
            bool[] isHost = Array.ConvertAll(block.Types, type => frozen.Model.Structure.IsHost(frozen.Infected[type / frozen.Cells]));
            double Excess(double logShare) => Math.Log(block.LeftEigenpair(Array.ConvertAll(isHost, host => host ? Math.Exp(logShare) : 1), stop).Value);

            // With hosts alone it is 1/R0, and where they take turns with vectors 1/R0². Both routes at once lie between, or beyond.
            double once = -Math.Log(block.R0), lowest = 2 * once - 25;
            left = Math.Min(left, Math.Exp(
                !isHost.Contains(false) ? once
                : Math.Abs(Excess(2 * once)) < Rounding ? 2 * once
                : Excess(lowest) < 0 ? Roots.Between(Excess, lowest, 0, 1e-11)
                : throw new NoAnswerException("the vectors keep the infection going by themselves, however many hosts are immune")));
        }

        return 1 - left;
    }

    private static LinearMap Operator(ComposedMatrix infections, Resolvent days) => (x, y) =>
    {
        x.CopyTo(y);
        days.Solve(y);
        infections.Multiply(y, y);
    };

    /// <summary>Types that can all give rise to each other.</summary>
    public sealed class Block
    {
        private readonly ComposedMatrix infections;
        private readonly Resolvent days;

        public Block(int[] types, ComposedMatrix infections, Resolvent days, CancellationToken stop)
        {
            (Types, this.infections, this.days) = (types, infections, days);
            (R0, Left) = LeftEigenpair(Spans.Filled(types.Length, 1), stop);
        }

        public int[] Types { get; }

        public double R0 { get; }

        /// <summary>What one case of each type is worth in later cases.</summary>
        public double[] Left { get; }

        /// <summary>The new cases of each type in a late generation, and the days spent as each type by those cases.</summary>
        public (double[] Cases, double[] Days) Right(double[] guess, CancellationToken stop)
        {
            double[] cases = Arnoldi.Perron(Operator(infections, days), guess, stop).Vector, spent = [.. cases];
            days.Solve(spent);
            return (cases, spent);
        }

        /// <summary>Of K with its rows scaled. The left eigenvector is flat where places are alike but for their size, so it is the quicker found.</summary>
        public (double Value, double[] Vector) LeftEigenpair(double[] rowScales, CancellationToken stop) => Arnoldi.Perron(
            (x, y) =>
            {
                Spans.Multiply(y, x, rowScales);
                infections.MultiplyTransposed(y, y);
                days.Solve(y, transposed: true);
            },
            Spans.Filled(Types.Length, 1), stop);
    }
}
