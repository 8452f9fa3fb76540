using System.Collections;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote;

/// <summary>One run: each compartment, and each flow's count since the time before, at the output times.</summary>
public sealed class Trajectory
{
    internal Trajectory(Shape shape, double[] values) => (Shape, Values) = (shape, values);

    /// <summary>The output times, in days.</summary>
    public IReadOnlyList<double> Times => field ??= Array.AsReadOnly(Shape.Model.Times.ToArray());

    internal Shape Shape { get; }

    internal double[] Values { get; }

    /// <summary>A compartment or flow at each time, summed over the cells of a patch, a group, both or (with neither) the model. In space it is the integral.</summary>
    /// <exception cref="ArgumentException">A name or id is unknown, or only totals were recorded.</exception>
    public IReadOnlyList<double> this[string variable, string? patch = null, string? group = null] => Shape.Series(Values, variable, patch, group, sum: true);

    /// <summary>The density of a compartment or flow at each of the model's <see cref="Model.Nodes"/>.</summary>
    /// <param name="variable">The compartment or flow.</param>
    /// <param name="row">The index of one of the <see cref="Times"/>.</param>
    /// <param name="group">The id of a group; null for all together.</param>
    /// <exception cref="ArgumentException">A name or id is unknown, or there is no such row.</exception>
    /// <exception cref="InvalidOperationException">The model is not laid out in space, or only totals were recorded.</exception>
    public IReadOnlyList<double> Densities(string variable, int row, string? group = null) => Shape.Field(Values, variable, row, group);
}

/// <summary>The runs of a stochastic method. Index 0 is the run that the command line numbers 1.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1710", Justification = "Ensemble is the field's word.")]
public sealed class Ensemble : IReadOnlyList<Trajectory>
{
    private readonly Trajectory[] runs;

    internal Ensemble(Trajectory[] runs) => this.runs = runs;

    /// <inheritdoc/>
    public int Count => runs.Length;

    /// <inheritdoc/>
    public Trajectory this[int index] => runs[index];

    /// <inheritdoc/>
    public IEnumerator<Trajectory> GetEnumerator() => runs.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>The mean, spread and quantiles over many runs of each variable in each cell, or of their totals.</summary>
public sealed class Summary
{
    internal Summary(Shape shape, Statistics statistics) => (Shape, Statistics, Levels) = (shape, statistics, Array.AsReadOnly(statistics.Levels));

    /// <summary>The output times, in days.</summary>
    public IReadOnlyList<double> Times => field ??= Array.AsReadOnly(Shape.Model.Times.ToArray());

    /// <summary>The levels of the quantiles that were computed.</summary>
    public IReadOnlyList<double> Levels { get; }

    internal Shape Shape { get; }

    internal Statistics Statistics { get; }

    /// <summary>The mean at each time, summed over the cells of a patch, a group, both or (with neither) the model.</summary>
    /// <exception cref="ArgumentException">A name or id is unknown, or only totals were recorded.</exception>
    public IReadOnlyList<double> Mean(string variable, string? patch = null, string? group = null) => Shape.Series(Statistics.Means, variable, patch, group, sum: true);

    /// <summary>The standard deviation at each time in one cell, dividing by the number of runs less one.</summary>
    /// <exception cref="ArgumentException">A name or id is unknown, or the ids leave several cells.</exception>
    /// <exception cref="InvalidOperationException">There was only one run.</exception>
    public IReadOnlyList<double> StandardDeviation(string variable, string? patch = null, string? group = null) =>
        Shape.Series(Statistics.Deviations ?? throw new InvalidOperationException("One run has no standard deviation."), variable, patch, group, sum: false);

    /// <summary>One of the <see cref="Levels"/> at each time in one cell. It is exact, and interpolates as R's type 7 does.</summary>
    /// <exception cref="ArgumentException">The level was not computed, a name or id is unknown, or the ids leave several cells.</exception>
    public IReadOnlyList<double> Quantile(double level, string variable, string? patch = null, string? group = null) =>
        Levels.ToList().IndexOf(level) is >= 0 and int index
            ? Shape.Series(Statistics.Quantiles[index], variable, patch, group, sum: false)
            : throw new ArgumentException($"The levels computed are {string.Join(", ", Levels)}.", nameof(level));
}
