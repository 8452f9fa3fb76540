using Brote.Errors;
using Brote.Reports.Page;
using Brote.Reports.Results;
using Brote.Reports.Sections;

namespace Brote.Reports;

/// <summary>Puts the sections of a model's report together.</summary>
internal static class Document
{
    /// <param name="study">The model.</param>
    /// <param name="command">The command line that makes the page again, if it came from one.</param>
    /// <param name="stream">Takes the page.</param>
    public static void Write(Study study, string? command, Stream stream)
    {
        // A control that is wrong is the user's mistake, and not a section that is missing.
        if (study.Plan is not null)
            _ = study.Priorities;

        ISection[] sections = Array.FindAll<ISection>(
            [new Answers(), new FitToCounts(), new Outlook(), new Spread(), new Course(), new Scenarios(), new Chance(), new ExactChances(), new Places(), new WhereToAct(), new Groups(), new Levers(), new PhasePlane(), new ModelSection()],
            section => section.AppliesTo(study));
        string title = study.Model.Title;

        Html body = new Html().Add($"<header><h1>{title}</h1>").Paragraph(study.Outline(), "outline").Add($"<nav aria-label=\"Sections\">");
        foreach ((int k, ISection section) in sections.Index())
            body.Add($"<a href=\"#part{k}\">{section.Title}</a> ");
        body.Add($"</nav></header>\n<main><noscript><p class=\"missing\">The charts and the map need JavaScript.</p></noscript>\n");
        foreach ((int k, ISection section) in sections.Index())
        {
            body.Add($"<section id=\"part{k}\"><h2>{section.Title}</h2>\n{Contents(section, study)}</section>\n");
            study.Options.CancellationToken.ThrowIfCancellationRequested();
            study.Options.Progress?.Report((k + 1.0) / sections.Length);
        }

        body.Add($"</main>\n{Footer(study, command)}");

        Frame.Write(title, body, stream);
    }

    private static Html Contents(ISection section, Study study)
    {
        try
        {
            var html = new Html();
            section.Write(study, html);
            return html;
        }
        catch (Exception failure) when (failure is BroteException or NoAnswerException)
        {
            return new Html().Paragraph($"This could not be computed: {Study.Reason(failure)}", "missing");
        }
    }

    private static Html Footer(Study study, string? command)
    {
        Html footer = new Html().Add($"<footer><h2>About this page</h2><p>Made by Brote {Files.Shards.Fingerprint.Version} with the seed {study.Seed}. A model's answers are only as good as its assumptions.</p>");
        foreach (Diagnostic warning in study.Model.Warnings)
            footer.Paragraph($"Warning: {warning.Message}", "note");
        if (command is not null)
            footer.Add($"<p>This command makes it again:</p><pre>{Wording.Printable(command)}</pre>");
        if (study.Model.Draft.Text is { } text)
            footer.Add($"<details><summary>The model file</summary><pre>{string.Join('\n', text.TrimStart('\ufeff').ReplaceLineEndings("\n").Split('\n').Select(Wording.Printable))}</pre></details>");
        return footer.Add($"</footer>\n");
    }
}
