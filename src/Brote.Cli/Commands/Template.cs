using Brote.Errors;
using Brote.Files.Output;

namespace Brote.Cli.Commands;

/// <summary>One of the examples, which are built into the tool: <c>NAME.yaml</c>, with the tables that it names.</summary>
internal sealed record Template(string Name, string Text)
{
    private const string Prefix = "examples/";

    public string Title => Text.Split('\n').First(line => line.StartsWith("name: ", StringComparison.Ordinal))["name: ".Length..];

    private static IEnumerable<string> Files => typeof(Template).Assembly.GetManifestResourceNames().Select(resource => resource[Prefix.Length..]).Order(StringComparer.Ordinal);

    public static IReadOnlyList<Template> All() =>
        [.. Files.Where(file => Path.GetExtension(file) == ".yaml").Select(file => new Template(Path.GetFileNameWithoutExtension(file), Read(file))).OrderBy(each => each.Name, StringComparer.Ordinal)];

    /// <summary>Writes all the files or, if any is there already, none.</summary>
    /// <returns>Their paths, the model's first.</returns>
    public string[] WriteTo(string folder)
    {
        string[] files = [$"{Name}.yaml", .. Files.Where(file => Path.GetExtension(file) != ".yaml" && Text.Contains($" {file}", StringComparison.Ordinal))];
        string[] paths = Array.ConvertAll(files, file => Path.Combine(folder, file));
        var problems = new Problems();
        foreach (string path in paths.Where(path => Path.Exists(path) || new FileInfo(path).LinkTarget is not null))
            problems.Add(Code.UnwritableOutput, new Place(path), "this file exists, and 'new' never overwrites; name another folder, or move it away");
        problems.ThrowIfErrors();

        try
        {
            Directory.CreateDirectory(folder.Length == 0 ? "." : folder);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Code.UnwritableOutput, new Place(folder), $"cannot make this folder; {failure.Message}");
        }

        for (int k = 0; k < files.Length; k++)
        {
            using Stream contents = Open(files[k]);
            OutputFile.Write(paths[k], new Place(paths[k]), contents.CopyTo);
        }

        return paths;
    }

    private static Stream Open(string file) => typeof(Template).Assembly.GetManifestResourceStream(Prefix + file)!;

    private static string Read(string file)
    {
        using var reader = new StreamReader(Open(file));
        return reader.ReadToEnd();
    }
}
