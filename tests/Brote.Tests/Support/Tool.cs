using System.Diagnostics;

namespace Brote.Tests;

/// <summary>The command as a process of its own, for what only a process shows: signals, pipes and jobs.</summary>
internal sealed class Tool : IDisposable
{
    private readonly Task<string> errors;

    /// <param name="folder">Where it runs.</param>
    /// <param name="arguments">Its command line.</param>
    /// <param name="path">Folders in which it looks first for programs.</param>
    /// <param name="before">Commands of the shell that set its limits.</param>
    public Tool(string folder, IEnumerable<string> arguments, string? path = null, string before = ":")
    {
        var start = new ProcessStartInfo("/bin/sh", ["-c", $"{before}; exec \"$@\"", "sh", Host, typeof(Brote.Cli.App).Assembly.Location, .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["PATH"] = path is null ? start.Environment["PATH"] : $"{path}:{start.Environment["PATH"]}";
        Process = Process.Start(start)!;
        errors = Process.StandardError.ReadToEndAsync();
    }

    public static string Host { get; } = Path.GetFullPath(Path.Combine(System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));

    public Process Process { get; }

    /// <summary>Waits for something that must happen soon.</summary>
    public static void Await(Func<bool> hasHappened)
    {
        for (int looks = 0; !hasHappened(); looks++)
        {
            Assert.True(looks < 12_000, "it did not happen in two minutes");
            Thread.Sleep(10);
        }
    }

    public static void Signal(string name, int process)
    {
        using var kill = Process.Start("/bin/sh", ["-c", $"kill -{name} {process}"]);
        kill.WaitForExit();
    }

    public (int Status, string Errors) Finish()
    {
        Assert.True(Process.WaitForExit(TimeSpan.FromMinutes(4)), "it did not end");
        return (Process.ExitCode, errors.GetAwaiter().GetResult());
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.Dispose();
    }
}

/// <summary>A test of signals, limits or the shell, as Linux has them.</summary>
internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux.";
}
