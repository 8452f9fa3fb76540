namespace Brote.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private static readonly string Sir = Repository.Example("sir");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("region", "", "time,date,patch,S,E,I,R,infection,onset,recovery", 3 * 40)]
    [InlineData("region", "--total", "time,date,S,E,I,R,infection,onset,recovery", 3)]
    [InlineData("ages", "--method ssa --runs 2", "run,time,group,S,I,R,infection,recovery", 2 * 3 * 3)]
    [InlineData("sir", "--method ssa --runs 9 --summary", "time,variable,mean,sd,q0.025,q0.25,q0.5,q0.75,q0.975", 3 * 5)]
    [InlineData("migration", "--method ssa --runs 9 --summary --quantiles none", "time,patch,variable,mean,sd", 3 * 2 * 5)]
    public void Simulate_writes_tidy_columns(string example, string flags, string header, int rows)
    {
        var command = Command.Run(["simulate", Repository.Example(example), "--end", "2", "--seed", "1", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal((0, "", header, rows), (command.Status, command.Errors, command.Lines[0], command.Lines.Length - 1));
    }

    [Fact]
    public void The_library_saves_what_the_command_writes()
    {
        Model model = ModelFile.Load(Sir).With("R0", "R0 - 1");
        model.Simulate().SaveTable(scratch["ode.csv"]);
        model.Simulate(new Gillespie(), 3, seed: 5).SaveTable(scratch["runs.csv"]);
        Assert.Equal(File.ReadAllText(scratch["ode.csv"]), Command.Run("simulate", Sir, "--set", "R0=R0-1").Output);
        Assert.Equal(File.ReadAllText(scratch["runs.csv"]), Command.Run("simulate", Sir, "--set", "R0=1.5", "--method", "ssa", "--runs", "3", "--seed", "5").Output);
    }

    [Fact]
    public void A_seed_that_was_chosen_is_printed_and_repeats_the_run()
    {
        var first = Command.Run("simulate", Sir, "--method", "ssa");
        Assert.Equal(first.Output, Command.Run("simulate", Sir, "--method", "ssa", "--seed", first.Errors["seed: ".Length..].Trim()).Output);
    }

    [Theory]
    [InlineData("--metod ssa", "did you mean '--method'")]
    [InlineData("--method sas", "did you mean 'ssa'")]
    [InlineData("--method ssa --runs 0", "whole number")]
    [InlineData("--runs 5", "stochastic")]
    [InlineData("--method dtmc", "--dt is missing")]
    [InlineData("--dt 0.1", "fixed step")]
    [InlineData("--rtol 5", "1e-13")]
    [InlineData("--set gama=1", "did you mean 'gamma'")]
    [InlineData("--set beta", "name=expression")]
    [InlineData("--end", "needs a value")]
    [InlineData("--method ssa --summary --quantiles 95", "0.95")]
    [InlineData("--out nowhere/out.csv", "folder")]
    public void A_wrong_flag_gets_a_coded_error_and_status_2(string flags, string words)
    {
        var command = Command.Run(["simulate", Sir, .. flags.Split(' ')]);
        Assert.Equal((2, ""), (command.Status, command.Output));
        Assert.Matches(@"^\S+: error B0\d\d\d: ", command.Errors);
        Assert.Contains(words, command.Errors.Split('\n')[0]);
    }

    [Theory]
    [InlineData("gamma=0.1-t/1000", false, 1)]
    [InlineData("gamma=", false, 2)]
    [InlineData("gamma=0.1", true, 130)]
    public void An_existing_output_survives_a_failure_and_nothing_is_left_beside_it(string change, bool interrupted, int status)
    {
        string path = scratch.Write("out.csv", "precious");
        Assert.Equal(status, Command.Run(new CancellationToken(interrupted), "simulate", Sir, "--set", change, "--out", path).Status);
        Assert.Equal("precious", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Fact]
    public void The_output_never_replaces_the_model()
    {
        string model = scratch.Write("m.yaml", File.ReadAllText(Sir));
        Assert.Equal(2, Command.Run("simulate", model, "--out", model).Status);
        Assert.Equal(File.ReadAllText(Sir), File.ReadAllText(model));
    }

    [Fact]
    public void Users_text_stays_text_in_a_spreadsheet_and_on_a_terminal()
    {
        string model = scratch.Write("m.yaml", """
            name: "\e[2J[red]"
            time: { end: 0 }
            compartments: [S]
            patches: [[id, population], ["=1+1", 1], ['a,"b"', 2], ["-5", 4]]
            """);
        Assert.Equal(["time,patch,S", "0,'=1+1,1", "0,\"a,\"\"b\"\"\",2", "0,-5,4"], Command.Run("simulate", model).Lines);
        Assert.Equal(@"\u001b[2J[red]", Command.Run("check", model).Lines[0]);
    }

    [Fact]
    public void Check_shows_the_equations_and_how_each_table_was_read()
    {
        scratch.Write("t.csv", "Census\nid;population\nA;1.200,5\nB;30\nTotal;1.230,5\n");
        string output = Command.Run("check", scratch.Write("m.yaml", File.ReadAllText(Sir).Replace("population: 10000", "patches: t.csv"))).Output;
        Assert.All(
            ["dI/dt = infection - recovery", "UTF-8, separated by semicolons, decimal commas", "2 rows read", "1 row above the header (line 1); 1 row of totals (line 5)", "1,230.5 people"],
            words => Assert.Contains(words, output));
    }

    [Theory]
    [MemberData(nameof(Repository.Examples), MemberType = typeof(Repository))]
    public void New_lists_each_example_writes_it_whole_and_never_overwrites(string example)
    {
        Assert.Contains($"  {example} ", Command.Run("new").Output);
        Assert.Equal(0, Command.Run("new", example, scratch["study"]).Status);
        string model = scratch[$"study/{example}.yaml"];
        Assert.Empty(ModelFile.Load(model).Warnings);

        File.WriteAllText(model, "mine");
        Assert.Equal(2, Command.Run("new", example, scratch["study"]).Status);
        Assert.Equal("mine", File.ReadAllText(model));
    }
}
