namespace Brote.Files.Output;

/// <summary>The tables of <c>network</c> and of <c>exact --marginal</c>.</summary>
internal static class SmallTables
{
    /// <summary>Shares of residence, as the long table that a model reads.</summary>
    public static void Write(IEnumerable<Link> links, Outlet outlet)
    {
        var table = new TableWriter(outlet, [("from", Holds.Text), ("to", Holds.Text), ("share", Holds.Number)]);
        foreach (Link link in links)
            table.AddRow(link.From, link.To, link.Value);
        table.Finish();
    }

    /// <summary>A joint law, whose lines <paramref name="produce"/> hands over in order.</summary>
    public static void Write(IEnumerable<string> compartments, Action<Action<JointChance>> produce, Outlet outlet)
    {
        var table = new TableWriter(outlet, [("time", Holds.Number), .. compartments.Select(name => (name, Holds.Whole)), ("probability", Holds.Number)]);
        produce(line =>
        {
            table.Rows.Add(line.Time);
            foreach (long count in line.Counts)
                table.Rows.Add(count);
            table.Rows.Add(line.Probability);
            table.EndRow();
        });
        table.Finish();
    }
}
