namespace Brote.Errors;

/// <summary>Collects the mistakes in some input, so that all are listed at once.</summary>
internal sealed class Problems
{
    private const int MostOfAKind = 20;
    private readonly List<Diagnostic> found = [];
    private readonly Dictionary<(Code, string), int> counts = [];
    private readonly HashSet<string> seen = [];

    public int ErrorCount { get; private set; }

    public bool HasErrors => ErrorCount > 0;

    /// <summary>By file in the order met, then by position. Past twenty of a kind in a file, the rest are counted.</summary>
    public IReadOnlyList<Diagnostic> All => found.Count == 0 ? [] : Ordered();

    public void Add(Code code, Place place, string message) => Add(new Diagnostic(code, place, message));

    public void Add(Diagnostic diagnostic)
    {
        ErrorCount += diagnostic.IsWarning ? 0 : 1;
        (Code, string) kind = (diagnostic.Kind, diagnostic.Source);
        int count = counts.GetValueOrDefault(kind);
        if (count < MostOfAKind && !seen.Add(diagnostic.ToString()))
            return;

        counts[kind] = count + 1;
        if (count < MostOfAKind)
            found.Add(diagnostic);
    }

    public void Add(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics)
            Add(diagnostic);
    }

    /// <summary>Reports a number that is not from <paramref name="least"/> to <paramref name="most"/>.</summary>
    public void CheckRange(double value, double least, double most, Place place, string what)
    {
        if (!(value >= least && value <= most))
            Add(Code.ValueOutOfRange, place, $"{what} is {Wording.Number(value)}; it must be from {Wording.Number(least)} to {Wording.Number(most)}");
    }

    /// <summary>Runs a step that gives up by throwing, and keeps what it threw.</summary>
    public T? Attempt<T>(Func<T?> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (InputException mistake)
        {
            Add(mistake.Diagnostics);
            return null;
        }
    }

    public void ThrowIfErrors()
    {
        if (HasErrors)
            throw new InputException(All);
    }

    private List<Diagnostic> Ordered()
    {
        List<Diagnostic> all = [.. found.GroupBy(d => d.Source).SelectMany(file => file.OrderBy(d => d.Line).ThenBy(d => d.Column))];
        foreach (((Code code, string source), int count) in counts)
        {
            if (count > MostOfAKind)
                all.Add(new Diagnostic(code, new Place(source), $"and {count - MostOfAKind} more of this kind"));
        }

        return all;
    }
}
