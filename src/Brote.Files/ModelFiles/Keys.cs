namespace Brote.Files.ModelFiles;

/// <summary>The keys that each part of a model file may have. A test holds the JSON Schema against them.</summary>
internal static class Keys
{
    public static readonly string[] Model =
    [
        "format", "name", "time", "compartments", "infected", "vectors", "parameters", "define", "flows", "population",
        "patches", "groups", "residence", "migration", "initial", "interventions", "scenarios",
    ];

    /// <summary>Keys that are reserved for what this version cannot do, and so get an error that says so.</summary>
    public static readonly string[] Reserved = ["observations", "estimate", "space"];

    public static readonly string[] TableOptions = ["sheet", "encoding", "separator", "decimal", "where"];

    public static readonly string[] Time = ["end", "step", "start"];

    public static readonly string[] Series = ["table", "time", "column", "interpolate", "beyond", "missing", "dates", .. TableOptions];

    public static readonly string[] Patches = ["table", "id", "population", "name", "lat", "lon", "shapes", "shape_id", "totals", .. TableOptions];

    public static readonly string[] Groups = ["table", "id", "population", "name", "totals", "contacts", "columns", "unknown", .. TableOptions];

    public static readonly string[] Links = ["table", "columns", "unknown", .. TableOptions];

    public static readonly string[] Residence = ["shares", "commuters", "gravity", "away", "columns", "unknown", .. TableOptions];

    public static readonly string[] Gravity = ["commuting", "decay", "nearest"];

    public static readonly string[] Migration = ["rates", "scale", "columns", "unknown", .. TableOptions];

    public static readonly string[] Intervention = ["from", "until", "when", "release", "set", "at", "move", "share", "people", "patches", "groups"];
}
