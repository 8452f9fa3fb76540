using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Brote.Numerics;

/// <summary>A matrix kept as sums of products of sparse ones, since multiplied out it would be dense. One thread at a time may use it.</summary>
/// <remarks>
/// It is a list of sparse lines: first those of the intermediate values, then the rows. A line's entries refer to nodes,
/// which are the columns and then the intermediates before it.
/// </remarks>
internal sealed class ComposedMatrix
{
    private readonly int[] starts, nodes;
    private readonly double[] weights;
    private double[]? values;

    private ComposedMatrix(int columns, int intermediates, int[] starts, int[] nodes, double[] weights) =>
        (Columns, Intermediates, this.starts, this.nodes, this.weights) = (columns, intermediates, starts, nodes, weights);

    public int Columns { get; }

    public int Intermediates { get; }

    public int Rows => starts.Length - 1 - Intermediates;

    public int Entries => nodes.Length;

    /// <summary>The entries as links between nodes, with row i as node i. The matrix must be square.</summary>
    public IEnumerable<(int To, int From, double Weight)> Links
    {
        get
        {
            for (int line = 0; line < starts.Length - 1; line++)
            {
                for (int k = starts[line]; k < starts[line + 1]; k++)
                    yield return (line < Intermediates ? Columns + line : line - Intermediates, nodes[k], weights[k]);
            }
        }
    }

    /// <summary>True if no entry off the diagonal can be negative.</summary>
    public bool IsMetzler => Links.All(link => link.Weight >= 0 || link.To == link.From);

    /// <summary>y = A x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> x, Span<double> y)
    {
        double[] known = values ??= new double[Columns + Intermediates];
        x.CopyTo(known);
        for (int line = 0; line < starts.Length - 1; line++)
        {
            ReadOnlySpan<int> from = nodes.AsSpan(starts[line]..starts[line + 1]);
            ReadOnlySpan<double> by = weights.AsSpan(starts[line], from.Length);
            double sum = 0;
            for (int k = 0; k < from.Length; k++)
                sum += by[k] * known[from[k]];
            (line < Intermediates ? ref known[Columns + line] : ref y[line - Intermediates]) = sum;
        }
    }

    /// <summary>y = Aᵀ x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposed(ReadOnlySpan<double> x, Span<double> y)
    {
        double[] sums = values ??= new double[Columns + Intermediates];
        Array.Clear(sums);
        for (int line = starts.Length - 2; line >= 0; line--)
        {
            ReadOnlySpan<int> to = nodes.AsSpan(starts[line]..starts[line + 1]);
            ReadOnlySpan<double> by = weights.AsSpan(starts[line], to.Length);
            double value = line < Intermediates ? sums[Columns + line] : x[line - Intermediates];
            for (int k = 0; k < to.Length; k++)
                sums[to[k]] += by[k] * value;
        }

        sums.AsSpan(0, Columns).CopyTo(y);
    }

    public double[] Times(ReadOnlySpan<double> x)
    {
        double[] y = new double[Rows];
        Multiply(x, y);
        return y;
    }

    /// <summary>A bound on the size of the eigenvalues: the largest sum of a row, with every entry taken as positive.</summary>
    public double Norm() => new ComposedMatrix(Columns, Intermediates, starts, nodes, Array.ConvertAll(weights, Math.Abs)).Times(Spans.Filled(Columns, 1)).DefaultIfEmpty().Max();

    /// <summary>The square matrix of these rows and columns, in time proportional to what it uses.</summary>
    public ComposedMatrix Restrict(int[] kept)
    {
        List<int> used = [];
        Dictionary<int, int> renamed = new(kept.Length);
        for (int k = 0; k < kept.Length + used.Count; k++)
        {
            int line = k < kept.Length ? Intermediates + kept[k] : used[k - kept.Length] - Columns;
            foreach (int node in nodes.AsSpan(starts[line]..starts[line + 1]))
            {
                if (node >= Columns && renamed.TryAdd(node, 0))
                    used.Add(node);
            }
        }

        used.Sort();
        for (int k = 0; k < kept.Length + used.Count; k++)
            renamed[k < kept.Length ? kept[k] : used[k - kept.Length]] = k;

        var builder = new Builder(kept.Length);
        used.ForEach(node => CopyLine(node - Columns, builder, old => renamed.GetValueOrDefault(old, -1)));
        Array.ForEach(kept, row => CopyLine(Intermediates + row, builder, old => renamed.GetValueOrDefault(old, -1)));
        return builder.Finish(kept.Length);
    }

    /// <summary>The action on the vectors that add up to 0 over each set, in terms of all members but each set's first.</summary>
    public ComposedMatrix OnZeroSums(IReadOnlyList<int[]> sets)
    {
        int[] renamed = new int[Columns + Intermediates];
        int size = Columns - sets.Count, next = 0;
        for (int k = 0; k < sets.Count; k++)
            renamed[sets[k][0]] = size + k + 1;
        for (int node = 0; node < renamed.Length; node++)
            renamed[node] = node >= Columns ? node : renamed[node] > 0 ? renamed[node] - 1 : next++;

        var builder = new Builder(size);
        foreach (int[] set in sets)
        {
            Array.ForEach(set[1..], member => builder.Add(renamed[member], -1));
            builder.EndLine();
        }

        for (int line = 0; line < starts.Length - 1; line++)
        {
            if (line < Intermediates || renamed[line - Intermediates] < size)
                CopyLine(line, builder, node => renamed[node]);
        }

        return builder.Finish(size);
    }

    /// <summary>The part that passes through the intermediates, or the part that does not.</summary>
    public ComposedMatrix Part(bool indirect)
    {
        var builder = new Builder(Columns);
        for (int line = indirect ? 0 : Intermediates; line < starts.Length - 1; line++)
            CopyLine(line, builder, node => line < Intermediates || node >= Columns == indirect ? node : -1);
        return builder.Finish(Rows);
    }

    private void CopyLine(int line, Builder builder, Func<int, int> rename)
    {
        for (int k = starts[line]; k < starts[line + 1]; k++)
        {
            if (rename(nodes[k]) is >= 0 and int node)
                builder.Add(node, weights[k]);
        }

        builder.EndLine();
    }

    /// <summary>Takes the lines of the intermediates, and then those of the rows.</summary>
    public sealed class Builder(int columns)
    {
        private readonly List<int> starts = [0], nodes = [];
        private readonly List<double> weights = [];

        /// <summary>The node that the present line will be, if it is an intermediate.</summary>
        public int Node => columns + starts.Count - 1;

        public bool IsFinite => double.IsFinite(Spans.Sum(CollectionsMarshal.AsSpan(weights)));

        public void Add(int node, double weight)
        {
            if (weight != 0)
            {
                nodes.Add(node);
                weights.Add(weight);
            }
        }

        public void EndLine() => starts.Add(nodes.Count);

        public ComposedMatrix Finish(int rows) => new(columns, starts.Count - 1 - rows, [.. starts], [.. nodes], [.. weights]);
    }
}
