using Brote.Errors;

namespace Brote;

/// <summary>A failure that Brote can explain. Its message holds every diagnostic, ready to show.</summary>
public abstract class BroteException : Exception
{
    private protected BroteException(IReadOnlyList<Diagnostic> diagnostics)
        : base(string.Join('\n', diagnostics)) => Diagnostics = diagnostics;

    /// <summary>What went wrong: at least one error, and any warnings found with it.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }
}

/// <summary>The model, a table or a setting is wrong. The command line exits with status 2.</summary>
public sealed class InputException : BroteException
{
    internal InputException(IReadOnlyList<Diagnostic> diagnostics)
        : base(diagnostics)
    {
    }

    internal InputException(Code code, Place place, string message)
        : base([new Diagnostic(code, place, message)])
    {
    }
}

/// <summary>The input was valid but the computation failed. The command line exits with status 1.</summary>
public sealed class ComputationException : BroteException
{
    internal ComputationException(Code code, Place place, string message)
        : base([new Diagnostic(code, place, message)])
    {
    }
}
