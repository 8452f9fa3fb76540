using System.Globalization;
using Brote.Errors;
using Brote.Expressions;
using Brote.Files.Tables;
using Brote.Files.Text;
using Brote.Files.Yaml;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Files.ModelFiles;

/// <summary>A model file as read, before its names and values are checked.</summary>
/// <param name="Draft">What it says.</param>
/// <param name="Tables">What was understood of each table.</param>
/// <param name="Paths">The files that were read.</param>
internal sealed record ModelSource(Draft Draft, IReadOnlyList<TableReport> Tables, IReadOnlyList<string> Paths);

/// <summary>Turns a model file into a draft. It goes on past a mistake wherever it can, so that all are listed at once.</summary>
internal static class ModelReader
{
    public const int Format = 1;

    private const int MostBytes = 5_000_000;
    private const string Limit = "5 MB for a model file; put its rows in a table's file";

    /// <exception cref="InputException">The file cannot be read at all.</exception>
    public static ModelSource ReadFile(string path, Problems problems)
    {
        string text = InputFile.Read(path, new Place(path), MostBytes, file =>
        {
            using StreamReader reader = TextEncoding.Detect(file, MostBytes, Limit).Open(file);
            return reader.ReadToEnd();
        });
        ModelSource source = ReadText(text, path, Path.GetDirectoryName(path) ?? "", problems);
        return source with { Paths = [path, .. source.Paths] };
    }

    /// <exception cref="InputException">The text is not YAML, or of a newer format.</exception>
    public static ModelSource ReadText(string text, string name, string folder, Problems problems)
    {
        if (text.Length > MostBytes)
            throw new InputException(Code.LimitExceeded, new Place(name), $"the text is over the limit of {Limit}");
        Node? root = YamlReader.Read(new Document(name, text), problems);
        if (root is not Mapping mapping)
            throw new InputException(Code.WrongKindOfValue, root?.Place ?? new Place(name), $"{(root is null ? "the file is empty" : "this is not a model")}; a model has keys such as 'compartments:' and 'flows:', and 'brote new' writes one to start from");

        CheckFormat(mapping);
        var model = new Section("the model", new Place(name), root, Keys.Model, problems);
        var source = new TableSource(folder, problems);
        var tables = new TableSections(source, problems);
        Draft draft = ReadSections(model, tables, problems);
        var evidence = new ObservationSection(source, tables.Reports, problems);
        int errors = problems.ErrorCount;
        draft = draft with { Space = new SpaceSection(source, tables, problems).Read(model) };
        draft = draft with { HasGaps = draft.HasGaps || problems.ErrorCount > errors, Observations = evidence.Read(model, draft.Patches, draft.StartDate), Estimates = evidence.Estimates(model) };
        return new ModelSource(draft with { Text = text, Paths = (Path.GetFullPath(folder.Length == 0 ? "." : folder), source.Offsets), Shapes = tables.Shapes, Warnings = [.. problems.All.Where(found => found.IsWarning)] }, tables.Reports, source.Paths);
    }

    /// <summary>This comes first, since a newer format's keys would all be unknown.</summary>
    private static void CheckFormat(Mapping root)
    {
        if (root.Pairs.FirstOrDefault(pair => pair.Key.Value == "format")?.Value is not { } node)
            return;

        double version = node is Scalar scalar && double.TryParse(scalar.Value, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double number) ? number : 0;
        if (version > Format)
            throw new InputException(Code.NewerFormat, node.Place, $"the file has format {((Scalar)node).Value}, and this version of Brote reads up to format {Format}; update Brote");
        if (version != Format)
            throw new InputException(Code.WrongKindOfValue, node.Place, $"'format' is the version of the file's format; write {Format}, or leave it out");
    }

