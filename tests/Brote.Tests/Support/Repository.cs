namespace Brote.Tests;

/// <summary>The project's own files.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot(AppContext.BaseDirectory);

    public static TheoryData<string> Examples => [.. Directory.GetFiles(Find("examples"), "*.yaml").Select(path => Path.GetFileNameWithoutExtension(path))];

    public static string Find(string path) => Path.Combine(Root, path);

    public static string Example(string name) => Find($"examples/{name}.yaml");

    private static string FindRoot(string folder) => File.Exists(Path.Combine(folder, "Brote.slnx")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
