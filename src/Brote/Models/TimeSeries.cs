using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>A parameter given by its values at rising times, in days from the start.</summary>
internal sealed record TimeSeries(SourceText Name, double[] Times, double[] Values, bool IsLinear, bool HoldsBeyond)
{
    /// <summary>The series as a term. Its lookups are all steps, so between two rows it is a plain line in time.</summary>
    public Term At(Term time)
    {
        Graph graph = time.Graph;
        Term level = graph.Lookup(new Staircase(Times, Values), time);
        if (!IsLinear)
            return level;

        // One more step, before the first row, keeps the line flat there.
        double[] slopes = new double[Times.Length + 1];
        for (int k = 1; k < Times.Length; k++)
            slopes[k] = (Values[k] - Values[k - 1]) / (Times[k] - Times[k - 1]);
        return level + graph.Lookup(new Staircase([Times[0] - 1, .. Times], slopes), time) * (time - graph.Lookup(new Staircase(Times, Times), time));
    }

    public void CheckCovers(double end, Problems problems)
    {
        if (!HoldsBeyond && (Times[0] > 0 || Times[^1] < end))
        {
            problems.Add(Code.InvalidSeries, Name.Place, $"the series {Wording.Quote(Name.Text)} covers days {Wording.Number(Times[0])} to {Wording.Number(Times[^1])}, "
                + $"but the run goes from 0 to {Wording.Number(end)}; add rows, or add 'beyond: hold' to keep its first and last values");
        }
        else if (Times.Length > 1 && end > 0 && (Times[0] >= end || Times[^1] <= 0))
        {
            problems.Add(Code.SeriesOutsideRun, Name.Place, $"the series {Wording.Quote(Name.Text)} covers days {Wording.Number(Times[0])} to {Wording.Number(Times[^1])}, "
                + "all outside the run, so one value holds throughout; check that its times are dates, or days from the start");
        }
    }
}
