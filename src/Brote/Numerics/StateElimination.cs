using Brote.Errors;

namespace Brote.Numerics;

/// <summary>Takes the states of a continuous-time Markov chain out one by one, passing each one's ways in on to its ways out.</summary>
/// <remarks>
/// This is Gaussian elimination as Grassmann, Taksar and Heyman arranged it: nothing is ever subtracted, so every result is
/// right to a few roundings however rare the chain's slowest moves are.
/// </remarks>
internal sealed class StateElimination
{
    private const long MostWork = 400_000_000;

    private readonly Dictionary<int, double>[] onward, inward;
    private readonly List<(int State, double Leaving)> order = [];

    /// <exception cref="NoAnswerException">The chain is too densely linked.</exception>
    public StateElimination(int states, IEnumerable<(int From, int To, double Rate)> moves, CancellationToken stop)
    {
        (onward, inward) = (new Dictionary<int, double>[states], new Dictionary<int, double>[states]);
        for (int state = 0; state < states; state++)
            (onward[state], inward[state]) = ([], []);
        foreach ((int from, int to, double rate) in moves)
            Link(from, to, rate);

        // The state that makes the fewest new links goes next.
        long Cost(int state) => (long)onward[state].Count * inward[state].Count;
        var pending = new PriorityQueue<int, long>(Enumerable.Range(0, states).Select(state => (state, Cost(state))));
        for (long work = 0; pending.TryDequeue(out int state, out long cost);)
        {
            stop.ThrowIfCancellationRequested();
            if (Cost(state) > cost)
                pending.Enqueue(state, Cost(state));
            else if ((work += cost) > MostWork)
                throw new NoAnswerException("its states are too many and too densely linked to eliminate");
            else if (onward[state].Count > 0)
                Eliminate(state);
        }
    }

    /// <summary>Where mass that starts like this ends up, after endless time.</summary>
    public double[] Limit(ReadOnlySpan<double> start)
    {
        double[] mass = start.ToArray();
        foreach ((int state, double leaving) in order)
        {
            foreach ((int to, double rate) in onward[state])
                mass[to] += mass[state] * (rate / leaving);
            mass[state] = 0;
        }

        // What is left is one state of each closed class, from which the others' shares follow.
        (double[] shares, double[] sums, int[] classOf) = (Spans.Filled(mass.Length, 1), Spans.Filled(mass.Length, 1), [.. Enumerable.Range(0, mass.Length)]);
        foreach ((int state, double leaving) in Enumerable.Reverse(order))
        {
            shares[state] = inward[state].Sum(link => shares[link.Key] * link.Value) / leaving;
            classOf[state] = classOf[inward[state].Keys.FirstOrDefault(from => shares[from] > 0, state)];
            sums[classOf[state]] += shares[state];
        }

        return [.. shares.Select((share, state) => mass[classOf[state]] * (share / sums[classOf[state]]))];
    }

    private void Link(int from, int to, double rate)
    {
        if (from != to && rate > 0)
            inward[to][from] = onward[from][to] = onward[from].GetValueOrDefault(to) + rate;
    }

    private void Eliminate(int state)
    {
        double leaving = onward[state].Values.Sum();
        order.Add((state, leaving));
        foreach (int to in onward[state].Keys)
            inward[to].Remove(state);
        foreach ((int from, double arriving) in inward[state])
        {
            onward[from].Remove(state);
            foreach ((int to, double rate) in onward[state])
                Link(from, to, arriving * (rate / leaving));
        }
    }
}
