namespace Brote.Spatial;

/// <summary>An order in which to eliminate the nodes of a mesh: nested dissection (George, 1973), by straight cuts.</summary>
/// <remarks>Each half comes before the nodes that part the two. On a large mesh the factors are smaller than by minimum degree, and far quicker to make.</remarks>
internal sealed class Dissection
{
    private const int Leaf = 8;

    /// <summary>Those across the rows of the lattice, where a cut has the fewest nodes.</summary>
    private static readonly (double Sin, double Cos)[] Directions = [.. Enumerable.Range(0, 3).Select(k => double.SinCosPi(0.5 + k / 3.0))];

    private readonly Mesh mesh;
    private readonly double[] keys;
    private readonly int[] marks;
    private int mark;

    private Dissection(Mesh mesh) => (this.mesh, keys, marks) = (mesh, new double[mesh.Count], new int[mesh.Count]);

    public static int[] Order(Mesh mesh)
    {
        int[] nodes = [.. Enumerable.Range(0, mesh.Count)];
        if (mesh.Y is not null)
            new Dissection(mesh).Divide(nodes);
        return nodes;
    }

    private void Divide(Span<int> nodes)
    {
        if (nodes.Length <= Leaf)
            return;

        Span<double> along = keys.AsSpan(0, nodes.Length);
        ((double Sin, double Cos) widest, double most) = (Directions[0], 0);
        foreach ((double Sin, double Cos) direction in Directions)
        {
            if (Project(nodes, direction, along) is var spread && spread > most)
                (widest, most) = (direction, spread);
        }

        Project(nodes, widest, along);
        along.Sort(nodes);
        (int half, int end) = (nodes.Length / 2, nodes.Length);
        mark++;
        foreach (int node in nodes[..half])
            marks[node] = mark;
        for (int k = end - 1; k >= half; k--)
        {
            if (IsBesideMark(nodes[k]) && --end > k)
                (nodes[k], nodes[end]) = (nodes[end], nodes[k]);
        }

        Divide(nodes[..half]);
        Divide(nodes[half..end]);
    }

    /// <returns>The variance of the places along the direction, times their number.</returns>
    private double Project(ReadOnlySpan<int> nodes, (double Sin, double Cos) direction, Span<double> along)
    {
        (double sum, double squares, double[] x, double[] y) = (0, 0, mesh.X, mesh.Y!);
        for (int k = 0; k < nodes.Length; k++)
        {
            // A slight tilt takes a row of the lattice from one end, whatever the rounding.
            along[k] = (direction.Cos + 1e-4 * direction.Sin) * (x[nodes[k]] - x[nodes[0]]) + (direction.Sin - 1e-4 * direction.Cos) * (y[nodes[k]] - y[nodes[0]]);
            (sum, squares) = (sum + along[k], squares + along[k] * along[k]);
        }

        return squares - sum * sum / nodes.Length;
    }

    private bool IsBesideMark(int node)
    {
        foreach (int other in mesh.Exchange.Columns(node))
        {
            if (marks[other] == mark)
                return true;
        }

        return false;
    }
}
