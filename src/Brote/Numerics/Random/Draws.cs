namespace Brote.Numerics;

/// <summary>Random numbers one at a time, which depend on a seed and the stream's number alone.</summary>
internal sealed class Draws(ulong seed, long stream)
{
    private readonly ulong key = CounterRandom.Branch(seed, stream);
    private long count;

    public double Uniform(double low = 0, double high = 1) => low + (high - low) * CounterRandom.ToUniform(CounterRandom.Branch(key, count++));

    /// <summary>A whole number from 0 to just below a limit.</summary>
    public int Below(int limit) => Math.Min(limit - 1, (int)Uniform(0, limit));
}
