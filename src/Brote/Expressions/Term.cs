namespace Brote.Expressions;

/// <summary>A node of a <see cref="Graph"/>: a quantity with a value in each cell. Equal terms are the same object.</summary>
internal sealed class Term
{
    public Term(Graph graph, int id, Op op, Term[] operands, double value, object? payload, Tier tier, bool isUniform) =>
        (Graph, Id, Op, Operands, Value, Payload, Tier, IsUniform) = (graph, id, op, operands, value, payload, tier, isUniform);

    public Graph Graph { get; }

    /// <summary>Greater than the ids of its operands, so the order of ids is an order of evaluation.</summary>
    public int Id { get; }

    public Op Op { get; }

    public Term[] Operands { get; }

    /// <summary>A constant's value.</summary>
    public double Value { get; }

    /// <summary>A variable's name, or the data, staircase or coupling.</summary>
    public object? Payload { get; }

    public Tier Tier { get; }

    /// <summary>True when it is the same in every cell.</summary>
    public bool IsUniform { get; }

    public bool IsConstant => Op == Op.Constant;

    public bool IsZero => Is(0);

    public bool IsComparison => Op is Op.Less or Op.LessOrEqual or Op.Equal or Op.NotEqual;

    /// <summary>For a minimum, maximum or absolute value, the test that it equals its first operand. Otherwise null.</summary>
    public Term? TakesFirst => Op switch
    {
        Op.Min => Operands[0].AtMost(Operands[1]),
        Op.Max => Operands[1].AtMost(Operands[0]),
        Op.Abs => Graph.Zero.AtMost(Operands[0]),
        _ => null,
    };

    public static Term operator +(Term a, Term b) => a.Graph.Apply(Op.Add, a, b);

    public static Term operator -(Term a, Term b) => a.Graph.Apply(Op.Subtract, a, b);

    public static Term operator *(Term a, Term b) => a.Graph.Apply(Op.Multiply, a, b);

    public static Term operator /(Term a, Term b) => a.Graph.Apply(Op.Divide, a, b);

    public static Term operator -(Term a) => a.Graph.Apply(Op.Negate, a);

    public static Term operator *(double a, Term b) => b.Graph.Constant(a) * b;

    public static Term operator -(double a, Term b) => b.Graph.Constant(a) - b;

    public bool Is(double value) => IsConstant && Value == value;

    public Term Below(Term other) => Graph.Apply(Op.Less, this, other);

    public Term AtMost(Term other) => Graph.Apply(Op.LessOrEqual, this, other);

    public Term Min(Term other) => Graph.Apply(Op.Min, this, other);

    public Term Max(Term other) => Graph.Apply(Op.Max, this, other);

    /// <summary><paramref name="then"/> where this term is not 0, and <paramref name="otherwise"/> where it is.</summary>
    public Term Choose(Term then, Term otherwise) => Graph.Apply(Op.If, this, then, otherwise);

    public override int GetHashCode() => Id;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);
}
