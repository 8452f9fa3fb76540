using Brote.Errors;
using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Kernels;

/// <summary>The exact derivatives of some terms by some variables, as a matrix over all cells.</summary>
/// <remarks>
/// Rows run over the terms and then the cells, and columns over the variables and then the cells. Each sum across cells
/// is an intermediate of the matrix, so it has as many entries as the model has links.
/// </remarks>
internal sealed class Jacobian
{
    private readonly int cells, rows, variables;
    private readonly List<Term> couplings;

    // For each root, and then each coupling's operand: its slope by each variable, or past those each coupling, within the cell.
    private readonly List<(int Source, Term Slope)>[] slopes;

    public Jacobian(IReadOnlyList<Term> roots, IReadOnlyList<Term> by, int cells)
    {
        (this.cells, rows, variables) = (cells, roots.Count, by.Count);
        couplings = Walk.InOrder(roots).FindAll(term => term.Op is Op.Couple or Op.Total && term.Variables().Exists(by.Contains));
        Term[] targets = [.. roots, .. couplings.Select(coupling => coupling.Operands[0])];
        slopes = Array.ConvertAll(targets, _ => new List<(int, Term)>());
        foreach ((int source, Term variable) in by.Concat(couplings).Index())
        {
            foreach ((int target, Term slope) in Derivatives.Partial(targets, variable, withinCell: true).Index().Where(pair => !pair.Item.IsZero))
                slopes[target].Add((source, slope));
        }
    }

    /// <summary>True if the terms are linear in the state.</summary>
    public bool IsConstant => slopes.All(row => row.TrueForAll(entry => entry.Slope.Tier < Tier.State));

    /// <exception cref="NoAnswerException">A derivative is not finite.</exception>
    public ComposedMatrix At(Evaluator values)
    {
        // A coupling that has no effect here is left out, as present(N) has none while no one is infected.
        var numbers = new List<(int Source, double[] Slope)>?[slopes.Length];
        bool[] used = new bool[variables + couplings.Count];
        foreach (int target in Enumerable.Range(0, rows).Concat(Enumerable.Range(rows, couplings.Count).Reverse()).Where(target => target < rows || used[variables + target - rows]))
        {
            numbers[target] = slopes[target].ConvertAll(entry => (entry.Source, Slope: values.PerCell(entry.Slope))).FindAll(entry => entry.Slope.AsSpan().ContainsAnyExcept(0.0));
            numbers[target]!.ForEach(entry => used[entry.Source] = true);
        }

        var builder = new ComposedMatrix.Builder(variables * cells);
        int[] firstNode = [.. Enumerable.Range(0, used.Length).Select(source => source * cells)];
        void AddWithinCells(List<(int Source, double[] Slope)> entries)
        {
            for (int cell = 0; cell < cells; cell++)
            {
                foreach ((int source, double[] slope) in entries)
                    builder.Add(firstNode[source] + (source >= variables && couplings[source - variables].Op == Op.Total ? 0 : cell), slope[cell]);
                builder.EndLine();
            }
        }

        for (int k = 0; k < couplings.Count; k++)
        {
            if (numbers[rows + k] is not { } operand)
                continue;
            int first = builder.Node;
            AddWithinCells(operand);
            firstNode[variables + k] = builder.Node;
            AddAcrossCells(builder, couplings[k].Payload as Coupling, first);
        }

        for (int row = 0; row < rows; row++)
            AddWithinCells(numbers[row]!);
        return builder.IsFinite ? builder.Finish(rows * cells) : throw new NoAnswerException("a rate has no finite derivative there");
    }

    private void AddAcrossCells(ComposedMatrix.Builder builder, Coupling? coupling, int first)
    {
        for (int cell = 0; cell < (coupling is null ? 1 : cells); cell++)
        {
            foreach ((int other, double weight) in coupling?.Row(cell) ?? Enumerable.Range(0, cells).Select(each => (each, 1.0)))
                builder.Add(first + other, weight);
            builder.EndLine();
        }
    }
}
