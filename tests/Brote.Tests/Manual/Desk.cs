using System.Text.RegularExpressions;

namespace Brote.Tests.Manual;

/// <summary>A reader's folder, with the examples in it. It is the current one, so these tests run on their own.</summary>
[CollectionDefinition(nameof(Desk), DisableParallelization = true)]
public abstract class Desk : IDisposable
{
    private readonly string before = Environment.CurrentDirectory;

    protected Desk()
    {
        Environment.CurrentDirectory = Scratch.Folder;
        CopyExamples("examples");
    }

    /// <summary>The pages of the manual, from the repository's root.</summary>
    protected static string[] Pages { get; } = ["README.md", "README.es.md", .. Directory.GetFiles(Repository.Find("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Order()];

    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Read(string page) => File.ReadAllText(Repository.Find(page));

    protected static IEnumerable<(string Language, string Code)> Blocks(string page) =>
        Regex.Matches(Read(page), @"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline).Select(block => (block.Groups[1].Value, block.Groups[2].Value));

    protected static void CopyExamples(string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (string file in Directory.GetFiles(Repository.Find("examples")))
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
    }
}
