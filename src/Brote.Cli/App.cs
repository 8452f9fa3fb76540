using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Brote.Cli.Commands;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Output;

namespace Brote.Cli;

/// <summary>Runs a command line, and turns every way in which it can fail into a message and an exit status.</summary>
internal static class App
{
    public const int Done = 0, Failed = 1, BadInput = 2, Interrupted = 130, PipeClosed = 141;

    private static readonly Place Program = new("brote");

    public static int Run(string[] arguments, Streams streams)
    {
        try
        {
            Dispatch(arguments, streams);
            return Done;
        }
        catch (BroteException failure)
        {
            streams.Say(failure.Message);
            return failure is InputException ? BadInput : Failed;
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (IOException failure) when (failure.HResult == 32)
        {
            return PipeClosed;
        }
        catch (Exception failure)
        {
            streams.Say(failure switch
            {
                _ when OutputFile.IsFailureToWrite(failure) => new Diagnostic(Code.UnwritableOutput, Program, $"cannot write the output; {failure.Message}"),
                OutOfMemoryException => new Diagnostic(Code.OutOfMemory, Program, "there is not enough memory; use --total, a longer output step or fewer threads"),
                _ => new Diagnostic(Code.Defect, Program, $"Brote has a defect ({failure.GetType().Name}: {failure.Message}); please report it with the model and this command"),
            });
            return Failed;
        }
    }

    private static void Dispatch(string[] arguments, Streams streams)
    {
        Subcommand[] commands = [new NewCommand(), new CheckCommand(), new SimulateCommand(), new AnalyzeCommand(), new ExactCommand(), new PrioritizeCommand(), new TrialCommand(), new NetworkCommand(), new FitCommand(), new ForecastCommand(), new SweepCommand(), new MergeCommand(), new ReportCommand(), new HouseholdsCommand(), new BranchingCommand()];
        var root = new Command("brote", "Epidemic models from a YAML file and tables of places and journeys. Start with: brote new sir");
        root.Options.Add(new HelpOption());
        root.Options.Add(new VersionOption());
        foreach (Subcommand command in commands)
            root.Subcommands.Add(command);

        // Without this, an argument that starts with @ would name a file of more arguments.
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (parsed.Action is { Terminating: true } and not ParseErrorAction)
        {
            using StreamWriter output = streams.OutputText();
            parsed.Invoke(new InvocationConfiguration { Output = output, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
            return;
        }

        Usage.Check(parsed);
        ((Subcommand)parsed.CommandResult.Command).Run(parsed, streams);
    }
}
