using Brote.Errors;
using Brote.Expressions;
using Brote.Files.Tables;
using Brote.Files.Yaml;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Files.ModelFiles;

/// <summary>Reads the sections of a model file that hold tables. Each gives null if it is absent, or after reporting why it cannot be used.</summary>
internal sealed class TableSections(TableSource source, Problems problems)
{
    public List<TableReport> Reports { get; } = [];

    public ShapeSource? Shapes { get; private set; }

    public Strata? Patches(Section model)
    {
        if (WithTable(model, "patches", Keys.Patches) is not { } section)
            return null;

        // Shapes are for maps alone, so their file is not opened here.
        Shapes = (section.Text("shapes"), section.Text("shape_id")) is ({ } path, var property) ? new ShapeSource(source.Locate((Scalar)section["shapes"]!), property, path.Place) : null;
        return Strata(section, "patch");
    }

    public (Strata? Groups, SparseMatrix? Contacts, SparseMatrix? Ageing) Groups(Section model)
    {
        Section? section = WithTable(model, "groups", Keys.Groups);
        if (section is null || Strata(section, "group") is not { } groups)
            return default;
        if (!section.Has("contacts") && !section.Has("ageing"))
            section.Forbid("is about 'contacts', which these groups lack", "columns", "unknown");

        SparseMatrix? contacts = section.Has("contacts") ? Links(section, "contacts", LinkKind.Contacts, groups) : null;
        if (contacts is not null)
            ContactCheck.WarnIfTransposed(contacts, groups, section.PlaceOf("contacts"), problems);
        return (groups, contacts, section.Has("ageing") ? Links(section, "ageing", LinkKind.Rates, groups) : null);
    }

    public Residence? Residence(Section model, Strata? patches)
    {
        if (model.Child("residence", Keys.Residence) is not { } section || !HasPatches(model, section, patches))
            return null;

        string[] given = Array.FindAll(["shares", "commuters", "gravity"], section.Has);
        if (given is not [string kind])
        {
            if (given.Length > 1 || section.IsWhole)
                problems.Add(given.Length == 0 ? Code.MissingKey : Code.ConflictingKeys, section.Place, "'residence' takes exactly one of 'shares', 'commuters' and 'gravity'");
            return null;
        }

        Formula away = section.Formula("away") ?? new Formula(new SourceText(kind == "shares" ? "1" : "1/3", _ => section.Place), new NumberSyntax(0, kind == "shares" ? 1 : 1.0 / 3));
        SparseMatrix? shares = kind == "gravity" ? Gravity(section, patches!)
            : Links(section, kind, kind == "shares" ? LinkKind.Shares : LinkKind.Commuters, patches!, Binder.Number(away, new Problems()) ?? 1);
        return shares is null ? null : new Residence(shares, away, section.PlaceOf(kind));
    }

    public Migration? Migration(Section model, Strata? patches)
    {
        if (model.Child("migration", Keys.Migration) is not { } section || !HasPatches(model, section, patches) || !section.Require("rates", "moves.csv"))
            return null;

        List<Definition>? scale = section.Has("scale") ? section.Definitions("scale", "{ S: 1, I: 0.2 }") : null;
        return Links(section, "rates", LinkKind.Rates, patches!) is { } rates ? new Migration(rates, scale) : null;
    }

    public TimeSeries? Series(Pair parameter, DateOnly? start)
    {
        string name = parameter.Key.Value;
        var section = new Section($"the series {Wording.Quote(name)}", parameter.Key.Place, parameter.Value, Keys.Series, problems);
        var reader = new SeriesTable(section.Column("time", "time"), section.Column("column", name), section.Choice("missing", "skip", "error") == "skip");
        (bool linear, bool hold) = (section.Choice("interpolate", "step", "linear") == "linear", section.Choice("beyond", "hold", "error") == "hold");
        return !section.Require("table", "series.csv") ? null : problems.Attempt(() =>
        {
            (Grid grid, TableOptions options) = source.Read(section["table"]!, source.Options(section), reader.IsHeader);
            return reader.Read($"series {name}", grid, options, start, Reports, problems) is [var days, var values] ? new TimeSeries(parameter.Key.Text, days, values, linear, hold) : null;
        });
    }

