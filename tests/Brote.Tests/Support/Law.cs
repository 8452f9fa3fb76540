using MathNet.Numerics.Distributions;

namespace Brote.Tests;

internal static class Law
{
    /// <summary>Pearson's test at the 0.01 % level, on neighbouring whole values pooled until each class expects a hundredth of the sample.</summary>
    public static void Fits(IReadOnlyCollection<double> sample, IEnumerable<(double Value, double Probability)> law)
    {
        Dictionary<double, int> seen = sample.CountBy(value => value).ToDictionary();
        List<(double Expected, int Found)> classes = [(0, 0)];
        foreach ((double value, double probability) in law)
        {
            if (classes[^1].Expected >= (classes.Count == 1 ? 20 : sample.Count / 100.0))
                classes.Add((0, 0));
            classes[^1] = (classes[^1].Expected + probability * sample.Count, classes[^1].Found + seen.GetValueOrDefault(value));
        }

        Assert.Equal(sample.Count, classes.Sum(each => each.Found));
        if (classes[^1].Expected < 20)
            classes = [.. classes[..^2], (classes[^2].Expected + classes[^1].Expected, classes[^2].Found + classes[^1].Found)];
        Assert.InRange(ChiSquared.CDF(classes.Count - 1, classes.Sum(each => Math.Pow(each.Found - each.Expected, 2) / each.Expected)), 0, 0.9999);
    }

    /// <summary>Two samples have means within 4.5 standard errors of each other.</summary>
    public static void SameMean(IEnumerable<double> first, IEnumerable<double> second)
    {
        (double Mean, double Variance) a = OfMean([.. first]), b = OfMean([.. second]);
        Expect.Close(a.Mean, b.Mean, 0, 4.5 * Math.Sqrt(a.Variance + b.Variance));
    }

    public static void HasMean(double expected, IEnumerable<double> sample) => SameMean([expected, expected], sample);

    private static (double Mean, double Variance) OfMean(double[] sample) =>
        sample.Average() is var mean ? (mean, sample.Sum(value => (value - mean) * (value - mean)) / sample.Length / (sample.Length - 1)) : default;
}
