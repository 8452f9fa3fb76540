namespace Brote.Numerics.Ode;

/// <summary>Differential equations y′ = f(t, y), with integrals of the solution carried along.</summary>
/// <remarks>A vector holds the state and then the integrals. Nothing depends on an integral, and each restarts from 0 at every step.</remarks>
internal interface IOdeSystem
{
    /// <summary>The length of the state.</summary>
    int Dimension { get; }

    /// <summary>The length of the state and the integrals.</summary>
    int Length { get; }

    /// <summary>The absolute tolerance of the state, and then of as many integrals as are to limit the step.</summary>
    ReadOnlySpan<double> AbsoluteTolerance { get; }

    double RelativeTolerance { get; }

    /// <summary>Names the smooth piece of f that the last evaluation fell in.</summary>
    double Piece => 0;

    /// <summary>Writes f for the state and the integrals.</summary>
    void Derivative(double time, ReadOnlySpan<double> state, Span<double> derivative);

    /// <summary>Fixes the point at which the Jacobian J is taken, and writes ∂f/∂t there.</summary>
    void Linearize(double time, ReadOnlySpan<double> state, Span<double> timeDerivative);

    /// <summary>Gets ready to solve with I − step × J.</summary>
    void Factor(double step);

    /// <summary>Solves (I − step × J) x = b in place, to well within the tolerances. False if it could not.</summary>
    bool Solve(Span<double> b);
}
