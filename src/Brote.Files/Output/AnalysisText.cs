using System.Globalization;
using Brote.Analysis;
using Brote.Errors;
using Brote.Models;
using static Brote.Files.Output.TextPage;

namespace Brote.Files.Output;

/// <summary>The results of <c>analyze</c>, <c>households</c> and <c>branching</c> in plain words.</summary>
internal sealed class AnalysisText
{
    public const string NeedsSizes = "it needs the households' sizes and the local contact rate, which generation means do not give";

    private const int MostRows = 10, LargestMatrix = 8;

    private readonly ModelAnalysis analysis;
    private readonly TextPage page = new();

    private AnalysisText(ModelAnalysis analysis) => this.analysis = analysis;

    public static string Of(ModelAnalysis analysis)
    {
        var text = new AnalysisText(analysis);
        text.page.Heading(analysis.Model.Name ?? analysis.Model.Draft.Origin.Source);
        text.Part("Will it take off?", Questions.R0 | Questions.R0Formula | Questions.GrowthRate | Questions.DoublingTime | Questions.OutbreakProbability, text.Thresholds);
        if (analysis.Asked != Questions.All || analysis.Model.Draft.Space is not null)
        {
            text.Part("How fast does it travel?", Questions.WaveSpeed, () =>
                text.Answer(Questions.WaveSpeed, "Speed of a front", analysis.WaveSpeed, speed => ($"{Number(speed)} km a day", "a front nears this slowly, where the density is at its mean")));
        }

        text.Part("How large will it get?", Questions.Peak | Questions.FinalSize, text.Size);
        text.Part("What would stop it?", Questions.HerdImmunityThreshold | Questions.Elasticities | Questions.NextGeneration, text.Control);
        text.Part("Where does it settle?", Questions.Equilibria, text.Equilibria);
        return text.page.ToString();
    }

    public static string Of(HouseholdAnalysis analysis)
    {
        var page = new TextPage();
        void Share(string label, double? share, string meaning) => page.Item(label, share is { } known ? Percent(known) : "no answer", share is null ? NeedsSizes : meaning);
        page.Heading("An epidemic in households");
        page.Item("R0", Number(analysis.R0), "the growth in cases from one generation to the next");
        page.Item("R*", Number(analysis.RStar), "the households that one infected household infects; a major outbreak is possible only above 1");
        page.Item("Cases by generation", Wording.List(analysis.GenerationMeans.Select(Number), MostRows), "within a household, on average, from its first case");
        Share("Chance of a major outbreak", analysis.OutbreakProbability, "from one case");
        Share("Attack rate", analysis.AttackRate, "the share of people that a major outbreak infects");
        Share("Critical coverage", analysis.CriticalCoverage, "the share of people to immunise, at random, to rule out a major outbreak");
        Share("Critical coverage of households", analysis.CriticalHouseholdCoverage, "the same, if whole households are chosen at random");
        return page.ToString();
    }

    public static string Of(Extinction extinction)
    {
        var page = new TextPage();
        page.Heading("A chain of cases");
        page.Item("Mean", Number(extinction.Mean), "the cases that one case causes");
        page.Item("Chance of dying out", Percent(extinction.Probability), "otherwise the chain goes on to a major outbreak");
        page.Table([["generation", "died out by then"], .. extinction.ByGeneration.Select((chance, generation) => new[] { $"{generation}", Percent(chance) }).Skip(1)]);
        return page.ToString();
    }

    private void Part(string title, Questions questions, Action write)
    {
        if ((analysis.Asked & questions) == 0)
            return;
        page.Heading(title);
        write();
    }

    private void Thresholds()
    {
        string generation = analysis.Model.Draft.Vectors.Count > 0 ? "from host to vector or back" : "of cases";
        Answer(Questions.R0, "R0", analysis.R0, r0 => (Number(r0), $"at first, each generation {generation} is {Number(r0)} times the last, so the infection {(r0 > 1 + NextGeneration.Rounding ? "can" : "cannot")} take off"
            + (analysis.R0AtStart is null ? "" : " in the settled population")
            + (analysis is { Model.Draft.Vectors.Count: > 0, HerdImmunityThreshold: > 0 and < 1 and double share } ? $"; from host to host it is {Number(1 / (1 - share))}" : "")));
        if (analysis.R0Formula is not null || analysis.Asked != Questions.All)
            Answer(Questions.R0Formula, "Formula", analysis.R0Formula, null);
        Answer(Questions.GrowthRate, "Growth rate", analysis.GrowthRate, rate => ($"{Number(rate)} a day",
            rate == 0 ? "early cases neither grow nor fade" : $"early cases {(rate > 0 ? "grow" : "fall")} by {Number(100 * Math.Abs(Math.Exp(Math.Min(rate, 30)) - 1))} % a day"));
        Answer(Questions.DoublingTime, "Doubling time", analysis.DoublingTime, days => ($"{Number(days)} days", "the time in which early cases double"));
        Answer(Questions.OutbreakProbability, "Chance of a major outbreak", analysis.OutbreakProbability, chance => (Percent(chance), "otherwise the chains from the first cases die out by themselves"));
    }

