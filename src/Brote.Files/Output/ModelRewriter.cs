using System.Globalization;
using System.Text;
using Brote.Errors;
using Brote.Expressions;
using Brote.Files.ModelFiles;
using Brote.Files.Yaml;
using Brote.Models;

namespace Brote.Files.Output;

/// <summary>Writes a model's own file again with its changed parameters in place, keeping its comments and layout.</summary>
internal static class ModelRewriter
{
    /// <summary>The text of the file, with its paths starting from the folder of <paramref name="path"/>.</summary>
    /// <exception cref="InputException">The model has no file, or a change has no place in it.</exception>
    public static string Rewrite(Model model, string path, Place mention)
    {
        Draft draft = model.Draft;
        InputException Refusal(string reason) => new(Code.UnwritableOutput, mention, $"the model cannot be saved, as {reason}");
        var document = new Document(draft.Origin.Source, draft.Text ?? throw Refusal("it was built in code; use the fit's Model"));
        var root = (Mapping)YamlReader.Read(document, new Problems())!;
        Dictionary<string, Scalar> places = ((root.Pairs.FirstOrDefault(pair => pair.Key.Value == "parameters")?.Value as Mapping)?.Pairs ?? [])
            .Where(pair => pair.Value is Scalar).ToDictionary(pair => Typography.Name(pair.Key.Value), pair => (Scalar)pair.Value);

        Dictionary<Scalar, string> texts = [];
        foreach ((SourceText target, Formula value) in draft.Changes.SelectMany(change => change))
        {
            string name = Typography.Name(target.Text);
            Scalar place = places.GetValueOrDefault(name) ?? throw Refusal($"{Wording.Quote(name)} has been changed, and is not a value under 'parameters'; make that change in the file or its table");
            texts[place] = value.Syntax is NumberSyntax number ? number.Value.ToString("R", CultureInfo.InvariantCulture)
                : value.Parts().OfType<NameSyntax>().Where(part => part.Name == name).OrderByDescending(part => part.Position)
                    .Aggregate(value.Source.Text, (text, part) => $"{text[..part.Position]}({texts.GetValueOrDefault(place, place.Value)}){text[Math.Min(text.Length, part.Position + target.Text.Length)..]}");
        }

        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        foreach (Scalar table in Path.GetRelativePath(folder, draft.Paths.Folder) == "." ? [] : Scalars(root).Where(scalar => draft.Paths.Offsets.Contains(scalar.Start) && !Path.IsPathRooted(scalar.Value)))
            texts[table] = Path.GetRelativePath(folder, Path.Combine(draft.Paths.Folder, table.Value)).Replace(Path.DirectorySeparatorChar, '/');

        var edited = new StringBuilder(document.Text);
        foreach ((Scalar place, string text) in texts.OrderByDescending(edit => edit.Key.Start))
            edited.Remove(place.Start, document.Text.AsSpan(place.Start..place.End).TrimEnd().Length).Insert(place.Start, Quoted(text));

        // An alias, or changes that refer to each other, could make the new text mean something else.
        var problems = new Problems();
        return problems.Attempt(() => new Model(ModelReader.ReadText(edited.ToString(), path, folder, problems).Draft, problems)) is { } saved && Values(saved).SequenceEqual(Values(model))
            ? edited.ToString()
            : throw Refusal("its file would not read back with the same values; write out any YAML alias or anchor among the parameters, and put a scenario's values in the file");
    }

    private static string Quoted(string text) => text.All(c => char.IsLetterOrDigit(c) || c is '.' or '/' or '_' or '-' or '+') ? text : $"'{text.Replace("'", "''")}'";

    private static IEnumerable<Scalar> Scalars(Node node) => node switch { Scalar scalar => [scalar], Mapping mapping => mapping.Pairs.SelectMany(pair => Scalars(pair.Value)), _ => [] };

    private static IEnumerable<double> Values(Model model)
    {
        Equations equations = model.Bind();
        return equations.Parameters.Values.SelectMany(term => equations.Constants.Values(term.Substitute(equations.Time, equations.Graph.One)));
    }
}
