using System.CommandLine;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Expressions;
using Brote.Files.ModelFiles;
using Brote.Models;

namespace Brote.Cli.Commands;

/// <summary>A command that takes a model, with the flags that all such commands share.</summary>
internal abstract class ModelCommand : Subcommand
{
    private readonly Argument<string> path = new("MODEL") { Description = "The model file." };
    private readonly Option<string[]> set = new("--set") { HelpName = "name=expression", Description = "Changes a parameter or a table's column, as in beta=0.5*beta. Can be repeated." };
    private readonly Option<string> scenario = Flags.Value("--scenario", "name", "Takes the values of one of the model's scenarios, before any --set.");
    private readonly Option<string> end = Flags.Value("--end", "day", "The last day, or its date.");
    private readonly Option<string> seed = Flags.Seed();
    private readonly Option<string> threads = Flags.Value("--threads", "number", "The most threads to use; all cores by default. Results do not depend on it.");
    private readonly Option<string> output = Destination.OutFlag();
    private readonly Option<bool> quiet = Flags.Quiet();

    protected ModelCommand(string name, string description, string example)
        : base(name, description, example) => Arguments.Add(path);

    /// <summary>The endings of the files that it can write with these flags, beside text.</summary>
    protected virtual string[] Formats(Flags flags) => [];

    public sealed override void Run(ParseResult parsed, Streams streams)
    {
        var flags = new Flags(parsed, new Problems());
        Action<ModelRun> work = Prepare(flags);
        (ulong? chosenSeed, ulong? mostThreads, var destination) = (flags.Whole(seed, 0, ulong.MaxValue), flags.Whole(threads, 1, 4096), new Destination(flags.Text(output), streams));
        ModelSource? source = flags.Problems.Attempt(() => ModelReader.ReadFile(parsed.GetRequiredValue(path), flags.Problems));
        destination.Check(source?.Paths ?? [], flags.Problems, Formats(flags));
        if (source is null)
            flags.Problems.ThrowIfErrors();

        var model = new Model(Changed(source!.Draft, flags), flags.Problems);
        var run = new ModelRun(model, source, chosenSeed, streams, destination, (int?)mostThreads ?? Environment.ProcessorCount, flags.Has(quiet)) { HasOwnEnd = flags.Has(end) };
        foreach (Diagnostic warning in model.Warnings)
            run.Warn(warning);
        work(run);
    }

    /// <summary>Adds the command's own flags, and after them the shared ones.</summary>
    protected void AddFlags(params Option[] own)
    {
        foreach (Option option in (Option[])[.. own, set, scenario, end, seed, threads, output, quiet])
            Options.Add(option);
    }

    /// <summary>Reads the command's own flags, and returns what to do once the model is loaded. That is not called if a flag is wrong.</summary>
    protected abstract Action<ModelRun> Prepare(Flags flags);

    private Draft Changed(Draft draft, Flags flags)
    {
        if (flags.Text(scenario) is { } name)
            draft = draft.InScenario(name, flags.Problems);
        foreach (Definition change in flags.Texts(set).Select(text => Definition.Parse(text, flags.Problems)).OfType<Definition>())
            draft = draft.Changed([change]);
        return flags.Text(end) is { } day ? draft with { End = Formula.Parse(day, flags.Problems) } : draft;
    }
}
