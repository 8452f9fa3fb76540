using System.IO.Compression;
using System.Text;
using Brote.Errors;
using Brote.Files.Tables;
using Brote.Files.Text;
using Brote.Models;
using CsCheck;

namespace Brote.Tests.Files;

public sealed class TableTests : IDisposable
{
    private const string Patches = "id,population,beta\n07040,423350,0.55\nSóller,13744,0.425\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("id,population,beta\r\n07040,423350,0.55\r\nSóller,13744,0.425")]
    [InlineData("id,population,beta\r07040,423350,0.55\rSo\u0301ller,13744,0.425\r")]
    [InlineData("id;population;beta\n07040;423.350;0,55\nSóller;13.744;0,425\n")]
    [InlineData("sep=;\nid;population;beta\n07040;423 350;55 %\nSóller;13\u00a0744;42,5 %\n")]
    [InlineData("id\tpopulation\tbeta\t\n07040\t423350\t0.55\t\n\nSóller\t13744\t4.25e-1\t\n")]
    [InlineData("id,population,beta\n=\"07040\",\"423,350\",0.55\n\"Sóller\",\"13,744\",0.425\n")]
    [InlineData("Census of 2021,,\n# provisional\n,,\nid,population,beta\n,(people),(1/day)\n07040,423350,0.55\nSóller,13744,0.425\n\nSource: INE, 2024\n")]
    [InlineData(" BETA ,note, Population,ID\n0.55,\"a, b\",423350,07040\n0.425,,13744, Sóller \n")]
    [InlineData("id,population,beta\n07040,423350,0.55\nSóller,13744,0.425\nTotal,437094,\n")]
    [InlineData("id,population,beta\n07040,423350,0.55\nSóller,13744,0.425\nTodos los municipios,437090,\n")]
    [InlineData("id,population,beta\n07040,423350,0.55\nSóller,13744,0.425\n\n© Instituto Nacional de Estadística, 2022,\n")]
    [InlineData("id,population,beta\n07040,423350,0.55\nSóller,13744,0.425\n\nIBGE Censo Demográfico, 2022\n")]
    public void A_patch_table_reads_the_same_however_it_is_laid_out(string text) => AssertClean(Encoding.UTF8.GetBytes(text));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("latin1", false)]
    public void A_patch_table_reads_the_same_in_each_encoding_gzipped_or_not(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Patches)];
        AssertClean(bytes);
        AssertClean(Gzip(bytes));
    }

    [Theory]
    [InlineData("id;population\nA;1.234\nB;5.678\n", "B0304", 2, "decimal")]
    [InlineData("id;population\nA;1.5\nB;5,25\n", "B0304", 3, "one decimal mark")]
    [InlineData("id,population\nA,12\nB,NA\nC,5\n", "B0303", 3, "'NA'")]
    [InlineData("id,population\nA,12\nB,1,200\n", "B0310", 3, "3 fields")]
    [InlineData("id,population\n\"A,12\nB,5\n", "B0310", 2, "quotation mark")]
    [InlineData("id,population\nA,12\nA,5\n", "B0307", 3, "twice")]
    [InlineData("id,populaton\nA,12\n", "B0302", 1, "'populaton'")]
    [InlineData("id,population\nA,12\nB,5\nTotal,40\n", "B0309", 4, "totals: skip")]
    [InlineData("id,population\nSpain,1777\nA,1234\nB,543\n", "B0309", 2, "totals: keep")]
    [InlineData("id;population\nA;101234\nB;25077\nBrasil;126312\n", "B0309", 4, "totals: keep")]
    [InlineData("id,population\n", "B0301", 1, "no rows")]
    public void What_cannot_be_read_for_sure_is_refused_at_its_line(string text, string code, int line, string words) =>
        Assert.Equal(line, Expect.Refused(() => Load(Encoding.UTF8.GetBytes(text), "patches: t.csv"), code, words).Line);

    [Theory]
    [InlineData("id;population;beta\nA;101234;1.250\nB;123450;12.500\n")]
    [InlineData("id,population,beta\nA,101234,\"1,250\"\n")]
    public void A_mark_that_the_separator_speaks_against_is_not_taken_for_the_decimal_one(string text) =>
        Expect.Refused(() => Load(Encoding.UTF8.GetBytes(text), "patches: t.csv\ninitial: { X: beta }"), "B0304");

    [Theory]
    [InlineData("point", 1.234)]
    [InlineData("comma", 1234)]
    public void The_decimal_key_settles_a_tie(string mark, double expected) =>
        Assert.Equal([expected], Load("id;population\nA;1.234\n"u8.ToArray(), $"patches: {{ table: t.csv, decimal: {mark} }}").Draft.Patches!.Population);

    [Fact]
    public void A_gzipped_file_that_is_cut_short_is_refused() =>
        Expect.Refused(() => Load(Gzip(Encoding.UTF8.GetBytes(Patches))[..^12], "patches: t.csv"), "B0101", "cut short");

    [Fact]
    public void Another_code_page_is_refused_until_it_is_named()
    {
        byte[] bytes = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("id,population\nМосква,12\n");
        Expect.Refused(() => Load(bytes, "patches: t.csv"), "B0111", "'encoding'");
        Assert.Equal(["Москва"], Load(bytes, "patches: { table: t.csv, encoding: windows-1251 }").Patches);
    }

    [Fact]
    public void A_file_past_the_limit_is_refused_while_it_is_unpacked() =>
        Expect.Refused(() => TextEncoding.Detect(new InputFile("t", () => new MemoryStream(Gzip(new byte[200_000]))), 100_000, "100 kB"), "B0108", "100 kB");

    [Theory]
    [InlineData("from,to,rate\n01,02,0.5\n02,03,0.25\n")]
    [InlineData("rate;Destino;Origen\n0,2;02;01\n0,25;03;02\n0,3;02;01\n")]
    [InlineData("a,b,c,year\n01,02,0.5,2020\n02,03,0.25,2020\nTotal,,0.75,\n")]
    [InlineData("01,02,0.5\n02,03,0.25\n")]
    [InlineData(",01,02,03\n01,0,0.5,0\n02,0,0,0.25\n03,0,0,0\n")]
    [InlineData("Moves a day\nfrom,03,02,01,Total,Remarks\n02,0.25,-,,0.25,ok\n01,,0.5,-,0.5,ok\n")]
    [InlineData("03,02,01,from\n0,0.5,0,01\n0.25,0,0,02\n")]
    [InlineData("\"\",o,d,m\n\"01\",01,02,0.5\n\"02\",02,03,0.25\n\"03\",03,01,0\n")]
    [InlineData("Municipio de destino;cod_origen;x\n02;01;0,5\n03;02;0,25\n")]
    [InlineData("from,to,year,n\n01,02,2020,0.5\n02,03,2020,0.25\n")]
    public void Links_read_the_same_long_or_square_and_are_matched_by_id(string text)
    {
        var rates = Links(text).Draft.Migration!.Rates;
        Assert.Equal((2, 0.5, 0.25), (rates.Entries, rates.At(0, 1), rates.At(1, 2)));
    }

    [Fact]
    public void A_matrix_may_lack_its_corner_as_R_writes_it() =>
        Assert.Equal(0.5, Load("A,B\nA,0,0.5\nB,0,0\n"u8.ToArray(), "patches: [[id, population], [A, 5], [B, 5]]\nmigration: { rates: t.csv }").Draft.Migration!.Rates.At(0, 1));

    [Theory]
    [InlineData("from,to,rate\n1,02,0.5\n", "B0308", "leading zeros have been stripped here")]
    [InlineData("from,to,rate\n001,02,0.5\n", "B0308", "leading zeros have been stripped there")]
    [InlineData("from,to,rate\n01,07,0.5\n", "B0308", "unknown: skip")]
    [InlineData("from,to,rate\n01,02,-0.5\n", "B0401", "-0.5")]
    [InlineData("year,from,to,men,women\n2020,01,02,5,6\n", "B0302", "columns")]
    [InlineData("from,to,sex,n\n01,02,Men,1\n01,02,Total,1\n", "B0309", "where: { sex: Total }")]
    public void A_wrong_link_is_explained(string text, string code, string words) => Expect.Refused(() => Links(text), code, words);

    [Theory]
    [InlineData("2026-01-05", "2026-02-16")]
    [InlineData("5/1/2026", "16/2/2026")]
    [InlineData("01/05/26", "02/16/26")]
    [InlineData("05.01.2026", "16.02.2026")]
    [InlineData("\"Jan 5, 2026\"", "16 February 2026")]
    [InlineData("5 de enero de 2026", "16-feb-2026")]
    [InlineData("2026-W02", "2026-W08-1")]
    [InlineData("2026-01-05T00:00:00Z", "20260216")]
    [InlineData("5/1/2026 12:00:00 a. m.", "16/2/2026 0:00")]
    [InlineData("4", "46")]
    public void Dates_are_read_for_the_whole_column(string first, string second) => Assert.Equal([4, 46], Series($"time,a\n{second},2\n{first},1\n").Times);

    [Fact]
    public void A_tie_between_day_and_month_needs_the_key()
    {
        Expect.Refused(() => Series("time,a\n01/02/2026,1\n"), "B0306", "day-first");
        Assert.Equal([31], Series("time,a\n01/02/2026,1\n", ", dates: day-first").Times);
        Assert.Equal([1], Series("time,a\n01/02/2026,1\n", ", dates: month-first").Times);
        Expect.Refused(() => Series("time,a\n46023,1\n"), "B0305", "spreadsheet");
        Expect.Refused(() => Series("time,a\n202601,1\n"), "B0305", "2026-W12");
    }

    [Fact]
    public void Gaps_in_a_series_are_left_out_only_when_asked()
    {
        const string Text = "time,area,a\n0,N,1\n0,S,7\n1,N,NA\n2,N,3\n";
        Expect.Refused(() => Series(Text, ", where: { area: N }"), "B0303", "missing: skip");
        Assert.Equal([1, 3], Series(Text, ", where: { area: N }, missing: skip").Values);
    }

    [Fact]
    public void A_number_is_read_back_exactly_with_either_mark() => Expect.ForAll(Gen.Select(Gen.Long[0, 1L << 50], Gen.Int[0, 9], Gen.Bool), 2000, sample =>
    {
        decimal number = sample.Item1 / (decimal)Math.Pow(10, sample.Item2);
        var style = new System.Globalization.NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = sample.Item3 ? "." : "" };
        Assert.True(Numeral.TryRead(number.ToString($"N{sample.Item2}", style), ',', out double value));
        Assert.Equal(double.Parse(number.ToString(style), style), value);
    });

    [Fact]
    public void A_damaged_table_gives_a_result_or_a_coded_error()
    {
        var known = new Strata("patch", ["01", "02", "03"], [900, 900, 900], [], (_, _) => new Place("known"), new Problems());
        (var strata, var links) = (new StrataTable("patch", new("id", "id", null), new("population", "population", null)), new LinkTable(LinkKind.Shares, known, null, false));
        var series = new SeriesTable(new("time", "time", null), new("a", "column", null), false);
        void Read(byte[] bytes)
        {
            (var file, var options, var problems) = (new InputFile("t", () => new MemoryStream(bytes)), new TableOptions(), new Problems());
            object?[] results =
            [
                problems.Attempt(() => strata.Read(TableFile.Read(file, options, strata.IsHeader), options, [], problems)),
                problems.Attempt(() => links.Read(TableFile.Read(file, options, links.IsHeader), options, 1, [], problems)),
                problems.Attempt(() => series.Read("a", TableFile.Read(file, options, series.IsHeader), options, new DateOnly(2026, 1, 1), [], problems)),
            ];
            if (results.All(result => result is null))
                throw new InputException(problems.All);
        }

        string[] samples =
        [
            Patches, "Title;;\nid;population;beta\n;(n);\nA;1.234;0,5\n\"B\";12.000;7 %\nTotal;13.234;\n\nSource: x y z\n", "from,to,share\n01,02,0.5\n02,03,0.25\n",
            ",01,02,03\n01,0.5,0.5,0\n02,-,0.75,0.25\n", "time\ta\n5/1/2026\t1\n16 feb 2026 10:30\t2\n2026-W20\t3\n",
        ];
        Fuzz.Run<byte>([.. samples.Select(Encoding.UTF8.GetBytes)], [.. ",;\t\n\r\"#.-:%e019 (*"u8, 0, 0xFF, 0xC3, 0xE9], Read, Encoding.Latin1.GetString);
    }

    private static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Fastest))
            zip.Write(bytes);
        return packed.ToArray();
    }

    private void AssertClean(byte[] bytes)
    {
        Trajectory run = Load(bytes, "patches: t.csv\ninitial: { X: beta, S: population }").Simulate();
        Assert.Equal([423350, 437094, 0.55, 0.425], [run["S", "07040"][0], run["S"][0], run["X", "07040"][0], run["X", "Sóller"][0]]);
    }

    private Model Links(string text) => Load(Encoding.UTF8.GetBytes(text), "patches: [[id, population], [01, 5], [02, 5], [03, 5]]\nmigration: { rates: t.csv }");

    private TimeSeries Series(string text, string keys = "") => Load(Encoding.UTF8.GetBytes(text), $"population: 1\nparameters: {{ a: {{ table: t.csv{keys} }} }}").Draft.Series[0];

    private Model Load(byte[] table, string sections)
    {
        scratch.Write("t.csv", table);
        return ModelFile.Parse("time: { end: 0, start: 2026-01-01 }\ncompartments: [S, X]\n" + sections, scratch.Folder);
    }
}
