using Brote.Expressions;

namespace Brote.Simulation.Deterministic;

/// <summary>A value that is integrated along with the compartments, such as a sensitivity. It may have either sign, and no flow depends on it.</summary>
/// <param name="Variable">Stands for it.</param>
/// <param name="Derivative">Its rate of change.</param>
/// <param name="Like">The compartment whose tolerance it follows.</param>
internal sealed record Rider(Term Variable, Term Derivative, int Like);
