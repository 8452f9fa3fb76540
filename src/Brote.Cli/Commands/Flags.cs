using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Brote.Errors;
using Brote.Expressions;
using Brote.Models;

namespace Brote.Cli.Commands;

/// <summary>The values of a command line's flags. They come as text, so that a mistake in one gets a coded error among the others.</summary>
internal sealed class Flags(ParseResult parsed, Problems problems)
{
    public Problems Problems { get; } = problems;

    /// <summary>The command line, as it was given.</summary>
    public string[] Words => [.. parsed.Tokens.Select(token => token.Value)];

    public static Option<string> Value(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    public static Option<bool> Switch(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string> Seed() => Value("--seed", "number", "Fixes what happens by chance. Left out, one is chosen and printed.");

    public static Option<bool> Quiet() => Switch("--quiet", "Shows no progress and no warnings.");

    /// <summary>The same, without some flags and their values.</summary>
    public string[] WordsWithout(string[] names)
    {
        HashSet<Token> left = new(parsed.CommandResult.Children.OfType<OptionResult>().Where(result => names.Contains(result.Option.Name)).SelectMany(result => result.Tokens.Append(result.IdentifierToken).OfType<Token>()), ReferenceEqualityComparer.Instance);
        return [.. parsed.Tokens.Where(token => !left.Contains(token) && token.Type != TokenType.DoubleDash).Select(token => token.Value)];
    }

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    public SourceText? Text(Option<string> option) => parsed.GetValue(option) is { } text ? SourceText.From(option.Name, text) : null;

    public IEnumerable<SourceText> Texts(Option<string[]> option) => (parsed.GetValue(option) ?? []).Select(text => SourceText.From(option.Name, text));

    public double? Number(Option<string> option) => Text(option) is { } text ? Number(text) : null;

    public double? Number(SourceText text)
    {
        int errors = Problems.ErrorCount;
        var formula = Formula.Parse(text, Problems);
        return Problems.ErrorCount == errors ? Binder.Number(formula, Problems) : null;
    }

    /// <summary>A number in a range. After a mistake it is null.</summary>
    public double? Number(Option<string> option, double least, double most)
    {
        (double? number, int errors) = (Number(option), Problems.ErrorCount);
        Problems.CheckRange(number ?? least, least, most, new Place(option.Name), option.Name);
        return Problems.ErrorCount == errors ? number : null;
    }

    /// <summary>Numbers with commas between them. After a mistake it is null.</summary>
    public double[]? Numbers(SourceText list) => Items(list).ConvertAll(Number) is var numbers && numbers.Contains(null) ? null : [.. numbers.OfType<double>()];

    /// <summary>One of a few words. After a mistake it is null.</summary>
    public string? Choice(SourceText? text, string noun, IReadOnlyCollection<string> words)
    {
        if (text is null || words.Contains(text.Text))
            return text?.Text;
        Problems.Add(Code.InvalidUsage, text.Place, $"unknown {noun} {Wording.Quote(text.Text)}; {Wording.Suggest(text.Text, words, $"the {noun}s are {Wording.List(words, 20)}")}");
        return null;
    }

    /// <summary>The parts of a list with commas between them.</summary>
    public static List<SourceText> Items(SourceText list) => Items(list, ',');

    public static List<SourceText> Items(SourceText list, char separator)
    {
        List<SourceText> items = [];
        foreach (Range part in list.Text.AsSpan().Split(separator))
            items.Add(list.Slice(part.Start.Value, part.End.Value));
        return items;
    }

    /// <summary>Reports each of these flags that is missing.</summary>
    public void Require(string example, params Option[] options)
    {
        foreach (Option option in options.Where(option => !Has(option)))
            Problems.Add(Code.InvalidUsage, new Place("brote"), $"{option.Name} is missing; write, for example, {example}");
    }

    /// <summary>A whole number in a range, which may be written as 1e5.</summary>
    public ulong? Whole(Option<string> option, ulong least, ulong most)
    {
        if (Text(option) is not { } text)
            return null;
        if (decimal.TryParse(text.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) && decimal.IsInteger(number) && number >= least && number <= most && !text.Text.EndsWith(".000", StringComparison.Ordinal))
            return (ulong)number;

        Problems.Add(Code.InvalidUsage, text.Place, $"{option.Name} cannot be {Wording.Quote(text.Text)}; give a whole number from {least} to {most}");
        return null;
    }

    /// <summary>Reports each of these flags that was given, since it would have no effect.</summary>
    public void Forbid(string reason, params Option[] options)
    {
        foreach (Option option in options.Where(Has))
            Problems.Add(Code.InvalidUsage, new Place(option.Name), $"{option.Name} {reason}");
    }
}
