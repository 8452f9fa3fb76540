namespace Brote.Tests.Files;

public sealed class ObservationTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("7,4|14,|21,NA|28,9", "", "0-7:4 21-28:9")]
    [InlineData("2026-01-15,9|2026-01-08,4", "", "0-7:4 7-14:9")]
    [InlineData("0,4|7,9", "marks: start,", "0-7:4 7-14:9")]
    [InlineData("3,4|4,9|9,2", "period: 3,", "0-3:4 1-4:9 6-9:2")]
    [InlineData("2,4|4,9|9,2", "period: gap,", "0-2:4 2-4:9 4-9:2")]
    [InlineData("3,4|4,|5,9|6,9", "cumulative: true,", "0-3:4 3-5:5 5-6:0")]
    [InlineData("0,4|1,9|2,8|3,11", "cumulative: true, negative: skip,", "0-1:5 2-3:3")]
    [InlineData("-3,1|-1,4|1,9|2,11", "cumulative: true, early: skip,", "1-2:2")]
    [InlineData("1,4|1,3|2,9", "repeated: sum,", "0-1:7 1-2:9")]
    [InlineData("1,4|1,3|2,9|3,1|4,NA|4,2", "repeated: sum,", "0-1:7 1-2:9 2-3:1")]
    [InlineData("1,4,N|1,3,S|2,9,S", "where: { area: S },", "0-1:3 1-2:9")]
    public void Rows_become_counts_over_their_days(string rows, string keys, string expected) =>
        Assert.Equal(expected, string.Join(' ', Load(rows, keys).Draft.Observations[0].Counts.Select(count => $"{count.From}-{count.To}:{count.Value}")));

    [Theory]
    [InlineData("1,4|2,-3", "", 3, "negative: skip")]
    [InlineData("1,4|2,9|3,8", "cumulative: true,", 4, "falls by 1")]
    [InlineData("1,4|2,9|1,5", "", 4, "same time as line 2")]
    [InlineData("2025-12-30,4|2026-01-02,9|2026-01-03,9", "", 2, "early: skip")]
    [InlineData("1,|2,NA", "", 2, "no value")]
    [InlineData("1,4", "period: 1,", 2, "too few")]
    public void A_bad_row_is_named_with_a_way_on(string rows, string keys, int line, string words) => Assert.Equal(line, Expect.Refused(() => Load(rows, keys).Fit(), "B0406", words).Line);

    [Theory]
    [InlineData("0,0|1,4|2,5", "before the model starts")]
    [InlineData("7,1|14,1|21,1|28,1|29,1|30,1|31,1|32,1", "spaced otherwise")]
    [InlineData("1,|2,3|3,|4,5|5,|6,1", "2 days apart")]
    public void A_doubt_about_the_days_counted_is_a_warning(string rows, string words) => Assert.Contains(words, Assert.Single(Load(rows, "").Warnings).Message);

    [Theory]
    [InlineData("new(infection)", "new(infecton)", "B0203", "did you mean 'infection'")]
    [InlineData("beta * S", "new(infection) * S", "B0202", "'expect'")]
    [InlineData("{ beta: { max: 2 } }", "{ population: {} }", "B0407", "only a parameter")]
    [InlineData("max: 2", "min: 1", "B0407", "outside its bounds")]
    [InlineData("max: 2", "min: 2, max: 1", "B0407", "above 'min'")]
    [InlineData("beta: 0.5", "beta: 0.5 + t", "B0407", "changes in time")]
    [InlineData("poisson", "negative-binomial", "B0406", "needs its size")]
    [InlineData("poisson", "poisson, sd: 3", "B0109", "noise: normal")]
    public void A_mistake_in_the_sections_is_explained(string old, string changed, string code, string words) => Expect.Refused(() => Load("1,4|2,9|3,8", "", old, changed).Fit(), code, words);

    private Model Load(string rows, string keys, string old = "\0", string changed = "")
    {
        scratch.Write("counts.csv", $"time,cases{(keys.Contains("area") ? ",area" : "")}\n{rows.Replace('|', '\n')}\n");
        return ModelFile.Parse($$"""
            time: { end: 30, start: 2026-01-01 }
            compartments: [S, I]
            parameters: { beta: 0.5 }
            flows: { infection: S -> I @ beta * S * I / N }
            population: 1000
            initial: { I: 5 }
            observations: { table: counts.csv, {{keys}} series: { cases: { expect: new(infection), noise: poisson } } }
            estimate: { beta: { max: 2 } }
            """.Replace(old, changed), scratch.Folder);
    }
}
