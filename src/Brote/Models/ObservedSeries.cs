using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>One observation, ready to compare with a model.</summary>
/// <param name="From">When its flows start to be counted.</param>
/// <param name="To">When it is taken.</param>
/// <param name="Time">The time of its row, which is <paramref name="From"/> if rows are dated by their first day.</param>
/// <param name="Patch">Its patch, or −1 for all together.</param>
/// <param name="Value">What was seen.</param>
/// <param name="Row">Its row, for messages.</param>
internal sealed record Count(double From, double To, double Time, int Patch, double Value, int Row);

/// <summary>A column of counts, with what the model expects of it.</summary>
/// <param name="Name">What the output calls it.</param>
/// <param name="Expect">The expected value in each cell.</param>
/// <param name="Noise">How counts scatter about that.</param>
/// <param name="Spread">The standard deviation of normal noise, or the size of negative-binomial noise.</param>
internal sealed record ObservedSeries(SourceText Name, Formula Expect, Noise Noise, Formula? Spread)
{
    /// <summary>In order of time, and then of patch.</summary>
    public IReadOnlyList<Count> Counts { get; init; } = [];

    /// <summary>The usual days from one count to the next.</summary>
    public double Spacing { get; init; } = 1;

    /// <summary>The days over which a forecast counts flows. It is 0 if the series has none.</summary>
    public double Period { get; init; }

    public bool MarksStart { get; init; }

    public bool AllowsNegative { get; init; }

    /// <summary>Where a row's value stands.</summary>
    public Func<int, Place> PlaceOf { get; init; } = _ => Name.Place;

    /// <summary>True for plain least squares, which leave the size of the noise to the data.</summary>
    public bool IsPlain => Noise == Noise.Normal && Spread is null;

    public bool CountsFlows => Expect.Mentions(syntax => syntax is CallSyntax { Function: "new" });

    /// <summary>Times that differ only by the rounding of a subtraction become one.</summary>
    public static double Tidy(double time) => Math.Round(time, 9);
}
