using System.Globalization;
using Brote.Errors;
using static Brote.Files.Output.TextPage;

namespace Brote.Files.Output;

/// <summary>The text of <c>prioritize</c> and <c>trial</c>.</summary>
internal static class PriorityText
{
    private const int MostRows = 20;

    /// <summary>What a strategy does, in a few words.</summary>
    public static string Meaning(string strategy) => strategy switch
    {
        "best" => "Averts most",
        "absolute" => "Most cases",
        "relative" => "Highest attack rate",
        "connected" => "Most neighbours",
        "population" => "Most people",
        _ => "By chance",
    };

    /// <summary>A patch's name with its id, or just its id.</summary>
    public static string Name(Model model, string id) => model.Draft.Patches!.Names?[model.Draft.Patches.Find(id)] is { Length: > 0 } name && name != id ? $"{name} ({id})" : id;

    public static string Of(Priorities priorities)
    {
        (var page, Model model) = (new TextPage(), priorities.Model);
        page.Heading(model.Name ?? "Where to act");
        page.Item(priorities.Options.Objective == Objective.Peak ? "Peak with no control" : "Cases with no control", Number(priorities.Baseline));
        if (priorities.Patches is { } patches)
        {
            page.Heading($"Patches, by what the control there averts to first order{(patches.Count > MostRows ? $" (the first {MostRows} of {patches.Count:#,0}; --json has them all)" : "")}");
            int columns = patches.Values.First().Degree is null ? 4 : 7;
            page.Table(((IEnumerable<string[]>)[["Patch", "Marginal", "Cases", "Attack rate", "Degree", "Clustering", "Betweenness"], .. patches.OrderByDescending(patch => patch.Value.Marginal).Take(MostRows).Select(patch => (string[])
                [Name(model, patch.Key), Number(patch.Value.Marginal), patch.Value.FinalSize is { } size ? Number(size) : "-", patch.Value.AttackRate is { } rate ? Percent(rate) : "-",
                    $"{patch.Value.Degree}", Share(patch.Value.Clustering ?? 0), Share(patch.Value.Betweenness ?? 0)])]).Select(row => row[..columns]));
        }

        if (priorities.Strategies.Count > 0)
            page.Heading($"Strategies, with a budget of {(priorities.Options.Cost is { } unit ? $"{Number(priorities.Options.Budget)} in {unit}" : Wording.Count(priorities.Options.Budget, "patch", "patches"))}");
        foreach ((string strategy, Choice? choice) in priorities.Strategies)
        {
            page.Item($"{Meaning(strategy)} ({strategy})", choice is null ? "none" : $"{Number(choice.Averted)} averted ({Percent(choice.Averted / priorities.Baseline)})",
                choice?.Patches.Count > 0 ? "in " + Wording.List(choice.Patches.Select(id => Name(model, id)), MostRows) : null, priorities.Notes.GetValueOrDefault($"strategies.{strategy}"));
        }

        return page.ToString();
    }

    public static string Of(TrialResult trial)
    {
        var page = new TextPage();
        page.Heading($"Wins over {Wording.Count(trial.Networks, "network")}: the two rules' patches peak no higher, together, under this rule's control");
        page.Table([["Rule", .. trial.Wins.Values.First().Keys.Select(rival => $"Against {rival}")], .. trial.Wins.Select(rule => (string[])[rule.Key, .. rule.Value.Values.Select(Percent)])]);
        page.Heading("Means for the patches chosen");
        page.Table([["Strategy", "Cases averted", "Peak averted", "Degree", "Clustering", "Betweenness"], .. trial.Strategies.Select(each => (string[])
            [each.Key, Number(each.Value.Averted), Number(each.Value.PeakAverted), Number(each.Value.Degree), Share(each.Value.Clustering), Share(each.Value.Betweenness)])]);
        return page.ToString();
    }

    private static string Share(double value) => value.ToString("F3", CultureInfo.InvariantCulture);
}
