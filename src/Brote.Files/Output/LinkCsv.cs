namespace Brote.Files.Output;

/// <summary>Shares of residence, as the long table that a model reads.</summary>
internal static class LinkCsv
{
    public static void Write(IEnumerable<Link> links, Stream stream)
    {
        var table = new CsvBuffer();
        table.Add(CsvBuffer.Fields("from", "to", "share"));
        table.EndLine();
        foreach (Link link in links)
        {
            table.Add(CsvBuffer.Fields(link.From, link.To));
            table.Add(link.Value);
            table.EndLine();
        }

        table.MoveTo(stream);
    }
}
