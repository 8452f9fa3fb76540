using Brote.Errors;
using Brote.Files.Output;
using Brote.Reports.Drawing;
using Brote.Reports.Page;
using Brote.Reports.Results;

namespace Brote.Reports.Sections;

/// <summary>The diagram, equations and parameters.</summary>
internal sealed class ModelSection : ISection
{
    public string Title => "The model";

    public bool AppliesTo(Study study) => true;

    public void Write(Study study, Html html)
    {
        html.Add($"<figure class=\"drawing\"><figcaption>Compartments and flows</figcaption><div class=\"scroll\" tabindex=\"0\">{new FlowDiagram(study.Equations.Structure).Draw()}</div>")
            .Paragraph(study.HasInfection ? "Infected compartments are shaded" + (study.Model.Draft.Vectors.Count > 0 ? ", and vectors have round corners" : "") : "", "note").Add($"</figure><div class=\"parts\">");
        foreach ((string title, IEnumerable<string> lines) in ModelDescription.Parts(study.Equations).Where(part => part.Lines.Any()))
        {
            html.Add($"<div><h3>{title}</h3><ul>");
            foreach (string line in lines)
                html.Add($"<li>{Wording.Printable(line)}</li>");
            html.Add($"</ul></div>\n");
        }

        html.Add($"</div>");
    }
}
