namespace Brote.Expressions;

/// <summary>An expression as it was written. <paramref name="Position"/> is its offset in the text.</summary>
internal abstract record Syntax(int Position);

internal sealed record NumberSyntax(int Position, double Value) : Syntax(Position);

internal sealed record DateSyntax(int Position, DateOnly Date) : Syntax(Position);

internal sealed record NameSyntax(int Position, string Name) : Syntax(Position);

internal sealed record CallSyntax(int Position, string Function, IReadOnlyList<Syntax> Arguments) : Syntax(Position);

internal sealed record NegationSyntax(int Position, Syntax Operand) : Syntax(Position);

/// <summary>Operands joined from the left, kept flat so that a long sum is not a deep tree.</summary>
internal sealed record ChainSyntax(int Position, IReadOnlyList<Syntax> Operands, IReadOnlyList<string> Operators) : Syntax(Position);
