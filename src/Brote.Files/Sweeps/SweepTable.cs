using Brote.Files.Output;

namespace Brote.Files.Sweeps;

/// <summary>The tables of <c>sweep</c>.</summary>
internal static class SweepTable
{
    public static void WritePoints(SweepResult sweep, Outlet outlet)
    {
        // A parameter can have the name of a field, such as r0.
        SweepPlan plan = sweep.Plan;
        var table = new TableWriter(outlet,
            [.. plan.Parameters.Select(name => (name == "reason" || plan.Measures.Contains(name) ? $"vary.{name}" : name, Holds.Number)), .. plan.Measures.Zip(plan.Kinds), ("reason", Holds.Text)]);
        foreach (SweepPoint point in sweep.Points)
            table.AddRow([.. point.Values.Cast<object>(), .. point.Measured, point.Reason]);
        table.Finish();
    }

    public static void WriteCorrelations(SweepResult sweep, Outlet outlet)
    {
        var table = new TableWriter(outlet, [("measure", Holds.Text), ("parameter", Holds.Text), ("prcc", Holds.Optional), ("p_value", Holds.Optional), ("points", Holds.Whole)]);
        foreach (RankCorrelation found in sweep.Correlations)
            table.AddRow(found.Measure, found.Parameter, (double?)Json.Number(found.Coefficient), (double?)Json.Number(found.PValue), (double)found.Points);
        table.Finish();
    }
}