    private void Size()
    {
        Answer(Questions.Peak, "Peak", analysis.Peak is { } peak ? $"{Number(peak.Value)} on day {Number(peak.Time)}{Date(peak.Time)}" : null, "the most hosts infected at one time");
        Answer(Questions.FinalSize, "Final size", analysis.FinalSize is { } size ? Number(size.Total) + OfPopulation(size.Total) : null, "the hosts ever infected, the first cases included");
        if (analysis.FinalSize is not { } found)
            return;

        Largest("patch", analysis.Model.Cells.Patches, found.ByPatch, analysis.Model.Cells.Patches?.Population);
        Largest("group", analysis.Model.Cells.Groups, found.ByGroup, null);
        if (found.Relation is { IsExact: false } relation)
            page.Item("By the approximate relation", Number(relation.Total), analysis.Notes.GetValueOrDefault("final_size.relation"));
    }

    private void Control()
    {
        Answer(Questions.HerdImmunityThreshold, "Herd immunity threshold", analysis.HerdImmunityThreshold, share => (Percent(share), "the share of susceptible hosts to immunise to bring R0 to 1"));
        Answer(Questions.Elasticities, "Elasticities", analysis.Elasticities is null ? null : analysis.Elasticities.Values.All(value => value == 0) ? "R0 depends on no parameter" : "by parameter",
            "the % by which R0 changes when a parameter rises by 1 %");
        page.Table(analysis.Elasticities?.Where(entry => entry.Value != 0).OrderByDescending(entry => Math.Abs(entry.Value ?? 0))
            .Select(entry => new[] { entry.Key, entry.Value is { } value ? (value < 0 ? "-" : "+") + Math.Abs(value).ToString("0.000", CultureInfo.InvariantCulture) : "none" }) ?? []);

        if (analysis.NextGeneration is { Types.Count: > 1 and <= LargestMatrix } || analysis.Asked != Questions.All)
        {
            Answer(Questions.NextGeneration, "Next-generation matrix", analysis.NextGeneration is { } matrix ? Wording.Count(matrix.Types.Count, "type") : null, "the new cases of the row's type from one case of the column's");
            if (analysis.NextGeneration is { } shown)
                page.Table([["", .. shown.Types], .. shown.Matrix.Select((row, i) => (string[])[shown.Types[i], .. row.Select(Number)])]);
        }
    }

    private void Equilibria()
    {
        foreach ((string label, string field, Equilibrium? found) in new[] { ("Without infection", "disease_free", analysis.DiseaseFree), ("With infection", "endemic", analysis.Endemic) })
        {
            string? verdict = found?.IsStable is not { } stable ? null
                : found.Kind is EquilibriumKind.Neutral or EquilibriumKind.Centre ? $"{found.Kind}: a small disturbance neither grows nor wholly fades"
                : $"{(stable ? "stable" : "unstable")} {found.Kind}".ToLowerInvariant().TrimEnd() + $": a small disturbance {(stable ? "fades" : "can grow")}{(found.Kind == EquilibriumKind.Spiral ? ", in waves" : "")}";
            page.Item(label, found is null ? "none" : Wording.List(found.State.Select(entry => $"{entry.Key} = {(entry.Value is { } total ? Number(total) : "ever more")}"), 30), verdict,
                analysis.Notes.GetValueOrDefault($"equilibria.{field}"), verdict is null && analysis.Notes.TryGetValue($"equilibria.{field}.eigenvalues", out string? reason) ? $"its eigenvalues do not show whether it is stable: {reason}" : null);
        }
    }

    private void Largest(string noun, Strata? strata, IReadOnlyDictionary<string, double>? sizes, double[]? people)
    {
        if (strata is null || sizes is null)
            return;

        IEnumerable<int> rows = Enumerable.Range(0, strata.Count);
        people = analysis.Model.Draft.Changes.Any(change => change.Any(definition => definition.Name.Text == "population")) ? null : people;
        page.Table((strata.Count > MostRows ? rows.OrderByDescending(row => sizes[strata.Ids[row]]).Take(MostRows) : rows)
            .Select(row => (string[])[$"{strata.Ids[row]} {strata.Names?[row]}".TrimEnd(), Number(sizes[strata.Ids[row]]), .. people is null ? (string[])[] : [people[row] > 0 ? Percent(sizes[strata.Ids[row]] / people[row]) : "-"]])
            .Prepend([strata.Count > MostRows ? $"{noun} ({MostRows} largest of {strata.Count:#,0})" : noun, "infected", .. people is null ? (string[])[] : ["share"]]));
    }

    private string OfPopulation(double infected)
    {
        Equations model = analysis.Model.Bind();
        double hosts = model.Initial.Where((_, k) => model.Structure.IsHost(k)).Sum(cells => cells.Sum());
        return infected <= hosts * (1 + 1e-9) && hosts > 0 ? $" ({Percent(Math.Min(1, infected / hosts))} of the population)" : "";
    }

    private string Date(double day) => analysis.Model.StartDate is { } start && day < DateOnly.MaxValue.DayNumber - start.DayNumber ? $" ({start.AddDays((int)day):O})" : "";

    private void Answer(Questions question, string label, double? value, Func<double, (string Value, string? Meaning)> describe)
    {
        (string? text, string? meaning) = value is { } known ? describe(known) : default;
        Answer(question, label, text, meaning);
    }

    private void Answer(Questions question, string label, string? value, string? meaning)
    {
        // A reason that several answers share is given once.
        string field = Inquiry.Field(question);
        string? note = analysis.Notes.GetValueOrDefault(field);
        bool isRepeated = value is null && question != Questions.R0 && note == analysis.Notes.GetValueOrDefault("r0");
        if (analysis.Asked.HasFlag(question))
            page.Item(label, value ?? (isRepeated ? "no answer, as for R0" : "no answer"), value is null ? null : meaning, isRepeated ? null : note);
    }
}
