namespace Brote.Errors;

/// <summary>A question does not apply, or its computation did not converge. It becomes a null with this reason, and other questions go on.</summary>
internal sealed class NoAnswerException(string reason) : Exception(reason)
{
    /// <summary>The answer, or null if there is none and the reason does not matter.</summary>
    public static T? Quietly<T>(Func<T> answer)
        where T : class?
    {
        try
        {
            return answer();
        }
        catch (NoAnswerException)
        {
            return default;
        }
    }
}
