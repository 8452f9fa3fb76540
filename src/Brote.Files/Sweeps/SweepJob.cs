using System.Text.Json.Nodes;
using Brote.Analysis;
using Brote.Errors;
using Brote.Exact;
using Brote.Files.Output;
using Brote.Numerics;
using Brote.Sweeps;

namespace Brote.Files.Sweeps;

/// <summary>Measures the points of a sweep. A point's result depends on its values alone.</summary>
internal sealed class SweepJob
{
    private readonly Measure[] measures;
    private readonly Questions questions;
    private readonly ExactOptions? exact;

    /// <exception cref="InputException">A name or a field is unknown, or the values are wrong.</exception>
    public SweepJob(Model model, IEnumerable<Variation> vary, IReadOnlyList<SourceText> fields, SweepOptions options, bool isSummary = false)
    {
        var problems = new Problems();
        (Model, Options, Design, measures) = (model, options, problems.Attempt(() => new Design(vary, options.Samples, options.Seed))!, [.. fields.Select(field => Measure.Parse(field, model, problems)).OfType<Measure>()]);
        foreach (SourceText twice in fields.Except(fields.DistinctBy(field => field.Text)))
            problems.Add(Code.InvalidUsage, twice.Place, $"{Wording.Quote(twice.Text)} is measured twice; keep one");
        if (fields.Count == 0)
            problems.Add(Code.InvalidUsage, new Place("sweep"), "there is nothing to measure; name a field, such as r0");
        problems.ThrowIfErrors();
        Design.CheckNames(model.Draft);

        bool Asks(string field, bool isExact) => measures.Any(measure => measure.IsExact == isExact && measure.Field == field);
        questions = Enum.GetValues<Questions>().Where(question => Asks(Inquiry.Field(question), false)).Aggregate(Questions.None, (all, one) => all | one);
        ExactQuestions chances = Enum.GetValues<ExactQuestions>().Where(question => Asks(ExactInquiry.Field(question), true)).Aggregate(ExactQuestions.None, (all, one) => all | one);
        exact = measures.Any(measure => measure.IsExact) ? options.Exact with { Only = chances == ExactQuestions.None ? ExactQuestions.Mean : chances } : null;

        // What would fail at every point is the model's mistake, and not a point's.
        if (questions != Questions.None)
            model.Analyze(new() { Only = Questions.None });
        if (exact is not null)
            Models.Space.Refuse(model.Draft, "the master equation", "measure fields of analyze");
        Plan = new SweepPlan(model.Title, [.. Design.Axes.Select(axis => axis.Name)], [.. Design.Axes.Select(axis => axis.IsLogarithmic)],
            Array.ConvertAll(measures, measure => measure.Path), Array.ConvertAll(measures, measure => measure.Holds), options.Samples is not null, isSummary);
    }

    public Model Model { get; }

    public SweepOptions Options { get; }

    public Design Design { get; }

    public SweepPlan Plan { get; }

    public static SourceText[] Texts(IEnumerable<string> fields) => [.. fields.Select(field => SourceText.From("measure", field))];

    public SweepResult Run(WorkOptions work) => new(Plan, Run(0, Design.Count, work));

    public SweepPoint[] Run(int first, int last, WorkOptions work)
    {
        var alone = new WorkOptions { Threads = 1, CancellationToken = work.CancellationToken };
        (AnalysisOptions analysis, ExactOptions? chain) = (alone.Into(new AnalysisOptions { Only = questions }), exact is null ? null : alone.Into(exact));
        SweepPoint[] points = Slices.Map(work.Threads, last - first, k => At(Design[first + k], analysis, chain), work.Progress);
        if (Array.FindAll(points, point => point.Reason is not null) is [var some, ..] lacking)
            work.Warn?.Invoke(new Diagnostic(Code.PointsFailed, Model.Draft.Origin, $"{lacking.Length:#,0} of {Wording.Count(points.Length, "point")} lack a measure; each row has its reason, and the first is that {some.Reason}"));
        return points;
    }

    private SweepPoint At(double[] values, AnalysisOptions analysis, ExactOptions? chain)
    {
        analysis.CancellationToken.ThrowIfCancellationRequested();
        (object?[] measured, List<string> reasons) = (new object?[measures.Length], []);
        T? Try<T>(Func<T> step)
            where T : class
        {
            try
            {
                return step();
            }
            catch (BroteException failure)
            {
                reasons.Add(failure.Diagnostics.First(found => !found.IsWarning).Message);
                return null;
            }
        }

        Model? model = Try(() => Design.At(Model.Draft, values));
        JsonObject? found = model is null || questions == Questions.None ? null : Try(() => AnalysisJson.Of(model.Analyze(analysis))), solved = model is null || chain is null ? null : Try(() => ExactJson.Of(model.Solve(chain)));
        foreach ((int k, Measure measure) in measures.Index())
        {
            (measured[k], string? reason) = (measure.IsExact ? solved : found) is { } json ? measure.Read(json) : default;
            reasons.AddRange(reason is null ? [] : [reason]);
        }

        return new SweepPoint(values, measured, reasons.Count == 0 ? null : string.Join("; ", reasons.Distinct().Where(reason => !reasons.Exists(other => other != reason && reason.Contains(other, StringComparison.Ordinal)))));
    }
}
