namespace Brote.Errors;

/// <summary>Where a value came from: a spot in a file, or a flag or call, which has no line.</summary>
/// <param name="Source">The file's path, or a label such as <c>--set</c>.</param>
/// <param name="Line">The line, from 1, or 0.</param>
/// <param name="Column">The character or, in a table, the field, from 1, or 0.</param>
/// <param name="Excerpt">The text to show under the message.</param>
/// <param name="Caret">The offset in <paramref name="Excerpt"/> to point at.</param>
internal sealed record Place(string Source, int Line = 0, int Column = 0, string? Excerpt = null, int Caret = 0);
