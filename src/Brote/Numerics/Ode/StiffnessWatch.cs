namespace Brote.Numerics.Ode;

/// <summary>Decides, every few steps, whether the explicit or the implicit method should go on.</summary>
/// <remarks>
/// It estimates the Jacobian's spectral radius ρ by power iteration on differences of f. The explicit pair is stable up
/// to hρ ≈ 6, and loses accuracy from about 2, so steps of that size are set by stiffness. An implicit step costs
/// several explicit ones, so it pays only while hρ is well past that, which needs a solution that changes far more slowly
/// than ρ. A try is short, and each return to the explicit pair doubles the wait before the next.
/// </remarks>
internal sealed class StiffnessWatch(IOdeSystem system)
{
    private const double TouchedByStiffness = 1, LimitedByStiffness = 2.5, WorthBeingImplicit = 10, SureToPay = 300;
    private const int Iterations = 6, StepsInATry = 8, StepsBetweenLooks = 25, FewStepsLeft = 300;

    private double[]? shifted, derivative;
    private int steps, wait = StepsBetweenLooks, patience = StepsBetweenLooks;
    private double covered;

    public bool IsStiff { get; private set; }

    public void Observe(double time, double step, double timeLeft, ReadOnlySpan<double> state, ReadOnlySpan<double> slope)
    {
        covered += step;
        if (++steps < wait)
            return;

        double meanStep = covered / steps;
        (steps, covered) = (0, 0);
        if (IsStiff)
        {
            IsStiff = Math.Max(step, meanStep) * SpectralRadius(time, state, slope) >= WorthBeingImplicit;
            wait = IsStiff ? StepsBetweenLooks : patience = Math.Min(2 * patience, 1 << 20);
        }
        else if (timeLeft > FewStepsLeft * meanStep)
        {
            double radius = SpectralRadius(time, state, slope), now = meanStep * radius;
            IsStiff = now > TouchedByStiffness && ImplicitStep(state, slope) * radius > (now > LimitedByStiffness ? WorthBeingImplicit : SureToPay);
            wait = IsStiff ? StepsInATry : patience;
        }
    }

    /// <summary>A hopeful guess at the step of a method of order 5, from the fastest relative change in the solution.</summary>
    private double ImplicitStep(ReadOnlySpan<double> state, ReadOnlySpan<double> slope)
    {
        double relative = system.RelativeTolerance;
        return 4 * Math.Pow(relative, 0.2) / (relative * Spans.WorstError(slope[..state.Length], state, state, system.AbsoluteTolerance, relative));
    }

    private double SpectralRadius(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> slope)
    {
        int n = system.Dimension;
        (shifted, derivative) = (shifted ?? new double[n], derivative ?? new double[system.Length]);
        double[] direction = Array.ConvertAll(Spans.Irregular(n), number => number - 1);

        // Shifts are relative to each component. The first iterations only turn the direction; two are averaged
        // because a complex or opposite pair of eigenvalues makes the growth alternate.
        ReadOnlySpan<double> floor = system.AbsoluteTolerance;
        double growth = 0, before = 0;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            for (int i = 0; i < n; i++)
                shifted[i] = state[i] + direction[i] * (floor[i] + 1e-7 * Math.Abs(state[i]));
            system.Derivative(time, shifted, derivative);
            (before, growth) = (growth, 0);
            for (int i = 0; i < n; i++)
                growth = Math.Max(growth, Math.Abs(direction[i] = (derivative[i] - slope[i]) / (floor[i] + 1e-7 * Math.Abs(state[i]))));
            if (!(growth > 0 && double.IsFinite(growth)))
                return 0;
            Spans.Scale(direction, 1 / growth);
        }

        return Math.Sqrt(growth * before);
    }
}
