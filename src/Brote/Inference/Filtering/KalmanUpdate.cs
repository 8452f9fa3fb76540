using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>A count as the filter sees it.</summary>
/// <param name="Patch">Its patch, or −1 for all together.</param>
/// <param name="Surprise">The count less the mean of what the members expect.</param>
/// <param name="Anomalies">What each member expects, less that mean.</param>
/// <param name="Variance">That of its noise.</param>
internal sealed record Innovation(int Patch, double Surprise, double[] Anomalies, double Variance)
{
    /// <summary>The variance of what the members expect.</summary>
    public double Spread { get; } = Spans.Dot(Anomalies, Anomalies) / (Anomalies.Length - 1);
}

/// <summary>The update of the deterministic ensemble Kalman filter (Sakov and Oke, 2008), for any quantity that the members hold.</summary>
/// <remarks>
/// With anomalies a of the quantity and Y of the expected counts, each count in units of its noise, the gain is
/// k = (YYᵀ + (m − 1) I)⁻¹ Y a. The mean moves by k·d and the anomalies by −kᵀY / 2. With more counts than members the same
/// gain is Y (YᵀY + (m − 1) I)⁻¹ a. The covariance of the state is never formed.
/// </remarks>
internal sealed class KalmanUpdate
{
    private readonly double[][] anomalies;
    private readonly double[] surprises, units;
    private readonly double inflation;
    private readonly DenseCholesky factor;

    /// <param name="counts">The counts, each with the share of its weight that it keeps at this distance.</param>
    /// <param name="inflation">The factor by which all anomalies are spread first.</param>
    public KalmanUpdate(IReadOnlyList<(Innovation Count, double Weight)> counts, double inflation)
    {
        (anomalies, surprises, units, this.inflation, int members) = (new double[counts.Count][], new double[counts.Count], new double[counts.Count], inflation, counts[0].Count.Anomalies.Length);
        for (int i = 0; i < counts.Count; i++)
        {
            // No count is taken as more than a million times surer than the ensemble, which keeps the matrix clear of rounding.
            (Innovation count, double weight) = counts[i];
            double unit = Math.Sqrt(weight / (count.Variance + 1e-12 * count.Spread + 1e-200));
            (anomalies[i], surprises[i], units[i]) = (count.Anomalies, unit * count.Surprise, unit * inflation);
        }

        double[][]? byMember = counts.Count > members ? Transposed(members) : null;
        double Product(int i, int j) => byMember is null ? units[i] * units[j] * Spans.Dot(anomalies[i], anomalies[j]) : Spans.Dot(byMember[i], byMember[j]);
        factor = DenseCholesky.Factor(Math.Min(counts.Count, members), (i, j) => i == j ? Product(i, j) * (1 + 1e-13) + members - 1 : Product(i, j))
            ?? throw new Errors.NoAnswerException("what the members expect has no finite spread");
    }

    /// <summary>Writes each member's new value.</summary>
    public void Apply(ReadOnlySpan<double> before, double[] after)
    {
        double mean = Spans.Sum(before) / before.Length;
        Spans.Affine(after, inflation, before, -inflation * mean);
        bool isFew = anomalies.Length <= after.Length;
        double[] weights = isFew ? after : factor.Solve([.. after]), gain = new double[anomalies.Length];
        for (int i = 0; i < gain.Length; i++)
            gain[i] = units[i] * Spans.Dot(anomalies[i], weights);

        Spans.Affine(after, inflation, before, Spans.Dot(isFew ? factor.Solve(gain) : gain, surprises) - (inflation - 1) * mean);
        for (int i = 0; i < gain.Length; i++)
            Spans.AddScaled(after, -gain[i] * units[i] / 2, anomalies[i]);
    }

    private double[][] Transposed(int members)
    {
        double[][] rows = new double[members][];
        for (int member = 0; member < members; member++)
        {
            rows[member] = new double[units.Length];
            for (int i = 0; i < units.Length; i++)
                rows[member][i] = units[i] * anomalies[i][member];
        }

        return rows;
    }
}
