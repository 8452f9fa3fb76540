using Brote.Numerics;

namespace Brote.Inference.Fitting;

/// <summary>What the shape of the cost at its least says of the parameters that are not on a bound.</summary>
internal sealed class Curvature
{
    /// <summary>A variance this many times what it would be if the other parameters were known is rounding, and so endless.</summary>
    private const double Endless = 1e9;

    private readonly int[] free;
    private readonly double[,] covariance;
    private readonly bool[] isLoose;

    /// <param name="misfit">The cost.</param>
    /// <param name="best">Its least.</param>
    /// <param name="isObserved">Takes the cost's own second derivatives, where they can be had, in place of their expected values.</param>
    /// <param name="threads">The most threads to use.</param>
    public Curvature(Misfit misfit, Point best, bool isObserved, int threads)
    {
        int size = best.Position.Length;
        IsIdle = [.. Enumerable.Range(0, size).Select(k => best.Information[k, k] < 1e-20)];
        IsOnBound = [.. misfit.Axes.Select((axis, k) => best.Position[k] <= axis.Low || best.Position[k] >= axis.High)];
        free = [.. Enumerable.Range(0, size).Where(k => !IsIdle[k] && !IsOnBound[k])];
        covariance = Invert(best.Information, size) ?? new double[size, size];
        isLoose = [.. Enumerable.Range(0, size).Select(k => free.Contains(k) && !(covariance[k, k] * best.Information[k, k] is > 0 and < Endless))];
        if (isObserved && !isLoose.Contains(true) && SecondDerivatives(misfit, best, threads) is { } observed)
            covariance = Invert(observed, size) ?? covariance;
    }

    /// <summary>Whether each parameter makes no difference to what is expected.</summary>
    public bool[] IsIdle { get; }

    public bool[] IsOnBound { get; }

    /// <summary>The standard error on the axis, if there is one.</summary>
    public double? Error(int axis) => free.Contains(axis) && !isLoose[axis] ? Math.Sqrt(covariance[axis, axis]) : null;

    /// <summary>How the best values of the others move with a parameter.</summary>
    public double[] Path(int axis) => [.. IsIdle.Select((_, k) => covariance[axis, axis] > 0 ? covariance[axis, k] / covariance[axis, axis] : 0)];

    /// <summary>The sets of parameters that can make up for each other, wholly or so nearly that none is known to within a half.</summary>
    public IEnumerable<int[]> Confounded()
    {
        bool AreTied(int i, int j) => Math.Abs(covariance[i, j]) / Math.Sqrt(covariance[i, i] * covariance[j, j]) is var correlation
            && (isLoose[i] && isLoose[j] ? correlation > 0.01 : !isLoose[i] && !isLoose[j] && correlation > 0.99 && Math.Min(covariance[i, i], covariance[j, j]) > 0.25 * 0.25);
        int[] sets = [.. Enumerable.Range(0, isLoose.Length)];
        foreach ((int i, int j) in free.SelectMany(i => free.Where(j => j < i && AreTied(i, j)).Select(j => (i, j))))
            sets.AsSpan().Replace(sets[i], sets[j]);
        return free.GroupBy(k => sets[k]).Select(set => set.ToArray()).Where(set => set.Length > 1);
    }

    private double[,]? Invert(double[,] matrix, int size)
    {
        if (DenseCholesky.Factor(free.Length, (i, j) => matrix[free[i], free[j]] * (i == j ? 1 + 1e-13 : 1))?.Inverse() is not { } inverse)
            return null;

        double[,] whole = new double[size, size];
        for (int k = 0; k < free.Length * free.Length; k++)
            whole[free[k / free.Length], free[k % free.Length]] = inverse[k / free.Length][k % free.Length];
        return whole;
    }

    /// <summary>Central differences of the exact gradient.</summary>
    private double[,]? SecondDerivatives(Misfit misfit, Point best, int threads)
    {
        Point?[] near = Slices.Map(threads, 2 * free.Length, k =>
        {
            (double[] u, int axis) = ([.. best.Position], free[k / 2]);
            u[axis] = Math.Clamp(u[axis] + (k % 2 - 0.5) * Math.Min(2e-3, 0.05 / Math.Sqrt(best.Information[axis, axis])), misfit.Axes[axis].Low, misfit.Axes[axis].High);
            return misfit.TryAt(u);
        });
        if (near.Contains(null))
            return null;

        double[,] second = new double[isLoose.Length, isLoose.Length];
        foreach ((int k, int i) in free.Index())
        {
            foreach (int j in free)
            {
                double half = (near[2 * k + 1]!.Gradient[j] - near[2 * k]!.Gradient[j]) / (near[2 * k + 1]!.Position[i] - near[2 * k]!.Position[i]) / 2;
                second[i, j] += half;
                second[j, i] += half;
            }
        }

        return second;
    }
}
