namespace Brote.Inference.Filtering;

/// <summary>Adds up how forecasts did against the counts that came.</summary>
internal sealed class Scorer
{
    private int count, within50, within90;
    private double wis, baseline;

    /// <summary>Null if nothing has been scored.</summary>
    public ForecastScores? Scores => count == 0 ? null : new(count, wis / count, baseline / count, (double)within50 / count, (double)within90 / count);

    /// <summary>The weighted interval score: twice the mean pinball loss over the levels.</summary>
    public static double Wis(IReadOnlyList<double> quantiles, double truth) => 2 * Forecast.Levels.Zip(quantiles, (level, quantile) => (truth - quantile) * (level - (truth < quantile ? 1 : 0))).Average();

    public void Add(IReadOnlyList<double> forecast, IReadOnlyList<double> rival, double truth)
    {
        int Within(double tail) => Forecast.Levels.Index().First(level => level.Item == tail).Index is var k && forecast[k] <= truth && truth <= forecast[^(k + 1)] ? 1 : 0;
        (count, wis, baseline, within50, within90) = (count + 1, wis + Wis(forecast, truth), baseline + Wis(rival, truth), within50 + Within(0.25), within90 + Within(0.05));
    }
}
