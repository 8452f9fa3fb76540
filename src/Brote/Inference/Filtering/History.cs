using Brote.Analysis;
using Brote.Errors;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>The parameters and the reproduction number after each update.</summary>
internal sealed class History
{
    /// <summary>The cells times members times days for which the reproduction number is found, unless that leaves too few members.</summary>
    private const int Work = 20_000, FewestMembers = 8;

    private readonly Members members;
    private readonly WorkOptions options;
    private readonly OrderedDictionary<string, string> notes;
    private readonly List<Belief>[] parameters;
    private readonly int sampled;
    private EffectiveReproduction? reproduction;

    public History(Members members, int updates, WorkOptions options, OrderedDictionary<string, string> notes)
    {
        (this.members, this.options, this.notes, parameters) = (members, options, notes, Array.ConvertAll(members.Unknowns, _ => new List<Belief>()));
        sampled = Math.Min(members.Count, Math.Max(FewestMembers, Work / members.Model.Cells.Count / Math.Max(1, updates)));
    }

    /// <summary>Null once it has failed.</summary>
    public List<Belief>? Reproduction { get; private set; } = [];

    public IReadOnlyDictionary<string, IReadOnlyList<Belief>> Parameters =>
        new OrderedDictionary<string, IReadOnlyList<Belief>>(members.Unknowns.Zip(parameters, (unknown, beliefs) => KeyValuePair.Create(unknown.Name, (IReadOnlyList<Belief>)beliefs.AsReadOnly()))).Frozen();

    public void Record()
    {
        for (int k = 0; k < parameters.Length; k++)
            parameters[k].Add(Beliefs.Of(members.Time, members.Parameters[k]));
        try
        {
            if (Reproduction is null)
                return;
            reproduction ??= new EffectiveReproduction(members);
            Reproduction.Add(Beliefs.Of(members.Time, Slices.Map(options.Threads, sampled, member => reproduction.Of(member, options.CancellationToken))));
            if (sampled < members.Count)
                notes["reproduction_number"] = $"it is found for {sampled} of the members";
        }
        catch (NoAnswerException failure)
        {
            (Reproduction, notes["reproduction_number"]) = (null, failure.Message);
        }
    }
}
