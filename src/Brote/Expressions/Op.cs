namespace Brote.Expressions;

/// <summary>What a <see cref="Term"/> computes.</summary>
internal enum Op
{
    Constant,

    /// <summary>A value that is supplied later.</summary>
    Variable,

    /// <summary>A fixed number for each cell.</summary>
    Data,

    Add,
    Subtract,
    Multiply,

    /// <summary>Division with 0/0 = 0.</summary>
    Divide,
    Negate,
    Power,
    Exp,
    Log,
    Sqrt,
    Sin,
    Cos,
    Abs,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    If,

    /// <summary>A <see cref="Staircase"/> of its operand.</summary>
    Lookup,

    /// <summary>A <see cref="Numerics.Coupling"/> applied across the cells.</summary>
    Couple,

    /// <summary>The sum over all cells.</summary>
    Total,
}

/// <summary>How often a term's value changes. A term is computed in its own tier and kept for the later ones.</summary>
internal enum Tier
{
    Constant,

    /// <summary>Changes only at known times, such as the start and end of an intervention.</summary>
    Epoch,
    Time,
    State,

    /// <summary>Depends on the vector that a Jacobian is applied to.</summary>
    Direction,

    /// <summary>Holds a name that is yet to be replaced by its definition.</summary>
    Unresolved,
}
