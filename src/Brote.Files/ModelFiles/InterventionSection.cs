using Brote.Errors;
using Brote.Files.Yaml;
using Brote.Models;

namespace Brote.Files.ModelFiles;

/// <summary>Reads one entry of <c>interventions</c>.</summary>
internal static class InterventionSection
{
    /// <returns>Null after reporting why it cannot be used.</returns>
    public static Intervention? Read(Pair entry, Problems problems)
    {
        var section = new Section($"the intervention {Wording.Quote(entry.Key.Value)}", entry.Key.Place, entry.Value, Keys.Intervention, problems);
        (List<SourceText>? patches, List<SourceText>? groups) = (Ids(section, "patches", problems), Ids(section, "groups", problems));
        if (!section.Has("move"))
        {
            section.Forbid("goes with 'move'; a 'set' holds between 'from' and 'until'", "at", "share", "people");
            if (section.Has("release"))
                section.Require("when", "total(I) > 500");
            return section.Require("set", "{ beta: 0.5 * beta }")
                ? new Period(entry.Key.Text, patches, groups, section.Formula("from"), section.Formula("until"), section.Definitions("set", "{ beta: 0.5 * beta }"))
                {
                    When = section.Formula("when"),
                    Release = section.Formula("release"),
                }
                : null;
        }

        section.Forbid("does not go with 'move', which happens once, 'at' a time", "from", "until", "when", "release", "set");
        bool isShare = section.Has("share"), hasSize = isShare != section.Has("people");
        if (!hasSize)
            problems.Add(isShare ? Code.ConflictingKeys : Code.MissingKey, section.Place, $"{section.Name} takes exactly one of 'share' and 'people'");
        return section.Require("at", "10") && hasSize && section.Text("move") is { } move && Arrow.Parse(move, problems) is { } arrow
            ? new Transfer(entry.Key.Text, patches, groups, section.Formula("at")!, arrow, section.Formula(isShare ? "share" : "people")!, isShare)
            : null;
    }

    private static List<SourceText>? Ids(Section section, string key, Problems problems)
    {
        List<SourceText>? ids = section.List(key);
        if (ids is [])
            problems.Add(Code.InvalidIntervention, section.PlaceOf(key), $"'{key}' is empty, so {section.Name} would act nowhere; list some ids, or remove the key for all");
        return ids;
    }
}
