using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml;
using Brote.Errors;
using Brote.Simulation;
using Brote.Spatial;

namespace Brote.Files.Output;

/// <summary>Writes a run in space as one of VTK's unstructured grids, with an array for each variable at each output time.</summary>
/// <remarks>The format's own time steps are of no use: VTK's reader numbers them 0, 1, 2, and adds the cells again at each.</remarks>
internal sealed class VtuFile
{
    private const byte Line = 3, Triangle = 5;

    private readonly XmlWriter xml;

    private VtuFile(XmlWriter xml) => this.xml = xml;

    /// <exception cref="InputException">The run has no nodes.</exception>
    public static void Write(Layout layout, Action<RowSink> produce, Outlet outlet)
    {
        if (layout.Mesh is not { } mesh)
            throw new InputException(Code.NotAvailable, outlet.Place, "a .vtu file holds the values at the nodes of a model with 'space', and no totals; name a .csv file");

        // With zeros in front, so that a list by name is in the order of time.
        string format = new string('0', Math.Floor(layout.Times.End).ToString("0", CultureInfo.InvariantCulture).Length) + "." + new string('#', 20);
        string Day(int row) => layout.Times[row].ToString(format, CultureInfo.InvariantCulture);

        using var xml = XmlWriter.Create(outlet.Stream, new XmlWriterSettings { Indent = true, NewLineChars = "\n", Encoding = new UTF8Encoding(false), WriteEndDocumentOnClose = false });
        (var file, string[] groups, double[] values) = (new VtuFile(xml), [.. layout.Groups.Select(group => $" ({group})").DefaultIfEmpty("")], new double[mesh.Count]);
        file.Open("VTKFile", ("type", "UnstructuredGrid"), ("version", "1.0"), ("byte_order", BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian"), ("header_type", "UInt64"));
        file.Open("UnstructuredGrid");
        file.Open("Piece", ("NumberOfPoints", $"{mesh.Count}"), ("NumberOfCells", $"{mesh.Elements}"));
        file.WriteMesh(mesh);
        file.Open("PointData");
        produce((row, all) =>
        {
            for (int k = 0; k < layout.Variables.Length * groups.Length; k++)
            {
                (int variable, int group) = Math.DivRem(k, groups.Length);
                for (int node = 0; node < values.Length; node++)
                    values[node] = all[variable * layout.Cells + node * groups.Length + group];
                file.Array(values, ("type", "Float64"), ("Name", $"{layout.Variables[variable]}{groups[group]} t={Day(row)}"));
            }
        });
        xml.WriteEndDocument();
    }

    private void WriteMesh(Mesh mesh)
    {
        Open("Points");
        Array<double>([.. mesh.X.SelectMany((x, node) => new[] { x, mesh.Y?[node] ?? 0, 0 })], ("type", "Float64"), ("NumberOfComponents", "3"));
        xml.WriteEndElement();
        Open("Cells");
        Array(mesh.Corners, ("type", "Int32"), ("Name", "connectivity"));
        Array<int>([.. Enumerable.Range(1, mesh.Elements).Select(count => count * mesh.Sides)], ("type", "Int32"), ("Name", "offsets"));
        Array<byte>([.. Enumerable.Repeat(mesh.Y is null ? Line : Triangle, mesh.Elements)], ("type", "UInt8"), ("Name", "types"));
        xml.WriteEndElement();
    }

    private void Open(string name, params (string Name, string Value)[] attributes)
    {
        xml.WriteStartElement(name);
        foreach ((string key, string value) in attributes)
            xml.WriteAttributeString(key, value);
    }

    private void Array<T>(T[] values, params (string, string)[] attributes)
        where T : struct
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values.AsSpan());
        Open("DataArray", [.. attributes, ("format", "binary")]);
        xml.WriteBase64([.. BitConverter.GetBytes((ulong)bytes.Length), .. bytes], 0, sizeof(ulong) + bytes.Length);
        xml.WriteEndElement();
    }
}
