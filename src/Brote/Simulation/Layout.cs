using Brote.Errors;
using Brote.Models;
using Brote.Spatial;

namespace Brote.Simulation;

/// <summary>Takes the values at one output time, as its <see cref="Layout"/> has them.</summary>
internal delegate void RowSink(int row, ReadOnlySpan<double> values);

/// <summary>How a run's results lie: by time, then by variable, then by cell. It is all that is needed to write them.</summary>
/// <param name="origin">What a message is about.</param>
/// <param name="times">The rows.</param>
/// <param name="variables">The compartments, and then each flow's count since the row before.</param>
/// <param name="patches">Their ids; none if the model has none, or only totals are kept.</param>
/// <param name="groups">The same.</param>
/// <param name="mesh">In space, the nodes.</param>
internal class Layout(Place origin, OutputTimes times, string[] variables, string[] patches, string[] groups, Mesh? mesh = null)
{
    private const int MostValuesInMemory = 250_000_000;

    public Place Origin { get; } = origin;

    public OutputTimes Times { get; } = times;

    public string[] Variables { get; } = variables;

    public string[] Patches { get; } = patches;

    public string[] Groups { get; } = groups;

    public Mesh? Mesh { get; } = mesh;

    public int Cells { get; } = (mesh?.Count ?? Math.Max(1, patches.Length)) * Math.Max(1, groups.Length);

    public int RowLength => Variables.Length * Cells;

    /// <summary>The values in a whole run.</summary>
    /// <exception cref="InputException">They are too many to hold at once.</exception>
    public int RunLength => (long)RowLength * Times.Count is var values && values <= MostValuesInMemory ? (int)values
        : throw new InputException(Code.LimitExceeded, Origin, $"a run has {values:#,0} values, over the limit of {MostValuesInMemory:#,0}; use a longer output step, or totals");
}
