using Brote.Numerics.Ode;

namespace Brote.Tests.Numerics;

public class StepperTests
{
    [Theory]
    [InlineData(nameof(DormandPrince), 0.2, 8, 7)]
    [InlineData(nameof(Rosenbrock), 0.1, 5, 4)]
    [InlineData(nameof(FifthOrderPair), 0.2, 5, 3)]
    public void Halving_the_step_shows_the_order_of_the_method_and_of_its_dense_output(string method, double step, int order, int denseOrder)
    {
        (double End, double Within) Worst(double length)
        {
            (double End, double Within)[] errors = [.. Enumerable.Range(0, 10).Select(k => Errors(method, 2.5 - length / 2 + 0.05 * k, length))];
            return (errors.Max(error => error.End), errors.Max(error => error.Within));
        }

        (double End, double Within) whole = Worst(step), half = Worst(step / 2);
        Assert.InRange(Math.Log2(whole.End / half.End), order + 0.5, order + 2);
        Assert.InRange(Math.Log2(whole.Within / half.Within), denseOrder + 0.5, denseOrder + 2);
    }

    private static (double End, double Within) Errors(string method, double time, double step)
    {
        var system = new Riccati();
        Stepper stepper = method switch { nameof(Rosenbrock) => new Rosenbrock(system), nameof(DormandPrince) => new DormandPrince(system), _ => new FifthOrderPair(system) };
        double[] start = [Riccati.Exact(time)], slope = [0], end = [0], endSlope = [0], within = [0];
        system.Derivative(time, start, slope);
        stepper.Attempt(time, step, start, slope, end);
        system.Derivative(time + step, end, endSlope);
        stepper.PrepareDense(time, step, start, slope, end, endSlope, 0);
        stepper.Interpolate(0.3, start, 0, within);
        return (Math.Abs(end[0] - Riccati.Exact(time + step)), Math.Abs(within[0] - Riccati.Exact(time + 0.3 * step)));
    }

    /// <summary>y′ = −y² cos t.</summary>
    private sealed class Riccati : IOdeSystem
    {
        private double jacobian, pivot;

        public int Dimension => 1;

        public int Length => 1;

        public ReadOnlySpan<double> AbsoluteTolerance => [1e-9];

        public double RelativeTolerance => 1e-9;

        public static double Exact(double time) => 1 / (0.7 + Math.Sin(time));

        public void Derivative(double time, ReadOnlySpan<double> state, Span<double> derivative) => derivative[0] = -state[0] * state[0] * Math.Cos(time);

        public void Linearize(double time, ReadOnlySpan<double> state, Span<double> timeDerivative) =>
            (jacobian, timeDerivative[0]) = (-2 * state[0] * Math.Cos(time), state[0] * state[0] * Math.Sin(time));

        public void Factor(double step) => pivot = 1 - step * jacobian;

        public bool Solve(Span<double> b) => double.IsFinite(b[0] /= pivot);
    }
}
