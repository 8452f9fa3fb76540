namespace Brote.Errors;

/// <summary>The number after the B in each message. Every one has an entry in docs/errors.md.</summary>
internal enum Code
{
    UnreadableFile = 101,
    InvalidYaml = 102,
    UnknownKey = 103,
    MissingKey = 104,
    WrongKindOfValue = 105,
    RepeatedKey = 106,
    NewerFormat = 107,
    LimitExceeded = 108,
    ConflictingKeys = 109,
    NotAvailable = 110,
    UnreadableText = 111,

    InvalidExpression = 201,
    InvalidCall = 202,
    UnknownName = 203,
    CircularDefinition = 204,
    NameClash = 205,
    NameNotAllowedHere = 206,
    InvalidFlow = 207,
    InvalidName = 208,

    UnreadableTable = 301,
    MissingColumn = 302,
    NotANumber = 303,
    AmbiguousNumber = 304,
    InvalidDate = 305,
    AmbiguousDate = 306,
    InvalidId = 307,
    UnknownId = 308,
    TotalsRow = 309,
    InvalidRow = 310,

    ValueOutOfRange = 401,
    InvalidStart = 402,
    InvalidResidence = 403,
    InvalidIntervention = 404,
    InvalidSeries = 405,

    InvalidUsage = 501,
    MethodDoesNotApply = 502,
    UnwritableOutput = 503,

    InvalidRate = 601,
    SolverFailed = 602,
    OutOfMemory = 603,
    Defect = 699,

    StartMissesPopulation = 901,
    TransposedContacts = 902,
    MoveOutsideRun = 903,
    LinksSkipped = 904,
    CasesRoundToZero = 905,
    RowsSkipped = 906,
    QuantilesInPasses = 907,
    MobilityUnused = 908,
    ShortRow = 909,
    PossibleTotal = 910,
}
