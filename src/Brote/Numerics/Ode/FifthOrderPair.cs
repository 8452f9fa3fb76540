namespace Brote.Numerics.Ode;

/// <summary>Dormand and Prince's explicit pair of order 5, for runs that must stop so often that the pair of order 8 would be wasted.</summary>
internal sealed class FifthOrderPair(IOdeSystem system) : HermiteStepper(system, Scratch + 1)
{
    private const int Last = FirstOwnRow + 6, Scratch = Last + 1;

    private static readonly double[] Nodes = [0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1];
    private static readonly double[] Errors = [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40];

    private static readonly double[][] Stages =
    [
        [],
        [0.2],
        [3.0 / 40, 9.0 / 40],
        [44.0 / 45, -56.0 / 15, 32.0 / 9],
        [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
        [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
        [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84],
    ];

    public override int Order => 5;

    protected override double Advance(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, Span<double> end)
    {
        slope.CopyTo(Row(FirstOwnRow));
        for (int stage = 1; stage < Stages.Length; stage++)
        {
            bool isLast = stage == Stages.Length - 1;
            Spans.Combine(isLast ? end : end[..System.Dimension], start, step, Stages[stage], Rows(FirstOwnRow), Stride);
            System.Derivative(time + Nodes[stage] * step, end, isLast ? EndSlope : Row(FirstOwnRow + stage));
        }

        EndSlope.CopyTo(Row(Last));
        Spans.Combine(Row(Scratch), [], step, Errors, Rows(FirstOwnRow), Stride);
        return Measure(Row(Scratch), start, end);
    }
}
