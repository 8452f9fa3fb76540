namespace Brote.Files.Output;

/// <summary>A joint law as CSV: the time, each compartment's count and the probability. Nothing is written before the first line.</summary>
internal sealed class MarginalCsv
{
    private const int BytesHeld = 1 << 16;

    private readonly CsvBuffer buffer = new();
    private readonly Stream stream;

    public MarginalCsv(IEnumerable<string> compartments, Stream stream)
    {
        this.stream = stream;
        buffer.Add(CsvBuffer.Fields(["time", .. compartments, "probability"]));
        buffer.EndLine();
    }

    public void Write(JointChance line)
    {
        buffer.Add(line.Time);
        foreach (long count in line.Counts)
            buffer.Add(count);
        buffer.Add(line.Probability);
        buffer.EndLine();
        if (buffer.Length > BytesHeld)
            Flush();
    }

    public void Flush() => buffer.MoveTo(stream);
}
