using Brote.Errors;
using Brote.Models;

namespace Brote.Simulation;

/// <summary>The times 0, dt, 2 dt … of a method with a fixed step.</summary>
internal sealed class StepGrid
{
    /// <summary>A time within this share of a step of the grid is on it.</summary>
    private const double Near = 1e-7;

    private readonly OutputTimes times;
    private readonly double perDay;

    /// <exception cref="InputException">The step is not positive, or does not divide the output step.</exception>
    public StepGrid(double step, OutputTimes times)
    {
        (Step, this.times, perDay) = (step, times, Math.Round(1 / step));
        if (!(step > 0 && times.End / step <= 1e12 && double.IsFinite(step)))
            throw new InputException(Code.ValueOutOfRange, Place, $"the step dt is {Wording.Number(step)}; it must be more than 0, and give at most 1e12 steps");

        StepsPerRow = (long)Math.Round(times.Step / step);
        if (Math.Abs(StepsPerRow * step - times.Step) > 1e-9 * times.Step)
            throw new InputException(Code.InvalidStep, Place, $"the output step of {Wording.Number(times.Step)} is not a multiple of dt = {Wording.Number(step)}; use --dt {Fitting(step).Text}");
    }

    public double Step { get; }

    public long StepsPerRow { get; }

    public static Place Place { get; } = new("--dt");

    public double this[long index] => 1 / perDay == Step ? index / perDay : index * Step;

    /// <summary>The last point of the grid at or before a time, and whether the time is on it.</summary>
    public (long Index, bool IsOn) Locate(double time)
    {
        long index = (long)Math.Floor(time / Step + Near);
        return (index, Math.Abs(time - this[index]) <= Near * Step);
    }

    /// <summary>A step of at most this length that divides the output step, as a short decimal if one is near.</summary>
    public (double Step, string Text) Fitting(double most)
    {
        double parts = Math.Ceiling(times.Step / most * (1 - 1e-12));
        foreach (double mantissa in (ReadOnlySpan<double>)[5, 2.5, 2, 1, 0.5])
        {
            double round = (double)((decimal)mantissa * (decimal)Math.Pow(10, Math.Max(-20, Math.Floor(Math.Log10(times.Step / parts))))), count = Math.Round(times.Step / round);
            if (count >= parts && Math.Abs(count * round - times.Step) <= 1e-12 * times.Step)
                return (round, Wording.Number(round));
        }

        return (times.Step / parts, Wording.Number(times.Step) + (parts > 1 ? $"/{Wording.Number(parts)}" : ""));
    }
}
