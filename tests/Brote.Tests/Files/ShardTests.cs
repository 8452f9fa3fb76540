namespace Brote.Tests.Files;

public sealed class ShardTests : IDisposable
{
    private const string Runs = "simulate sir --method ssa --runs 6 --end 9 --seed 1";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Runs, 4)]
    [InlineData("simulate sir --method ssa --runs 2 --seed 1 --summary", 3)]
    [InlineData("simulate region --method binomial --runs 7 --end 9 --seed 1 --summary --quantiles none", 3)]
    [InlineData("simulate ages --method sde --runs 11 --end 9 --seed 1 --summary --quantiles none --total", 2)]
    [InlineData("simulate seir --method sde --runs 11 --seed 1 --summary --quantiles 0.1", 2)]
    [InlineData("sweep sir --vary R0=0.5:3:7 --measure final_size.total,doubling_time,r0_formula,equilibria.disease_free.stable", 4)]
    [InlineData("sweep sir --vary R0=0.5:3 --vary gamma=0.1:1:log --samples 20 --seed 4 --summary --measure growth_rate", 3)]
    [InlineData("trial trial --network newman-watts --patches 6 --networks 5 --draw population=1e4:1e6 --draw beta=1.5:2.5 --apply beta=0.5*beta --seed 2 --json", 2)]
    public void Merged_shards_are_the_whole_byte_for_byte(string line, int count)
    {
        var whole = Command.Run(Words(line));
        var merged = Command.Run(["merge", .. Enumerable.Range(1, count).Reverse().Select(number => Make(line, $"{number}/{count}"))]);
        Assert.Equal((0, 0, whole.Output), (whole.Status, merged.Status, merged.Output));
    }

    [Fact]
    public void The_library_makes_and_merges_the_same_shards()
    {
        new Shard(2, 2).SaveRuns(scratch["mine"], ModelFile.Load(Repository.Example("sir")).WithEnd(9), new Gillespie(), 6, seed: 1);
        Shard.MergeRuns([scratch["mine"], Make(Runs, "1/2")], scratch["all.csv"]);
        Assert.Equal(Command.Run(Words(Runs)).Output, File.ReadAllText(scratch["all.csv"]));
    }

    [Theory]
    [InlineData("--seed 1", "--seed 2", "seed")]
    [InlineData("--runs 6", "--runs 7", "flags")]
    [InlineData("ssa", "binomial", "flags")]
    [InlineData("--runs 6", "--runs 6 --summary", "flags")]
    [InlineData("--end 9", "--end 9 --set R0=2", "model")]
    public void A_shard_of_other_work_is_refused_by_name(string from, string to, string what)
    {
        string odd = Make(Runs.Replace(from, to), "2/3");
        string errors = Refused(odd, Make(Runs, "1/3"), Make(Runs, "3/3"));
        Assert.True(errors.Contains($"{odd}: error B0507") && errors.Contains(what), errors);
    }

    [Fact]
    public void A_changed_table_makes_a_shard_foreign_and_a_comment_does_not()
    {
        string Part(string comment, int people, string part)
        {
            scratch.Write("t.csv", $"id,population\nA,{people}\n");
            string model = scratch.Write("m.yaml", comment + File.ReadAllText(Repository.Example("sir")).Replace("population: 10000", "patches: t.csv"));
            return Make(Runs.Replace("sir", model), part);
        }

        Assert.Equal(0, Command.Run("merge", Part("", 50, "1/2"), Part("# A remark\n", 50, "2/2")).Status);
        Assert.Contains("table", Refused(Part("", 50, "1/2"), Part("", 51, "2/2")));
    }

    [Fact]
    public void A_missing_or_repeated_shard_is_named()
    {
        Assert.Contains("shard 2/3 is missing", Refused(Make(Runs, "1/3"), Make(Runs, "3/3")));
        Assert.Contains("give each once", Refused(Make(Runs, "1/2"), Make(Runs, "2/2"), Make(Runs, "2/2")));
    }

    [Fact]
    public void No_cut_or_changed_byte_goes_unnoticed()
    {
        byte[] whole = File.ReadAllBytes(Make(Runs, "1/1"));
        for (int at = 0; at < whole.Length; at += 7)
        {
            Assert.StartsWith(scratch["bad"], Refused(scratch.Write("bad", whole[..at])));
            Assert.StartsWith(scratch["bad"], Refused(scratch.Write("bad", [.. whole[..at], (byte)(whole[at] ^ 1), .. whole[(at + 1)..]])));
        }

        Assert.Contains("update Brote", Refused(scratch.Write("new", "brote-shard 2\n{}\n")));
    }

    /// <summary>These files are never made again: every later version must merge them to the same result.</summary>
    [Theory]
    [InlineData("runs")]
    [InlineData("sums")]
    [InlineData("real-sums")]
    [InlineData("sweep")]
    [InlineData("trial")]
    public void Shards_of_format_1_still_merge(string kind)
    {
        string stem = Repository.Find($"tests/Brote.Tests/Files/Format1/{kind}");
        Assert.Equal(File.ReadAllText(stem + ".txt"), Command.Run("merge", stem + "-1.shard", stem + "-2.shard").Output);
    }

    private static string[] Words(string line) => [.. line.Split(' ').Select((word, k) => k == 1 && !File.Exists(word) ? Repository.Example(word) : word)];

    private static string Refused(params string[] shards)
    {
        var command = Command.Run(["merge", .. shards]);
        Assert.Equal((2, ""), (command.Status, command.Output));
        return command.Errors;
    }

    private string Make(string line, string part)
    {
        string path = scratch[Path.GetRandomFileName()];
        var command = Command.Run([.. Words(line), "--shard", part, "--out", path]);
        Assert.True(command.Status == 0, command.Errors);
        return path;
    }
}
