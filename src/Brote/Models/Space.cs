using Brote.Errors;
using Brote.Expressions;
using Brote.Spatial;

namespace Brote.Models;

/// <summary>The <c>space</c> section as it was stated: a line from and to, or else a region.</summary>
internal sealed record Space(Place Place)
{
    public Formula? From { get; init; }

    public Formula? To { get; init; }

    public Region? Region { get; init; }

    /// <summary>Null if the line or the region could not be read.</summary>
    public Formula? Step { get; init; }

    public Formula? Density { get; init; }

    public Towns? Towns { get; init; }

    public PeopleGrid? Grid { get; init; }

    public IReadOnlyList<Definition> Diffusion { get; init; } = [];

    public bool IsAbsorbing { get; init; }

    /// <summary>If given, the whole is one well-mixed cell.</summary>
    public WellMixed? Mixed { get; init; }

    public bool HasDensity => (Density ?? Towns ?? (object?)Grid) is not null;

    /// <exception cref="InputException">The model has a <c>space</c>.</exception>
    public static void Refuse(Draft draft, string what, string remedy)
    {
        if (draft.Space is { } space)
            throw new InputException(Code.MethodDoesNotApply, space.Place, $"{what} does not apply to a model with 'space', whose compartments are densities; {remedy}");
    }
}
