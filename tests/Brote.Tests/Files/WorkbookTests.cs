using System.IO.Compression;

namespace Brote.Tests.Files;

public sealed class WorkbookTests : IDisposable
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main", Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string TwoPatches = "patches: [[id, population], [A, 5], [B, 5]]\nmigration: { rates: t.xlsx }";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_sheet_that_holds_the_table_is_found_and_padded_codes_keep_their_zeros()
    {
        Model model = Load("patches: t.xlsx", [[Text("Read me")]], [[Text("Census")], [Text("id"), Text("population")], [Number(7040, style: 2), Number(1.234)]]);
        Assert.Equal(["07040"], model.Patches);
        Assert.Equal([1.234], model.Draft.Patches!.Population);
    }

    [Fact]
    public void Two_sheets_that_could_hold_the_table_need_the_key()
    {
        string[][] Sheet(double people) => [[Text("id"), Text("population")], [Text("A"), Number(people)]];
        Expect.Refused(() => Load("patches: t.xlsx", Sheet(1), Sheet(2)), "B0301", "'sheet'");
        Assert.Equal([2], Load("patches: { table: t.xlsx, sheet: s1 }", Sheet(1), Sheet(2)).Draft.Patches!.Population);
    }

    [Fact]
    public void Date_cells_are_dates() =>
        Assert.Equal([4], Load("population: 1\nparameters: { a: { table: t.xlsx } }", [[Text("time"), Text("a")], [Number(46027, style: 1), Number(1)]]).Draft.Series[0].Times);

    [Theory]
    [InlineData("<c t='e'><f>1/0</f><v>#DIV/0!</v></c>", "#DIV/0!")]
    [InlineData("<c><f>1+1</f><v/></c>", "saved without its value")]
    public void A_failed_formula_is_not_taken_for_no_link(string cell, string words)
    {
        string[][] Square(string link) => [[Text("from"), Text("A"), Text("B")], [Text("A"), "<c/>", link], [Text("B"), Number(1), "<c/>"]];
        Assert.Equal(2, Load(TwoPatches, Square("<c><f>1+1</f><v>2</v></c>")).Draft.Migration!.Rates.At(0, 1));
        Expect.Refused(() => Load(TwoPatches, Square(cell)), "B0303", words);
    }

    [Fact]
    public void A_damaged_workbook_is_refused()
    {
        scratch.Write("bad.xlsx", "PK\u0003\u0004 and no more");
        Expect.Refused(() => Load("patches: bad.xlsx"), "B0301", "damaged");
    }

    private static string Text(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";

    private static string Number(double value, int style = 0) => FormattableString.Invariant($"<c s='{style}'><v>{value}</v></c>");

    private Model Load(string sections, params string[][][] sheets)
    {
        using (var zip = new ZipArchive(File.Create(scratch["t.xlsx"]), ZipArchiveMode.Create))
        {
            void Part(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry($"xl/{name}").Open());
                writer.Write(xml);
            }

            string Each(Func<int, string> element) => string.Concat(Enumerable.Range(0, sheets.Length).Select(element));
            Part("workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{Each(k => $"<sheet name='s{k}' sheetId='{k + 1}' r:id='r{k}'/>")}</sheets></workbook>");
            Part("_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"<Relationship Id='s' Type='{Relations}/styles' Target='styles.xml'/>{Each(k => $"<Relationship Id='r{k}' Type='{Relations}/worksheet' Target='worksheets/s{k}.xml'/>")}</Relationships>");
            Part("styles.xml", $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='00000'/></numFmts><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs></styleSheet>");
            foreach ((int k, string[][] rows) in sheets.Index())
                Part($"worksheets/s{k}.xml", $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(rows.Select(row => $"<row>{string.Concat(row)}</row>"))}</sheetData></worksheet>");
        }

        return ModelFile.Parse("time: { end: 0, start: 2026-01-01 }\ncompartments: [S]\n" + sections, scratch.Folder);
    }
}
