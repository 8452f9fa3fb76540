using System.CommandLine;
using Brote.Errors;
using Brote.Expressions;
using Brote.Models;

namespace Brote.Cli.Commands;

/// <summary>The flag that leaves later counts out.</summary>
internal sealed class UntilFlag
{
    public Option<string> Option { get; } = Flags.Value("--until", "day", "Uses the counts up to this day or date; all by default, or those up to --end.");

    /// <summary>Gives the day once the model is loaded, as a date needs its start.</summary>
    public Func<ModelRun, double?> Read(Flags flags)
    {
        Formula? day = flags.Text(Option) is { } text ? Formula.Parse(text, flags.Problems) : null;
        return run =>
        {
            var problems = new Problems();
            double? until = day is not null ? Binder.Number(day, problems, run.Model.StartDate) : run.HasOwnEnd ? run.Model.End : null;
            problems.ThrowIfErrors();
            return until;
        };
    }
}
