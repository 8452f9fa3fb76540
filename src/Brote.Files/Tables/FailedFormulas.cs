using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Brote.Files.Tables;

/// <summary>Finds the cells of an xlsx sheet that hold an error, or a formula saved without its value.</summary>
/// <remarks>ExcelDataReader gives both as empty, and an empty cell of a square table would pass for "no link".</remarks>
internal static class FailedFormulas
{
    public const string Uncomputed = "#formula without a value";

    /// <returns>What each shows, by its line (from 1) and column (from 0). Null if the workbook is not xlsx.</returns>
    public static Dictionary<(int Line, int Column), string>? Find(ZipArchive workbook, int sheet)
    {
        if (SheetPart(workbook, sheet) is not { } part)
            return null;

        Dictionary<(int, int), string> found = [];
        using XmlReader xml = Open(part);
        (int line, int column, bool isError, bool isText) = (0, -1, false, false);
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case "row":
                    (line, column) = (int.TryParse(xml.GetAttribute("r"), CultureInfo.InvariantCulture, out int number) ? number : line + 1, -1);
                    break;
                case "c":
                    column = xml.GetAttribute("r") is { } name ? name.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => 26 * sum + letter - 'A' + 1) - 1 : column + 1;
                    (isError, isText) = (xml.GetAttribute("t") == "e", xml.GetAttribute("t") is "str" or "inlineStr");
                    break;
                case "f" when !isText:
                    found[(line, column)] = Uncomputed;
                    break;
                case "v" when !xml.IsEmptyElement && xml.Read() && xml.NodeType == XmlNodeType.Text:
                    if (isError)
                        found[(line, column)] = xml.Value;
                    else
                        found.Remove((line, column));
                    break;
            }
        }

        return found;
    }

    private static ZipArchiveEntry? SheetPart(ZipArchive workbook, int sheet)
    {
        ZipArchiveEntry? Part(string? name) => workbook.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase));
        if (Part("xl/workbook.xml") is not { } index || Part("xl/_rels/workbook.xml.rels") is not { } relations)
            return null;

        string? id = Elements(index, "sheet")[sheet].Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == "id")?.Value;
        string? target = Elements(relations, "Relationship").Find(relation => relation.Attribute("Id")?.Value == id)?.Attribute("Target")?.Value;
        return Part(target is ['/', .. var absolute] ? absolute : "xl/" + target);
    }

    private static List<XElement> Elements(ZipArchiveEntry part, string name)
    {
        using XmlReader xml = Open(part);
        return [.. XDocument.Load(xml).Descendants().Where(element => element.Name.LocalName == name)];
    }

    private static XmlReader Open(ZipArchiveEntry part) => XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true });
}
