namespace Brote.Tests.Cli;

/// <summary>What happens to the real process leaves an earlier result whole.</summary>
public sealed class WholeOutputTests : IDisposable
{
    private static readonly string[] Endless = ["simulate", Repository.Example("sir"), "--method", "ssa", "--runs", "1e8", "--seed", "1", "--threads", "1", "--quiet"];

    private readonly Scratch scratch = new();

    public WholeOutputTests() => scratch.Write("out.csv", "precious");

    public void Dispose() => scratch.Dispose();

    [LinuxFact]
    public void A_write_that_finds_no_room_fails_with_its_cause()
    {
        // The runtime maps its code through a file unless told not to, and the limit would stop that too.
        using var tool = new Tool(scratch.Folder, [.. Endless, "--out", "out.csv"], before: "trap '' XFSZ; ulimit -f 200; export DOTNET_EnableWriteXorExecute=0");
        (int status, string errors) = tool.Finish();
        Assert.True(status == 1 && errors.Contains("cannot write 'out.csv'"), errors);
        Assert.Equal("precious", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
        Assert.Contains("No space left", Command.Run([.. Endless, "--out", "/dev/full"]).Errors);
    }

    [LinuxFact]
    public void A_closed_pipe_ends_the_run_quietly()
    {
        using var tool = new Tool(scratch.Folder, Endless);
        Assert.StartsWith("run,time", tool.Process.StandardOutput.ReadLine());
        tool.Process.StandardOutput.BaseStream.Close();
        Assert.Equal((141, ""), tool.Finish());
    }

    [LinuxFact]
    public void A_kill_leaves_the_earlier_file_and_a_request_to_stop_nothing_else()
    {
        foreach ((string signal, int status, int files) in new[] { ("TERM", 130, 1), ("KILL", 137, 2) })
        {
            using var tool = new Tool(scratch.Folder, [.. Endless, "--out", "out.csv"]);
            Tool.Await(() => new DirectoryInfo(scratch.Folder).GetFiles("*.partial").Any(file => file.Length > 0));
            Tool.Signal(signal, tool.Process.Id);
            Assert.Equal((status, "precious", files), (tool.Finish().Status, File.ReadAllText(scratch["out.csv"]), Directory.GetFiles(scratch.Folder).Length));
        }
    }
}
