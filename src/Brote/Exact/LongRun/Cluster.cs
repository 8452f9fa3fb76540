using System.Runtime.CompilerServices;
using Brote.Errors;
using Brote.Numerics;

namespace Brote.Exact.LongRun;

/// <summary>States that all lead to one another, and the days that mass which enters them spends in each before it leaves for good.</summary>
/// <param name="Starts">Where each state's links start, and last where they end.</param>
/// <param name="Links">The states to which they lead.</param>
/// <param name="Rates">Their rates.</param>
/// <param name="Leaks">Each state's rate of leaving the cluster.</param>
internal sealed record Cluster(int[] Starts, int[] Links, double[] Rates, double[] Leaks)
{
    private const int SweepsOnTrial = 10, MostSweeps = 400;

    private Elimination? elimination;

    public int Count => Leaks.Length;

    /// <summary>True if it has done work that a later solution can use.</summary>
    public bool IsEliminated => elimination is not null;

    /// <summary>Turns the mass that enters each state into the days spent in it.</summary>
    /// <exception cref="NoAnswerException">It is too large.</exception>
    public void Solve(Wide[] mass, CancellationToken stop)
    {
        // A row of states is eliminated in one pass. Others, if the mass soon leaves them, are quicker to sweep.
        if (elimination is null && Links.Length > 2 * Count && Sweep([.. mass], stop) is { } days)
            days.CopyTo(mass, 0);
        else
            (elimination ??= new Elimination(this, stop)).Solve(mass);
    }

    /// <summary>Passes the mass on from state to state, until what is left in each is nothing beside what has been through it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Wide[]? Sweep(Wide[] mass, CancellationToken stop)
    {
        (var days, var waits, Wide[] rates, Wide entered, Wide trifle) = (new Wide[Count], new Wide[Count], Array.ConvertAll(Rates, Wide.Of), Wide.Sum(mass), Wide.Of(1e-15));
        for (int state = 0; state < Count; state++)
            waits[state] = Wide.Of(1) / Wide.Of(Leaks[state] + Spans.Sum(Rates.AsSpan(Starts[state]..Starts[state + 1])));

        for (int sweep = 0; sweep < MostSweeps && (sweep != SweepsOnTrial || (Wide.Sum(mass) / entered).Value < 0.25); sweep++)
        {
            stop.ThrowIfCancellationRequested();
            bool isDone = true;
            for (int k = 0; k < Count; k++)
            {
                int state = sweep % 2 == 0 ? k : Count - 1 - k;
                Wide stay = mass[state] * waits[state];
                (days[state], mass[state]) = (days[state] + stay, default);
                isDone = isDone && (stay.IsZero || (stay / (days[state] * trifle)).Value < 1);
                for (int link = Starts[state]; link < Starts[state + 1]; link++)
                    mass[Links[link]] += stay * rates[link];
            }

            if (isDone)
                return days;
        }

        return null;
    }
}