    private static Draft ReadSections(Section model, TableSections tables, Problems problems)
    {
        Section? time = model.Child("time", Keys.Time);
        DateOnly? start = StartDate(time, problems);
        Strata? patches = tables.Patches(model);
        (Strata? groups, SparseMatrix? contacts, SparseMatrix? ageing) = tables.Groups(model);
        (List<Definition> parameters, List<TimeSeries> series) = Parameters(model, tables, start, problems);
        bool Failed(string key, object? result) => model.Has(key) && result is null;
        bool Misshapen(string key) => model[key] is not (null or Mapping or Scalar { IsMissing: true });
        return new Draft(model.Place)
        {
            Name = model.Text("name")?.Text,
            End = time?.Formula("end"),
            Step = time?.Formula("step"),
            StartDate = start,
            Compartments = model.List("compartments") ?? [],
            Infected = model.List("infected") ?? [],
            Vectors = model.List("vectors") ?? [],
            Parameters = parameters,
            Series = series,
            Defines = model.Definitions("define", "{ prevalence: I / N }"),
            Flows = [.. model.Pairs("flows", "{ recovery: I -> R @ gamma * I }").Select(pair => Section.Text(pair, problems) is { } flow ? FlowDraft.Parse(pair.Key.Text, flow, problems) : null).OfType<FlowDraft>()],
            Initial = [.. model.Pairs("initial", "{ I: 10 }").SelectMany(pair => StartValues(pair, problems))],
            Population = model.Formula("population"),
            Patches = patches,
            Groups = groups,
            Contacts = contacts,
            Ageing = ageing,
            Residence = tables.Residence(model, patches),
            Migration = tables.Migration(model, patches),
            Interventions = [.. model.Pairs("interventions", "{ lockdown: { from: 20, set: { beta: 0.2 } } }").Select(pair => InterventionSection.Read(pair, problems)).OfType<Intervention>()],
            Scenarios = [.. model.Pairs("scenarios", "{ early: { start_day: 10 } }").Select(pair => Scenario(pair, problems))],
            HasGaps = !model.IsWhole || time?.IsWhole == false || Failed("patches", patches) || Failed("groups", groups) || Misshapen("parameters") || Misshapen("define") || Misshapen("initial"),
        };
    }

    private static DateOnly? StartDate(Section? time, Problems problems)
    {
        if (time?.Text("start") is not { } text)
            return null;
        if (CalendarDate.Parse(text.Text, 2000) is { DayFirst: var first, MonthFirst: var second } && (first ?? second) is { } day && day == (second ?? first) && double.IsInteger(day))
            return DateOnly.FromDayNumber((int)day);

        problems.Add(Code.InvalidDate, text.Place, $"'start' is the date of day 0, and {Wording.Quote(text.Text)} is not one that can be read in only one way; write year-month-day, such as 2026-03-16");
        return new DateOnly(2000, 1, 1);
    }

    private static (List<Definition>, List<TimeSeries>) Parameters(Section model, TableSections tables, DateOnly? start, Problems problems)
    {
        (List<Definition> parameters, List<TimeSeries> series) = ([], []);
        foreach (Pair pair in model.Pairs("parameters", "{ gamma: 0.25 }"))
        {
            if (pair.Value is not Mapping)
                parameters.Add(new Definition(pair.Key.Text, Section.Formula(pair, problems)));
            else if (tables.Series(pair, start) is { } read)
                series.Add(read);
            else
                parameters.Add(new Definition(pair.Key.Text, Formula.Of(1, pair.Key.Value)));
        }

        return (parameters, series);
    }

    private static IEnumerable<StartValue> StartValues(Pair compartment, Problems problems) => compartment.Value is Mapping byId
        ? byId.Pairs.Select(pair => new StartValue(compartment.Key.Text, pair.Key.Text, Section.Formula(pair, problems)))
        : [new StartValue(compartment.Key.Text, null, Section.Formula(compartment, problems))];

    private static Scenario Scenario(Pair entry, Problems problems) => new(
        new SourceText(Accents.Compose(entry.Key.Value), entry.Key.Text.At),
        [.. Section.Pairs(entry.Value, "a scenario", "{ beta: 0.3 }", problems).Select(pair => new Definition(pair.Key.Text, Section.Formula(pair, problems)))]);
}
