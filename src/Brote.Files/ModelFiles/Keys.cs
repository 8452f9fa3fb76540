namespace Brote.Files.ModelFiles;

/// <summary>The keys that each part of a model file may have. A test holds the JSON Schema against them.</summary>
internal static class Keys
{
    public static readonly string[] Model =
    [
        "format", "name", "time", "compartments", "infected", "vectors", "parameters", "define", "flows", "population",
        "patches", "groups", "residence", "migration", "initial", "interventions", "scenarios", "observations", "estimate", "space",
    ];

    public static readonly string[] TableOptions = ["sheet", "encoding", "separator", "decimal", "where"];

    public static readonly string[] Time = ["end", "step", "start"];

    public static readonly string[] Series = ["table", "time", "column", "interpolate", "beyond", "missing", "dates", .. TableOptions];

    public static readonly string[] Patches = ["table", "id", "population", "name", "lat", "lon", "shapes", "shape_id", "totals", .. TableOptions];

    public static readonly string[] Groups = ["table", "id", "population", "name", "totals", "contacts", "ageing", "columns", "unknown", .. TableOptions];

    public static readonly string[] Links = ["table", "columns", "unknown", .. TableOptions];

    public static readonly string[] Residence = ["shares", "commuters", "gravity", "away", "columns", "unknown", .. TableOptions];

    public static readonly string[] Gravity = ["commuting", "decay", "nearest"];

    public static readonly string[] Migration = ["rates", "scale", "columns", "unknown", .. TableOptions];

    public static readonly string[] Intervention = ["from", "until", "when", "release", "set", "at", "move", "share", "people", "patches", "groups"];

    /// <summary>How to read counts. These may stand beside the table, or with one series.</summary>
    public static readonly string[] Counting = ["period", "marks", "cumulative", "negative", "early", "repeated"];
    public static readonly string[] Observations = ["table", "time", "patch", "series", "unknown", "dates", .. Counting, .. TableOptions];
    public static readonly string[] Observed = ["expect", "noise", "sd", "size", "column", "where", .. Counting];
    public static readonly string[] Estimate = ["min", "max", "sd", "drift"];

    public static readonly string[] Space = ["line", "region", "step", "density", "diffusion", "boundary"];

    public static readonly string[] Line = ["from", "to", "step"];

    public static readonly string[] Places = ["table", "radius", "outside", "id", "population", "name", "lat", "lon", "totals", .. TableOptions];

    public static readonly string[] Density = ["grid", "holds", .. Places];
}
