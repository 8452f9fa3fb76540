using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Brote.Errors;

namespace Brote.Reports.Page;

/// <summary>Markup being put together. Whatever is put into a hole of its text is escaped, so a user's name can only be text.</summary>
internal sealed class Html
{
    private readonly StringBuilder text = new();

    public Html Add(FormattableString markup)
    {
        text.AppendFormat(CultureInfo.InvariantCulture, markup.Format, Array.ConvertAll(markup.GetArguments(), value => value is string words ? WebUtility.HtmlEncode(words) : value));
        return this;
    }

    public Html Paragraph(string words, string kind = "") => words.Length == 0 ? this : Add($"<p class=\"{kind}\">{Sentence(words)}</p>\n");

    /// <summary>Data for the page's script. The default encoder writes &lt; and &amp; as escapes, so nothing in it can end the element.</summary>
    public Html Data(JsonNode data)
    {
        text.Append("<script type=\"application/json\">").Append(data.ToJsonString()).Append("</script>");
        return this;
    }

    /// <summary>A table whose first column names its rows.</summary>
    public Html Table(string[] headers, IEnumerable<string[]> rows)
    {
        Add($"<div class=\"scroll\" tabindex=\"0\"><table><thead><tr>");
        Array.ForEach(headers, header => Add($"<th scope=\"col\">{header}</th>"));
        Add($"</tr></thead><tbody>");
        foreach (string[] row in rows)
        {
            Add($"<tr><th scope=\"row\">{row[0]}</th>");
            Array.ForEach(row[1..], cell => Add($"<td>{cell}</td>"));
            Add($"</tr>");
        }

        return Add($"</tbody></table></div>\n");
    }

    /// <summary>With a capital and a full stop.</summary>
    public static string Sentence(string words) => Wording.Printable(char.ToUpperInvariant(words[0]) + words[1..] + (words[^1] is '.' or '?' ? "" : "."));

    public override string ToString() => text.ToString();
}
