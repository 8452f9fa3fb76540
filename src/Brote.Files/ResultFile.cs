using System.Text.Json.Nodes;
using Brote.Errors;
using Brote.Files.Output;
using Brote.Files.Sweeps;
using Brote.Simulation.Stochastic;

namespace Brote;

/// <summary>Saves results as the commands write them. A file is written whole or not at all.</summary>
/// <remarks>
/// A table is CSV unless the name ends in <c>.parquet</c>, and any file is compressed if it ends in <c>.gz</c>.
/// Each method throws a <see cref="BroteException"/> if the file cannot be written.
/// </remarks>
public static class ResultFile
{
    /// <summary>Saves one run. For a model in space, a name that ends in <c>.vtu</c> gives a file for ParaView.</summary>
    public static void SaveTable(this Trajectory trajectory, string path) => Outlet.Save(path, Outlet.RunFormats, outlet => SimulationTable.WriteRun(trajectory.Shape, sink =>
    {
        for (int row = 0, length = trajectory.Shape.RowLength; row < trajectory.Times.Count; row++)
            sink(row, trajectory.Values.AsSpan(row * length, length));
    }, outlet));

    /// <summary>Saves every run, numbered from 1.</summary>
    public static void SaveTable(this Ensemble ensemble, string path) =>
        Outlet.Save(path, Outlet.TableFormats, outlet => SimulationTable.WriteRuns(new EnsembleJob(ensemble[0].Shape, new Replay(run => ensemble[run].Values), ensemble.Count, new SimulationOptions()), outlet));

    /// <summary>Saves the statistics of the runs.</summary>
    public static void SaveTable(this Summary summary, string path) => Outlet.Save(path, Outlet.TableFormats, outlet => SimulationTable.WriteSummary(summary.Shape, summary.Statistics, outlet));

    /// <summary>Saves what <c>brote network</c> writes.</summary>
    public static void SaveTable(this IEnumerable<Link> shares, string path) => Outlet.Save(path, Outlet.TableFormats, outlet => SmallTables.Write(shares, outlet));

    /// <summary>Saves the quantiles in the form that forecast hubs take, with those of a backtest first.</summary>
    public static void SaveTable(this Forecast forecast, string path) => Outlet.Save(path, Outlet.TableFormats, outlet => HubTable.Write(forecast, outlet));

    /// <summary>Saves a row for each point.</summary>
    public static void SaveTable(this SweepResult sweep, string path) => Outlet.Save(path, Outlet.TableFormats, outlet => SweepTable.WritePoints(sweep, outlet));

    /// <summary>Saves the partial rank correlations of a sweep, as <c>--summary</c> does.</summary>
    public static void SaveCorrelations(this SweepResult sweep, string path) => Outlet.Save(path, Outlet.TableFormats, outlet => SweepTable.WriteCorrelations(sweep, outlet));

    /// <summary>Saves what <c>brote analyze --json</c> writes.</summary>
    public static void SaveJson(this ModelAnalysis analysis, string path) => Save(AnalysisJson.Of(analysis), path);

    /// <summary>Saves what <c>brote households --json</c> writes.</summary>
    public static void SaveJson(this HouseholdAnalysis analysis, string path) => Save(AnalysisJson.Of(analysis), path);

    /// <summary>Saves what <c>brote branching --json</c> writes.</summary>
    public static void SaveJson(this Extinction extinction, string path) => Save(AnalysisJson.Of(extinction), path);

    /// <summary>Saves what <c>brote exact --json</c> writes.</summary>
    public static void SaveJson(this ExactSolution solution, string path) => Save(ExactJson.Of(solution), path);

    /// <summary>Saves what <c>brote prioritize --json</c> writes.</summary>
    public static void SaveJson(this Priorities priorities, string path) => Save(PriorityJson.Of(priorities), path);

    /// <summary>Saves what <c>brote trial --json</c> writes.</summary>
    public static void SaveJson(this TrialResult trial, string path) => Save(PriorityJson.Of(trial), path);

    /// <summary>Saves what <c>brote fit --json</c> writes.</summary>
    public static void SaveJson(this Fit fit, string path) => Save(LearningJson.Of(fit), path);

    /// <summary>Saves what <c>brote forecast --json</c> writes.</summary>
    public static void SaveJson(this Forecast forecast, string path) => Save(LearningJson.Of(forecast), path);

    /// <summary>Saves the model's own file with the fitted values in place, as <c>brote fit --save</c> does.</summary>
    public static void SaveModel(this Fit fit, string path) => Outlet.Save(path, [], outlet => outlet.Write(ModelRewriter.Rewrite(fit.Model, path, new Place(path))));

    private static void Save(JsonNode json, string path) => Outlet.Save(path, [], outlet => Json.Write(json, outlet.Stream));
}
