using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Brote.Tests.Reports;
using Microsoft.Playwright;
using static Brote.Tests.Spatial.Shapes;

namespace Brote.Tests.Spatial;

public sealed class SpaceOutputTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_table_has_a_row_for_each_node_and_the_totals_are_its_integrals()
    {
        string file = scratch.Write("model.yaml", Still("line: { from: 0, to: 4, step: 2 }, density: 10 * x"));
        Assert.Equal(["time,x,S", "0,0,0", "0,2,20", "0,4,40"], Command.Run("simulate", file).Lines[..4]);
        Assert.Equal(["time,S", "0,80", "1,80"], Command.Run("simulate", file, "--total").Lines);
        Assert.Contains("B0110", Command.Run("simulate", file, "--total", "--out", scratch["run.vtu"]).Errors);
    }

    [Fact]
    public void A_vtu_file_has_the_triangles_and_an_array_for_each_time_in_order()
    {
        new ModelBuilder().Time(10, 2.5).Compartments("S").Flow("death", "S -> @ 0.1 * S").Region([[Square(6)]], 1).Density("5 + x").Build().Simulate().SaveTable(scratch["run.vtu"]);
        Dictionary<string, XElement> arrays = XDocument.Load(scratch["run.vtu"]).Descendants("DataArray").ToDictionary(array => (string?)array.Attribute("Name") ?? "points");
        T[] Read<T>(string name)
            where T : struct
        {
            byte[] bytes = Convert.FromBase64String(arrays[name].Value);
            Assert.Equal(bytes.Length - 8, BitConverter.ToInt64(bytes));
            return MemoryMarshal.Cast<byte, T>(bytes.AsSpan(8)).ToArray();
        }

        Assert.Equal(["S t=00", "S t=02.5", "S t=05", "S t=07.5", "S t=10"], arrays.Keys.Where(name => name[0] == 'S').Order(StringComparer.Ordinal));
        (double[][] points, int[][] triangles) = ([.. Read<double>("points").Chunk(3)], [.. Read<int>("connectivity").Chunk(3)]);
        Assert.Equal(triangles.Select((_, k) => 3 * k + 3), Read<int>("offsets"));
        Assert.Equal(triangles.Select(_ => (byte)5), Read<byte>("types"));
        Expect.Close(36, triangles.Select(at => at.Select(node => points[node]).ToArray()).Sum(p => ((p[1][0] - p[0][0]) * (p[2][1] - p[0][1]) - (p[2][0] - p[0][0]) * (p[1][1] - p[0][1])) / 2), 1e-5);
        Assert.All(points.Zip(Read<double>("S t=10")), node => Expect.Close((5 + node.First[0]) / Math.E, node.Second, 1e-4));
    }

    [Fact]
    public void The_report_measures_the_speed_of_a_front_beside_its_theory()
    {
        Sir(60, 10).Line(0, 100, 0.25).Density("100").Initial("I", "near(0, 1)").Diffusion("I", "1").Build().SaveReport(scratch["report.html"]);
        double Row(string name) => double.Parse(Regex.Match(File.ReadAllText(scratch["report.html"]), $@"{name}</t[hd]><td[^>]*>([\d.]+)").Groups[1].Value, CultureInfo.InvariantCulture);
        Expect.Close(Math.Sqrt(2), Row("at the mean density"), 1e-3);

        // The last half of the ground is passed about day 45, when the front still lags by 3 / 2t of its speed.
        Expect.Close(Math.Sqrt(2) * (1 - 1.5 / 45), Row("Measured"), 0.015);
    }

    [BrowserFact]
    public Task The_slider_moves_the_infected_across_the_map()
    {
        Sir(20, 1).Region([[Ring((-10, -2), (10, -2), (10, 2), (-10, 2))]], 0.8).Density("100").Initial("I", "x < -8").Diffusion("I", "1").Build().SaveReport(scratch["report.html"]);
        return browser.Visit(scratch["report.html"], async page =>
        {
            // Whether the picture is darker in the west than in the east.
            ILocator map = page.Locator("figure.region");
            Task<bool> IsInWest() => map.Locator("image").EvaluateAsync<bool>("""
                async image => {
                  const picture = Object.assign(new Image(), { src: image.getAttribute("href") });
                  await picture.decode();
                  const sheet = new OffscreenCanvas(picture.width, picture.height).getContext("2d", { willReadFrequently: true });
                  sheet.drawImage(picture, 0, 0);
                  const green = share => sheet.getImageData(share * picture.width, picture.height / 2, 1, 1).data[1];
                  return green(0.05) < green(0.95);
                }
                """);

            await map.Locator("input").PressAsync("Home");
            Assert.Equal("The infected on day 0", await map.Locator("figcaption").TextContentAsync());
            Assert.True(await IsInWest());
            await map.Locator("input").PressAsync("End");
            Assert.Equal("The infected on day 20", await map.Locator("figcaption").TextContentAsync());
            Assert.False(await IsInWest());
            Assert.False(await map.Locator(".mesh").IsVisibleAsync());
            await map.Locator("select").SelectOptionAsync("mesh");
            Assert.True(await map.Locator(".mesh").IsVisibleAsync());
        });
    }
}
