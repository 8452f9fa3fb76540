using System.Globalization;
using System.IO.Compression;
using Parquet.Serialization;

namespace Brote.Tests.Files;

public sealed class TableFormatTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("simulate region --end 3")]
    [InlineData("simulate front --end 1")]
    [InlineData("simulate sir --method binomial --dt 1 --runs 500")]
    [InlineData("simulate ages --method ssa --summary --end 2")]
    [InlineData("sweep sir --vary R0=0.5,2 --measure doubling_time,equilibria.disease_free.stable,equilibria.disease_free.kind")]
    [InlineData("exact ward --marginal S,I --end 1")]
    [InlineData("forecast lockdown --horizon 2 --until 20 --members 20")]
    [InlineData("network barabasi-albert")]
    public async Task Parquet_and_gzip_hold_the_values_of_the_CSV(string line)
    {
        string[] words = [.. line.Split(' ').Select((word, k) => k == 1 && File.Exists(Repository.Example(word)) ? Repository.Example(word) : word), "--seed", "1"];
        var text = Command.Run(words);
        Assert.Equal((0, 0, 0), (text.Status, Command.Run([.. words, "--out", scratch["t.csv.gz"]]).Status, Command.Run([.. words, "--out", scratch["t.parquet"]]).Status));
        using var unpacked = new StreamReader(new GZipStream(File.OpenRead(scratch["t.csv.gz"]), CompressionMode.Decompress));
        Assert.Equal(text.Output, await unpacked.ReadToEndAsync());

        await using FileStream file = File.OpenRead(scratch["t.parquet"]);
        (var table, string[] lines) = (await ParquetSerializer.DeserializeUntypedAsync(file), text.Lines);
        string[] columns = [.. table.Schema.Fields.Select(field => field.Name)];
        Assert.Equal((lines[0], lines.Length - 1), (string.Join(',', columns), table.Data.Count));
        foreach ((string written, Dictionary<string, object> row) in lines.Skip(1).Zip(table.Data))
            Assert.True(written.Split(',').Zip(columns.Select(name => row.GetValueOrDefault(name))).All(IsSame), written);
    }

    private static bool IsSame((string Text, object? Value) field) => field.Value switch
    {
        null => field.Text is "" or "NA",
        string text => field.Text == text,
        bool truth => field.Text == (truth ? "true" : "false"),
        DateTime or DateOnly => field.Text == ((IFormattable)field.Value).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        var number => double.Parse(field.Text, CultureInfo.InvariantCulture) == Convert.ToDouble(number, CultureInfo.InvariantCulture),
    };
}