    /// <summary>A section whose main content is a table. <c>patches: towns.csv</c> is short for <c>patches: { table: towns.csv }</c>.</summary>
    private Section? WithTable(Section model, string key, string[] keys)
    {
        if (model[key] is not { } node)
            return null;

        Node whole = node is Mapping ? node : new Mapping(node.Document, node.Start, [new Pair(new Scalar(node.Document, node.Start, node.Start, "table", isPlain: true), node)]);
        return new Section($"'{key}'", model.PlaceOf(key), whole, keys, problems) is var section && section.Require("table", $"{key}.csv") ? section : null;
    }

    private bool HasPatches(Section model, Section section, Strata? patches)
    {
        if (!model.Has("patches") && model.IsWhole)
            problems.Add(Code.MissingKey, section.Place, $"{section.Name} joins patches, but the model has none; add 'patches'");
        return patches is not null;
    }

    public Strata? Strata(Section section, string noun) => problems.Attempt(() =>
    {
        var reader = new StrataTable(noun, section.Column("id", "id"), section.Column("population", "population"))
        {
            Name = section.Column("name"),
            Latitude = section.Column("lat"),
            Longitude = section.Column("lon"),
        };
        (Grid grid, TableOptions options) = source.Read(section["table"]!, source.Options(section), reader.IsHeader);
        return reader.Read(grid, options, Reports, problems);
    });

    /// <summary>The keys about a table of links stand in its section or, as <c>{ table: ..., sheet: ... }</c>, with it alone.</summary>
    private SparseMatrix? Links(Section section, string key, LinkKind kind, Strata strata, double away = 1) => problems.Attempt(() =>
    {
        Section? own = section[key] is Mapping ? section.Child(key, Keys.Links) : null;
        if (own?.Require("table", $"{key}.csv") == false)
            return null;
        if (own is not null)
            section.Forbid($"belongs inside '{key}', beside its 'table'", key is "contacts" or "ageing" ? ["columns", "unknown"] : Keys.Links);

        // A group table's sheet and rows are its own.
        Section settings = own ?? section;
        TableOptions stated = own is null && key is "contacts" or "ageing" ? source.Options(section) with { Sheet = null, Where = [] } : source.Options(settings);
        List<SourceText>? columns = settings.List("columns");
        if (columns is not null && columns.DistinctBy(column => column.Text).Count() is var count && (count != 3 || columns.Count != 3))
            throw new InputException(Code.WrongKindOfValue, settings.PlaceOf("columns"), "'columns' takes three different names: those of from, to and the value");

        var reader = new LinkTable(kind, strata, columns?.ConvertAll(name => new WantedColumn(name.Text, "columns", name.Place)).ToArray(), settings.Choice("unknown", "skip", "error") == "skip");
        (Grid grid, TableOptions options) = source.Read(own?["table"] ?? section[key]!, stated, reader.IsHeader);
        int errors = problems.ErrorCount;
        SparseMatrix matrix = reader.Read(grid, options, away, Reports, problems);
        return problems.ErrorCount == errors ? matrix : null;
    });

    private SparseMatrix? Gravity(Section residence, Strata patches)
    {
        residence.Forbid("is about a table of journeys, which gravity does without", Keys.Links);
        (Section section, var usual) = (residence.Child("gravity", Keys.Gravity)!, new Gravity());
        double nearest = section.Number("nearest") ?? usual.Nearest;
        var gravity = new Gravity(section.Number("commuting") ?? usual.Commuting, section.Number("decay") ?? usual.Decay, double.IsInteger(nearest) ? (int)nearest : 0);
        return problems.Attempt(() => gravity.Shares(patches, section.Place));
    }
}
