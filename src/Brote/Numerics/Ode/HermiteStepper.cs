namespace Brote.Numerics.Ode;

/// <summary>A method that finds the derivative at the end of its step, and joins the two ends by a cubic.</summary>
internal abstract class HermiteStepper(IOdeSystem system, int rows) : Stepper(system, rows)
{
    // The first rows are the derivatives at the two ends, and the solution at the end.
    protected const int FirstOwnRow = 3;

    private double length;

    public sealed override ReadOnlySpan<double> KnownEndSlope => EndSlope;

    protected Span<double> EndSlope => Row(1);

    public sealed override double Attempt(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, Span<double> end) => Advance(time, length = step, start, slope, end);

    public sealed override void PrepareDense(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, ReadOnlySpan<double> end, ReadOnlySpan<double> endSlope, int first)
    {
        slope[first..].CopyTo(Row(0)[first..]);
        end[first..].CopyTo(Row(2)[first..]);
        Spans.AddScaled(Row(2)[first..], -1, start[first..]);
    }

    public sealed override void Interpolate(double share, ReadOnlySpan<double> start, int first, Span<double> values) =>
        Spans.Combine(values, start[first..], 1, [length * share * (1 - share) * (1 - share), -length * share * share * (1 - share), share * share * (3 - 2 * share)], Rows(0, first), Stride);

    /// <summary>Does the work of <see cref="Attempt"/>, and fills in <see cref="EndSlope"/> with its last evaluation.</summary>
    protected abstract double Advance(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, Span<double> end);
}
