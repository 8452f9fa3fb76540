using static Brote.Numerics.Ode.DormandPrinceTableau;

namespace Brote.Numerics.Ode;

/// <summary>The explicit Runge-Kutta pair of order 8, with dense output of order 7.</summary>
internal sealed class DormandPrince(IOdeSystem system) : Stepper(system, Scratch + 1)
{
    // The rows of the work area: 16 stages, 7 coefficients of the polynomial, and one to spare.
    private const int End = 12, Polynomial = 16, Scratch = 23;

    private bool hasDenseStages;

    public override int Order => 8;

    public override double Attempt(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, Span<double> end)
    {
        hasDenseStages = false;
        slope.CopyTo(Row(0));
        bool isSmooth = true;
        for (int stage = 1; stage < End; stage++)
        {
            Evaluate(stage, time, step, start);
            isSmooth &= System.Piece == StartPiece;
        }

        Spans.Combine(end, start, step, Stages[End], Rows(0), Stride);

        Span<double> error = Row(Scratch)[..System.AbsoluteTolerance.Length];
        Spans.Combine(error, [], step, FifthOrderError, Rows(0), Stride);
        double fifth = Measure(error, start, end);
        Spans.Combine(error, [], step, ThirdOrderError, Rows(0), Stride);
        double third = Measure(error, start, end);

        // The usual estimate extrapolates the two to order 8, which across a corner can be wrong a million times over.
        return !isSmooth ? 10 * Math.Max(fifth, third) : fifth == 0 ? 0 : fifth * (fifth / double.Hypot(fifth, 0.1 * third));
    }

    public override void PrepareDense(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, ReadOnlySpan<double> end, ReadOnlySpan<double> endSlope, int first)
    {
        if (!hasDenseStages)
        {
            endSlope.CopyTo(Row(End));
            for (int stage = End + 1; stage < Polynomial; stage++)
                Evaluate(stage, time, step, start);
            hasDenseStages = true;
        }

        // The first three coefficients match the values and slopes at the two ends.
        Span<double> change = Row(Polynomial)[first..], early = Row(Polynomial + 1)[first..], late = Row(Polynomial + 2)[first..];
        Spans.Combine(change, [], step, Stages[End], Rows(0, first), Stride);
        Spans.Combine(early, [], step, [1], Rows(0, first), Stride);
        Spans.AddScaled(early, -1, change);
        Spans.Combine(late, change, -step, [1], Rows(End, first), Stride);
        Spans.AddScaled(late, -1, early);
        for (int k = 0; k < Dense.Length; k++)
            Spans.Combine(Row(Polynomial + 3 + k)[first..], [], step, Dense[k], Rows(0, first), Stride);
    }

    public override void Interpolate(double share, ReadOnlySpan<double> start, int first, Span<double> values)
    {
        double both = share * (1 - share);
        ReadOnlySpan<double> weights = [share, both, share * both, both * both, share * both * both, both * both * both, share * both * both * both];
        Spans.Combine(values, start[first..], 1, weights, Rows(Polynomial, first), Stride);
    }

    private void Evaluate(int stage, double time, double step, ReadOnlySpan<double> start)
    {
        Span<double> state = Row(Scratch)[..System.Dimension];
        Spans.Combine(state, start, step, Stages[stage], Rows(0), Stride);
        System.Derivative(time + Nodes[stage] * step, state, Row(stage));
    }
}
