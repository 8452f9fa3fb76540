namespace Brote.Numerics.Ode;

/// <summary>Decides, every few steps, whether the explicit or the implicit method should go on.</summary>
/// <remarks>
/// It estimates the Jacobian's spectral radius ρ by power iteration on differences of f. The explicit pair is stable up
/// to hρ ≈ 6, and loses accuracy from about 2, so steps of that size are set by stiffness. An implicit step costs
/// several explicit ones, so it pays only while hρ is well past that. Each return doubles the wait before the next try.
/// </remarks>
internal sealed class StiffnessWatch(IOdeSystem system)
{
    private const double LimitedByStiffness = 1.5, WorthBeingImplicit = 10;
    private const int Iterations = 6, StepsBetweenLooks = 25, FewStepsLeft = 300;

    private double[]? direction, shifted, derivative;
    private int steps, patience = StepsBetweenLooks;
    private double covered;

    public bool IsStiff { get; private set; }

    public void Observe(double time, double step, double timeLeft, ReadOnlySpan<double> state, ReadOnlySpan<double> slope)
    {
        covered += step;
        if (++steps < (IsStiff ? 2 * StepsBetweenLooks : patience))
            return;

        double meanStep = covered / steps;
        (steps, covered) = (0, 0);
        if (!IsStiff)
            IsStiff = timeLeft > FewStepsLeft * meanStep && meanStep * SpectralRadius(time, state, slope) > LimitedByStiffness;
        else if (Math.Max(step, meanStep) * SpectralRadius(time, state, slope) < WorthBeingImplicit)
            (IsStiff, patience) = (false, Math.Min(2 * patience, 1 << 20));
    }

    private double SpectralRadius(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> slope)
    {
        int n = system.Dimension;
        (direction, shifted, derivative) = (direction ?? new double[n], shifted ?? new double[n], derivative ?? new double[system.Length]);
        for (int i = 0; i < n; i++)
            direction[i] = (i + 1) * 0.6180339887498949 % 1 - 0.5;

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
