using Brote.Errors;
using Brote.Files.Output;

namespace Brote;

/// <summary>Saves results as the CSV or JSON that the commands write. A file is written whole or not at all.</summary>
/// <remarks>Each method throws a <see cref="BroteException"/> if the file cannot be written.</remarks>
public static class ResultFile
{
    /// <summary>Saves one run.</summary>
    public static void SaveCsv(this Trajectory trajectory, string path) => OutputFile.Write(path, new Place(path), stream =>
        new SimulationCsv(trajectory.Shape, stream).WriteRun(sink =>
        {
            for (int row = 0, length = trajectory.Shape.RowLength; row < trajectory.Times.Count; row++)
                sink(row, trajectory.Values.AsSpan(row * length, length));
        }));

    /// <summary>Saves every run, numbered from 1.</summary>
    public static void SaveCsv(this Ensemble ensemble, string path) => OutputFile.Write(path, new Place(path), stream => new SimulationCsv(ensemble[0].Shape, stream).WriteRuns(ensemble));

    /// <summary>Saves the statistics of the runs.</summary>
    public static void SaveCsv(this Summary summary, string path) => OutputFile.Write(path, new Place(path), stream => new SimulationCsv(summary.Shape, stream).WriteSummary(summary));

    /// <summary>Saves what <c>brote analyze --json</c> writes.</summary>
    public static void SaveJson(this ModelAnalysis analysis, string path) => OutputFile.Write(path, new Place(path), stream => Json.Write(AnalysisJson.Of(analysis), stream));

    /// <summary>Saves what <c>brote exact --json</c> writes.</summary>
    public static void SaveJson(this ExactSolution solution, string path) => OutputFile.Write(path, new Place(path), stream => Json.Write(ExactJson.Of(solution), stream));

    /// <summary>Saves what <c>brote prioritize --json</c> writes.</summary>
    public static void SaveJson(this Priorities priorities, string path) => OutputFile.Write(path, new Place(path), stream => Json.Write(PriorityJson.Of(priorities), stream));

    /// <summary>Saves what <c>brote trial --json</c> writes.</summary>
    public static void SaveJson(this TrialResult trial, string path) => OutputFile.Write(path, new Place(path), stream => Json.Write(PriorityJson.Of(trial), stream));

    /// <summary>Saves what <c>brote network</c> writes.</summary>
    public static void SaveCsv(this IEnumerable<Link> shares, string path) => OutputFile.Write(path, new Place(path), stream => LinkCsv.Write(shares, stream));

    /// <summary>Saves what <c>brote fit --json</c> writes.</summary>
    public static void SaveJson(this Fit fit, string path) => OutputFile.Write(path, new Place(path), stream => Json.Write(LearningJson.Of(fit), stream));

    /// <summary>Saves the model's own file with the fitted values in place, as <c>brote fit --save</c> does.</summary>
    public static void SaveModel(this Fit fit, string path) =>
        OutputFile.Write(path, new Place(path), stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(ModelRewriter.Rewrite(fit.Model, path, new Place(path)))));

    /// <summary>Saves what <c>brote forecast --json</c> writes.</summary>
    public static void SaveJson(this Forecast forecast, string path) => OutputFile.Write(path, new Place(path), stream => Json.Write(LearningJson.Of(forecast), stream));

    /// <summary>Saves the quantiles in the form that forecast hubs take, with those of a backtest first.</summary>
    public static void SaveCsv(this Forecast forecast, string path) => OutputFile.Write(path, new Place(path), stream => HubTable.Write(forecast, stream));
}
