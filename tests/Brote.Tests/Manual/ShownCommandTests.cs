using System.Diagnostics;
using System.Text.RegularExpressions;
using Brote.Files.Text;

namespace Brote.Tests.Manual;

/// <summary>A test that calls a program on the path, and is skipped without it.</summary>
internal sealed class ProgramFactAttribute : FactAttribute
{
    public ProgramFactAttribute(string program) =>
        Skip = OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable("PATH")!.Split(':').Any(folder => File.Exists(Path.Combine(folder, program))) ? null : $"It needs {program}, on Linux.";
}

[Collection(nameof(Desk))]
public sealed class ShownCommandTests : Desk
{
    public static TheoryData<string> PagesWithCommands => [.. Pages.Where(page => Blocks(page).Any(block => Commands(block.Code).Any()))];

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public void Each_command_of_a_page_runs_and_prints_what_is_shown_under_it(string page)
    {
        string? output = null;
        foreach ((string language, string code) in Blocks(page))
        {
            if (language == "text" && output is not null && !code.StartsWith("brote ", StringComparison.Ordinal))
                Assert.All(code.Split('\n'), line => Assert.Contains(line, output));
            output = language == "sh" ? string.Concat(Commands(code).Select(Run)) : null;
        }
    }

    [Fact]
    public void Each_help_has_an_example_that_runs()
    {
        CopyExamples(".");
        Array.ForEach([1, 2], part => Run($"simulate sir.yaml --method ssa --runs 2 --seed 1 --shard {part}/2 --out {part}.shard"));
        string[] names = [.. Regex.Matches(Command.Run("--help").Output.Split("Commands:")[1], @"^  (\w+)", RegexOptions.Multiline).Select(match => match.Groups[1].Value)];
        Assert.Contains("merge", names);
        foreach (string name in names)
            Run(Assert.Single(Regex.Matches(Regex.Replace(Command.Run(name, "--help").Output, @"\n  (?=\S)", " "), $"Example: brote ({name} .*)")).Groups[1].Value);
    }

    [Fact]
    public void The_models_of_the_READMEs_are_sound()
    {
        foreach (string page in Pages[..2])
            Expect.Close(0.35 * 7, ModelFile.Parse(Assert.Single(Blocks(page), block => block.Language == "yaml").Code).Analyze().R0);
    }

    [ProgramFact("Rscript")]
    public void The_R_runs() => RunScript("r", "Rscript");

    [ProgramFact("python3")]
    public void The_Python_runs() => RunScript("python", "python3");

    private static IEnumerable<string> Commands(string code) =>
        Regex.Matches(code.Replace("\\\n", " "), @"^(?:brote|dotnet run --project src/Brote.Cli --) ([^#\n]*)", RegexOptions.Multiline).Select(match => match.Groups[1].Value);

    private static string Run(string line)
    {
        var command = Command.Run(Shell.Split(line)!);
        Assert.True(command.Status == 0, $"brote {line}\n{command.Errors}");
        return command.Output;
    }

    private void RunScript(string language, string program)
    {
        string tool = Scratch.Write("brote", $"#!/bin/sh\nexec {Shell.Word(Tool.Host)} {Shell.Word(typeof(Brote.Cli.App).Assembly.Location)} \"$@\"\n");
        Scratch.Write("script", Assert.Single(Blocks("docs/other-languages.md"), block => block.Language == language).Code);
        using Process process = Process.Start(new ProcessStartInfo("/bin/sh", ["-c", $"chmod +x {Shell.Word(tool)} && PATH=\"$PWD:$PATH\" {program} script"]) { RedirectStandardError = true })!;
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, errors);
    }
}
