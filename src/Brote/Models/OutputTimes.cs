using Brote.Errors;

namespace Brote.Models;

/// <summary>The times of the output's rows: every step from 0, and then the end if no step lands on it.</summary>
internal sealed class OutputTimes
{
    private const int MostTimes = 100_000_000;

    // The step as a fraction, so that three steps of 0.1 are 0.3 and three of 1/3 are 1.
    private readonly double numerator, denominator;

    public OutputTimes(double end, double step, DateOnly? startDate)
    {
        (End, Step, StartDate, numerator, denominator) = (end, step, startDate, step, 1);
        foreach (double parts in (ReadOnlySpan<double>)[1, Math.Round(1 / step), 1e3, 1e6, 12 * 52])
        {
            if (parts >= 1 && Math.Round(step * parts) / parts == step)
            {
                (numerator, denominator) = (Math.Round(step * parts), parts);
                break;
            }
        }

        Count = (int)Math.Ceiling(end / step * (1 - 1e-14)) + 1;
    }

    public double End { get; }

    public double Step { get; }

    public DateOnly? StartDate { get; }

    public int Count { get; }

    public double this[int row] => row == Count - 1 ? End : row * numerator / denominator;

    /// <summary>Checks the two numbers. After a mistake, or if one is missing, the result is a stand-in.</summary>
    public static OutputTimes Create(double? end, double? step, Draft draft, Problems problems)
    {
        Place stepPlace = draft.Step?.Place ?? draft.End!.Place;
        if (end < 0)
            problems.Add(Code.ValueOutOfRange, draft.End!.Place, $"the run ends on day {Wording.Number(end.Value)}, before it starts; the end must be 0 or later");
        else if (step <= 0)
            problems.Add(Code.ValueOutOfRange, stepPlace, $"the step is {Wording.Number(step.Value)}; it is the days between rows of output, and must be more than 0");
        else if (end / step > MostTimes)
            problems.Add(Code.LimitExceeded, stepPlace, $"the output would have {Wording.Number(Math.Floor(end!.Value / step!.Value))} times, over the limit of {MostTimes:#,0}; use a longer step");
        else if (draft.StartDate?.DayNumber + end > DateOnly.MaxValue.DayNumber)
            problems.Add(Code.ValueOutOfRange, draft.End!.Place, "the run goes past the year 9999; end it sooner, or remove 'start'");
        else if (end is not null && step is not null)
            return new OutputTimes(end.Value, step.Value, draft.StartDate);
        return new OutputTimes(0, 1, null);
    }

    /// <summary>The day on which a row's time falls, if the model has dates.</summary>
    public DateOnly? Date(int row) => StartDate?.AddDays((int)this[row]);

    public double[] ToArray()
    {
        double[] times = new double[Count];
        for (int row = 0; row < times.Length; row++)
            times[row] = this[row];
        return times;
    }
}
