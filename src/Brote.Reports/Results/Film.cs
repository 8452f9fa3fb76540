using Brote.Models;
using Brote.Spatial;

namespace Brote.Reports.Results;

/// <summary>What the page keeps of a run in space: some frames, and when the front passed each node.</summary>
internal sealed class Film(Cells cells, double[] residents, double[] times)
{
    /// <summary>The front is where the cases so far pass this share of the people.</summary>
    public const double Level = 0.01;

    private readonly Mesh mesh = cells.Mesh!;
    private readonly int rowsPerFrame = (times.Length - 2) / (cells.Mesh!.Y is null ? 120 : 40) + 1;
    private double[] before = [];

    /// <summary>The density of hosts at each node at the start.</summary>
    public double[] People { get; } = cells.Collapse(residents, byPatch: true);

    /// <summary>The density of the infected, and that of the cases so far.</summary>
    public List<(double Time, float[] Infected, float[] Cases)> Frames { get; } = [];

    /// <summary>NaN where it has not come.</summary>
    public double[] Arrivals { get; } = Numerics.Spans.Filled(cells.Mesh!.Count, double.NaN);

    public void Take(int row, double[] infected, double[] casesByCell)
    {
        double[] cases = cells.Collapse(casesByCell, byPatch: true);
        for (int node = 0; node < cases.Length; node++)
        {
            // Ahead of a front the cases grow exponentially.
            if (double.IsNaN(Arrivals[node]) && People[node] > 0 && Level * People[node] is var level && cases[node] >= level)
                Arrivals[node] = row == 0 ? 0 : double.Lerp(times[row - 1], times[row], before[node] > 0 ? Math.Log(level / before[node]) / Math.Log(cases[node] / before[node]) : level / cases[node]);
        }

        before = cases;
        if (row % rowsPerFrame == 0 || row == times.Length - 1)
            Frames.Add((times[row], Array.ConvertAll(cells.Collapse(infected, byPatch: true), value => (float)value), Array.ConvertAll(cases, value => (float)value)));
    }

    /// <summary>The median speed of the front over the half of the ground that it reached last, or null if it has not travelled.</summary>
    public double? Speed()
    {
        List<(double Time, double Slope)> passed = [.. Enumerable.Range(0, mesh.Elements).Select(element => (Time: Arrivals[mesh.Corners[element * mesh.Sides]], Slope: mesh.Slope(element, Arrivals)))
            .Where(element => element is { Time: > 0, Slope: > 0 }).OrderBy(element => element.Time)];
        return passed.Count < 10 || passed[^1].Time - passed[0].Time < 1e-3 * passed[^1].Time ? null : 1 / passed.Skip(passed.Count / 2).Select(element => element.Slope).Order().ElementAt(passed.Count / 4);
    }
}
