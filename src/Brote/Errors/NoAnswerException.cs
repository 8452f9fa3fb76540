namespace Brote.Errors;

/// <summary>A question does not apply, or its computation did not converge. It becomes a null with this reason, and other questions go on.</summary>
internal sealed class NoAnswerException(string reason) : Exception(reason);
