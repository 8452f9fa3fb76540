using System.Text;

namespace Brote.Reports.Page;

/// <summary>Wraps a body in its styles and scripts, as one page that needs nothing else.</summary>
internal static class Frame
{
    /// <summary>The browser itself then refuses any request.</summary>
    private const string Policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

    private static readonly string[] Scripts = ["plotly.js", "save.js", "charts.js", "table.js", "map.js", "region.js", "page.js"];

    public static void Write(string title, Html body, Stream stream)
    {
        void Text(object text) => stream.Write(Encoding.UTF8.GetBytes(text.ToString()!));
        Text(new Html().Add($"<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")
            .Add($"<meta http-equiv=\"Content-Security-Policy\" content=\"{Policy}\"><link rel=\"icon\" href=\"data:,\"><title>{title}</title><style>\n"));
        Copy("report.css", stream);
        Text("</style></head><body>\n");
        Text(body);
        foreach (string script in Scripts)
        {
            Text("<script>\n");
            Copy(script, stream);
            Text("</script>\n");
        }

        Text("</body></html>\n");
    }

    private static void Copy(string asset, Stream stream)
    {
        using Stream contents = typeof(Frame).Assembly.GetManifestResourceStream(asset)!;
        contents.CopyTo(stream);
    }
}
