using Brote.Errors;
using Brote.Files.Tables;
using Brote.Files.Yaml;
using Brote.Models;

namespace Brote.Files.ModelFiles;

/// <summary>Reads <c>observations</c> and <c>estimate</c>.</summary>
internal sealed class ObservationSection(TableSource source, List<TableReport> reports, Problems problems)
{
    private const string Example = "{ cases: { expect: new(infection), noise: poisson } }";

    public List<EstimateDraft> Estimates(Section model) =>
    [
        .. from pair in model.Pairs("estimate", "{ beta: { min: 0, max: 2 } }")
           let section = new Section($"the estimate of {Wording.Quote(pair.Key.Value)}", pair.Key.Place, pair.Value, Keys.Estimate, problems)
           select new EstimateDraft(pair.Key.Text, section.Formula("min"), section.Formula("max"), section.Formula("sd"), section.Formula("drift")),
    ];

    /// <summary>A series whose table cannot be read has no counts, but its expressions are still checked.</summary>
    public List<ObservedSeries> Read(Section model, Strata? patches, DateOnly? start)
    {
        if (model.Child("observations", Keys.Observations) is not { } section || !(section.Require("table", "counts.csv") & section.Require("series", Example)))
            return [];

        List<(ObservedSeries Series, Section Own)> listed = [.. section.Pairs("series", Example).Select(pair => Describe(pair, section)).OfType<(ObservedSeries, Section)>()];
        if (section["series"] is Mapping { Pairs.Count: 0 } or Scalar { IsMissing: true })
            problems.Add(Code.MissingKey, section.PlaceOf("series"), $"'series' is empty; name a column of counts, such as {Example}");
        if (section.Has("patch") && !model.Has("patches") && model.IsWhole)
            problems.Add(Code.MissingKey, section.PlaceOf("patch"), "the model has no 'patches'; add them, or pick one place's rows with 'where: { column: value }'");

        var reader = new CountTable(section.Column("time", "time"), section.Column("patch"), patches, section.Choice("unknown", "skip", "error") == "skip", start);
        WantedColumn Column((ObservedSeries Series, Section Own) each) => each.Own.Column("column") ?? new WantedColumn(each.Series.Name.Text, "column", each.Series.Name.Place);
        TableOptions options = source.Options(section);
        Grid? grid = listed.Count == 0 || (section.Has("patch") && patches is null) ? null : problems.Attempt(() =>
        {
            (Grid read, options) = source.Read(section["table"]!, options, reader.IsHeader(Column(listed[0])));
            return read;
        });
        return listed.ConvertAll(each =>
        {
            (CountRules rules, TableOptions picking) = (Rules(each.Own, section), options with { Where = [.. options.Where, .. source.Options(each.Own).Where] });
            return (grid is null ? null : problems.Attempt(() => reader.Read(grid, picking, Column(each), each.Series, rules, reports, problems))) ?? each.Series;
        });
    }

    private static Section Holding(string key, Section own, Section shared) => own.Has(key) ? own : shared;

    private static string? Choice(string key, Section own, Section shared, params string[] words) => Holding(key, own, shared).Choice(key, words);

    private static CountRules Rules(Section own, Section shared)
    {
        bool isGap = Holding("period", own, shared)["period"] is Scalar { Value: "gap" };
        return new CountRules
        {
            Period = isGap ? null : Holding("period", own, shared).Number("period"),
            PeriodIsGap = isGap,
            IsCumulative = Choice("cumulative", own, shared, "true", "false") == "true",
            SkipsNegative = Choice("negative", own, shared, "skip", "keep", "error") == "skip",
            SkipsEarly = Choice("early", own, shared, "skip", "error") == "skip",
            SumsRepeated = Choice("repeated", own, shared, "sum", "error") == "sum",
        };
    }

    private (ObservedSeries, Section)? Describe(Pair pair, Section shared)
    {
        var own = new Section($"the series {Wording.Quote(pair.Key.Value)}", pair.Key.Place, pair.Value, Keys.Observed, problems);
        Noise? noise = !own.Has("noise") ? Noise.Normal
            : own.Choice("noise", "normal", "poisson", "negative-binomial") switch { null => null, "normal" => Noise.Normal, "poisson" => Noise.Poisson, _ => Noise.NegativeBinomial };
        own.Forbid("goes with 'noise: normal'", noise is null or Noise.Normal ? [] : ["sd"]);
        own.Forbid("goes with 'noise: negative-binomial'", noise is null or Noise.NegativeBinomial ? [] : ["size"]);
        return !own.Require("expect", "new(infection)") ? null : (new ObservedSeries(pair.Key.Text, own.Formula("expect")!, noise ?? Noise.Normal, noise == Noise.Poisson ? null : own.Formula(noise == Noise.Normal ? "sd" : "size"))
        {
            MarksStart = Choice("marks", own, shared, "start", "end") == "start",
            AllowsNegative = Choice("negative", own, shared, "skip", "keep", "error") == "keep",
        }, own);
    }
}
