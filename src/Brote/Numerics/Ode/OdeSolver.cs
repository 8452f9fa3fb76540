namespace Brote.Numerics.Ode;

/// <summary>Adaptive integration, one step at a time, by whichever method suits the equations now.</summary>
/// <remarks>
/// A caller alternates <see cref="TryStep"/> and <see cref="Advance"/>. Between the two it may read the solution anywhere
/// in the step, and end the step early with <see cref="CutAt"/>. After changing <see cref="State"/> or the equations it
/// calls <see cref="Restart"/>.
/// </remarks>
internal sealed class OdeSolver(IOdeSystem system, double horizon, Stepper? chosen = null)
{
    private readonly StiffnessWatch watch = new(system);
    private readonly Stepper explicitMethod = chosen ?? new DormandPrince(system);
    private Rosenbrock? implicitMethod;
    private ArraySegment<double> start = Simd.Allocate(system.Length), end = Simd.Allocate(system.Length);
    private ArraySegment<double> slope = Simd.Allocate(system.Length), endSlope = Simd.Allocate(system.Length);
    private double proposal, step, endPiece;
    private int denseFrom;

    public double Time { get; set; }

    /// <summary>The time at which the pending step ends.</summary>
    public double EndTime { get; private set; }

    public Span<double> State => start.AsSpan(0, system.Dimension);

    /// <summary>The derivative at <see cref="Time"/>.</summary>
    public ReadOnlySpan<double> Slope => slope;

    /// <summary>The state and the integrals at the end of the pending step.</summary>
    public Span<double> End => end;

    /// <summary>The derivative at the end of the pending step, as it was before any cut.</summary>
    public ReadOnlySpan<double> EndSlope => endSlope;

    /// <summary>The length that the next step will try, unless it is told to stop sooner.</summary>
    public double Proposal => proposal;

    public int Steps { get; private set; }

    public int ImplicitSteps { get; private set; }

    private Stepper Method => watch.IsStiff ? implicitMethod ??= new Rosenbrock(system) : explicitMethod;

    public void Restart()
    {
        system.Derivative(Time, State, slope);
        explicitMethod.StartPiece = system.Piece;
        if (proposal > 0)
            return;

        // A first step that changes no component by more than a hundredth; rejections soon mend a poor guess.
        double pace = Spans.WorstError(slope.AsSpan(0, system.Dimension), start, start, system.AbsoluteTolerance, system.RelativeTolerance);
        proposal = Math.Clamp(double.IsNaN(pace) ? 0 : 0.01 / (pace * system.RelativeTolerance), 1e-4, 1);
    }

    /// <summary>Finds a step that meets the tolerances and ends no later than <paramref name="stop"/>. False if even the shortest does not.</summary>
    public bool TryStep(double stop)
    {
        Stepper method = Method;
        for (bool retrying = false; ; retrying = true)
        {
            bool reaches = proposal >= stop - Time;
            EndTime = reaches ? stop : Time + proposal;
            step = EndTime - Time;
            if (step <= 0)
                return false;

            double error = method.Attempt(Time, step, start, slope, end);
            double factor = Math.Clamp(double.IsNaN(error) ? 0 : 0.85 * Math.Pow(error, -1.0 / method.Order), 0.2, retrying ? 1 : 6);
            if (error <= 1)
            {
                // A step cut short by a stop says nothing against the longer one.
                proposal = reaches && factor >= 1 ? Math.Max(proposal, step * factor) : step * factor;
                denseFrom = int.MaxValue;
                if (method.KnownEndSlope.IsEmpty)
                    system.Derivative(EndTime, end, endSlope);
                method.KnownEndSlope.CopyTo(endSlope);
                endPiece = system.Piece;
                return true;
            }

            proposal = Math.Min(step, proposal) * factor;
        }
    }

    /// <summary>Drops the pending step; the next will be half as long.</summary>
    public void Reject() => proposal = Math.Min(step, proposal) / 2;

    /// <summary>The solution within the pending step, for the components from <paramref name="first"/> on.</summary>
    public void Interpolate(double time, int first, Span<double> values)
    {
        if (time == EndTime)
        {
            end.AsSpan(first, values.Length).CopyTo(values);
            return;
        }

        if (first < denseFrom)
            Method.PrepareDense(Time, step, start, slope, end, endSlope, denseFrom = first < system.Dimension ? 0 : system.Dimension);
        Method.Interpolate((time - Time) / step, start, first, values);
    }

    /// <summary>Ends the pending step at an earlier time. The caller restarts after advancing.</summary>
    public void CutAt(double time)
    {
        Interpolate(time, 0, end);
        EndTime = time;
    }

    /// <summary>Moves to the end of the pending step.</summary>
    public void Advance()
    {
        (start, end, slope, endSlope, Time) = (end, start, endSlope, slope, EndTime);
        start.AsSpan(system.Dimension).Clear();
        explicitMethod.StartPiece = endPiece;
        Steps++;
        ImplicitSteps += watch.IsStiff ? 1 : 0;
    }

    /// <summary>Lets the solver reconsider its method. Call it after each step, once the slope is up to date.</summary>
    public void Review()
    {
        if (!explicitMethod.HandlesStiffness)
            watch.Observe(Time, step, horizon - Time, State, slope);
    }
}
