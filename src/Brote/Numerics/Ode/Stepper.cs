namespace Brote.Numerics.Ode;

/// <summary>A one-step method with an error estimate and a polynomial through each step.</summary>
internal abstract class Stepper(IOdeSystem system, int rows)
{
    private readonly ArraySegment<double> work = Simd.Allocate(checked(rows * Simd.RoundUp(system.Length, Simd.MostLanes)));

    /// <summary>The power of the step to which the error estimate is proportional.</summary>
    public abstract int Order { get; }

    /// <summary>True if it need never give way to the implicit method.</summary>
    public virtual bool HandlesStiffness => false;

    /// <summary>The piece of the equations in which the step starts.</summary>
    public double StartPiece { get; set; }

    /// <summary>The derivative at the end of the last step, if the step needed it. Otherwise it is empty.</summary>
    public virtual ReadOnlySpan<double> KnownEndSlope => [];

    protected IOdeSystem System { get; } = system;

    protected int Stride { get; } = Simd.RoundUp(system.Length, Simd.MostLanes);

    /// <summary>Takes a step from <paramref name="start"/>, where the derivative is <paramref name="slope"/>.</summary>
    /// <returns>The error as a multiple of the tolerance. Anything but a number up to 1 rejects the step.</returns>
    public abstract double Attempt(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, Span<double> end);

    /// <summary>Makes the polynomial of the last step, for the components from <paramref name="first"/> on.</summary>
    public abstract void PrepareDense(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, ReadOnlySpan<double> end, ReadOnlySpan<double> endSlope, int first);

    /// <summary>The solution at a share of the last step, for the components from <paramref name="first"/> on.</summary>
    public abstract void Interpolate(double share, ReadOnlySpan<double> start, int first, Span<double> values);

    protected Span<double> Row(int row) => work.AsSpan(row * Stride, System.Length);

    /// <summary>The rows from <paramref name="row"/> on, starting at a component.</summary>
    protected Span<double> Rows(int row, int first = 0) => work.AsSpan(row * Stride + first);

    protected double Measure(ReadOnlySpan<double> error, ReadOnlySpan<double> start, ReadOnlySpan<double> end) =>
        Spans.WorstError(error[..System.AbsoluteTolerance.Length], start, end, System.AbsoluteTolerance, System.RelativeTolerance);
}
