namespace Brote.Numerics;

/// <summary>Which entries of a vector a square matrix lets affect which.</summary>
internal sealed class Digraph
{
    private readonly int size;

    // Row i lists the nodes that feed node i.
    private readonly SparseMatrix feeders;

    public Digraph(ComposedMatrix matrix)
    {
        (int[] to, int[] from, int k) = (new int[matrix.Entries], new int[matrix.Entries], 0);
        foreach ((int target, int source, _) in matrix.Links)
            (to[k], from[k++]) = (target, source);
        (size, feeders) = (matrix.Rows, SparseMatrix.FromEntries(matrix.Columns + matrix.Intermediates, to, from, Spans.Filled(k, 1)));
    }

    /// <summary>Marks the seeds and all that they lead to or, <paramref name="backwards"/>, all that leads to them.</summary>
    public bool[] Reach(IEnumerable<int> seeds, bool backwards = false)
    {
        SparseMatrix next = backwards ? feeders : feeders.Transposed;
        bool[] reached = new bool[next.Size];
        for (Stack<int> pending = new(seeds); pending.TryPop(out int node);)
        {
            foreach (int other in reached[node] ? [] : next.Columns(node))
                pending.Push(other);
            reached[node] = true;
        }

        return reached[..size];
    }

    /// <summary>The strongly connected components, by Kosaraju's two searches. The matrix is triangular in these blocks.</summary>
    public List<int[]> Blocks()
    {
        List<int[]> blocks = [];
        bool[] taken = new bool[feeders.Size];
        (List<int> members, Stack<int> pending) = ([], []);
        foreach (int root in LatestFinishedFirst())
        {
            for (pending.Push(root); pending.TryPop(out int node);)
            {
                if (taken[node])
                    continue;
                taken[node] = true;
                if (node < size)
                    members.Add(node);
                foreach (int other in feeders.Transposed.Columns(node))
                    pending.Push(other);
            }

            members.Sort();
            if (members.Count > 0)
                blocks.Add([.. members]);
            members.Clear();
        }

        return blocks;
    }

    private Stack<int> LatestFinishedFirst()
    {
        (Stack<int> finished, Stack<int> path) = ([], []);

        // One more than the number of a node's feeders that have been tried; 0 for a node not yet met.
        int[] tried = new int[feeders.Size];
        for (int root = 0; root < tried.Length; root++)
        {
            if (tried[root] > 0)
                continue;
            tried[root] = 1;
            for (path.Push(root); path.TryPeek(out int node);)
            {
                if (tried[node] > feeders.Columns(node).Length)
                {
                    finished.Push(path.Pop());
                }
                else if (feeders.Columns(node)[tried[node]++ - 1] is var other && tried[other] == 0)
                {
                    tried[other] = 1;
                    path.Push(other);
                }
            }
        }

        return finished;
    }
}
