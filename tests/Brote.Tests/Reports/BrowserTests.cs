using System.Globalization;
using System.Text;
using System.Xml.Linq;
using Microsoft.Playwright;

namespace Brote.Tests.Reports;

public sealed class BrowserTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Hostile = "<img src=x onerror=window.hit=1><a href='//a.invalid'>b</a></script>%{x}&amp;";

    private static readonly Model Region = ModelFile.Load(Repository.Example("region"));

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [BrowserFact]
    public Task Every_chart_draws_with_labelled_axes_within_a_phones_width() => browser.Visit(Report(Region), async page =>
    {
        Assert.Equal(9, await page.Locator("figure.chart").CountAsync());
        foreach (ILocator chart in await page.Locator("figure.chart").AllAsync())
        {
            Assert.NotEqual(0, await chart.Locator(".js-line, .point, .hm image").CountAsync());
            Assert.NotEmpty((await chart.Locator(".xtitle").TextContentAsync())!);
        }

        Assert.Equal(390, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Equal("distancing", await page.Locator(".annotation-text").First.TextContentAsync());
        await page.GetByLabel("Log scale").First.CheckAsync();
        Assert.Equal("log", await page.EvaluateAsync<string>("document.querySelector('.plot').layout.yaxis.type"));
    }, width: 390);

    [BrowserFact]
    public Task A_small_model_shows_its_exact_law_in_each_patch_at_the_sliders_time() => browser.Visit(Report(ModelFile.Load(Repository.Example("two-towns"))), async page =>
    {
        ILocator west = page.Locator("figure.chart", new() { HasText = "susceptible and infected in West" });
        await west.Locator(".slider input").PressAsync("Home");
        Assert.EndsWith("on day 0", await west.Locator("figcaption").TextContentAsync());
        Assert.Equal(100, await west.Locator("div.plot").EvaluateAsync<double>("plot => plot.data[0].z[1][9]"));
        Assert.Equal(49.82949, await page.Locator("figure.chart", new() { HasText = "has reached each place" }).Locator("div.plot").EvaluateAsync<double>("plot => plot.data[0].y.at(-1)"));
    });

    [BrowserFact]
    public Task A_control_adds_its_priorities_to_the_map_and_its_strategies_to_the_page()
    {
        Assert.Equal(0, Command.Run("report", Repository.Example("trial"), "--apply", "beta=0.5*beta", "--runs", "0", "--out", scratch["act.html"]).Status);
        return browser.Visit(scratch["act.html"], async page =>
        {
            Assert.StartsWith("Where the control averts most", await page.Locator(".map figcaption").TextContentAsync());
            Assert.Equal("1", await page.Locator("[data-patch][style*='stroke']").GetAttributeAsync("data-patch"));
            Assert.Equal(3, await page.Locator("section", new() { HasText = "The control is beta = 0.5*beta" }).Locator("figure.chart").CountAsync());
        });
    }

    [BrowserFact]
    public Task Counts_are_drawn_against_the_fit_and_the_forecast_on_their_dates() => browser.Visit(Report(ModelFile.Load(Repository.Example("lockdown"))), async page =>
    {
        Task<string> Last(string title, string series) =>
            page.Locator("figure.chart", new() { HasText = title }).Locator("div.plot").EvaluateAsync<string>("(plot, name) => plot.data.find(trace => trace.name === name).x.at(-1)", series);
        Assert.Equal("2026-03-09", await Last("against the fit", "Observed"));
        Assert.Equal("2026-03-09", await Last("residuals", "Residual"));
        Assert.Equal("2026-03-23", await Last("cases: the forecast", "Forecast"));
        Assert.Equal("2026-03-09", await Last("effective reproduction number", "Median"));
    });

    [BrowserFact]
    public Task The_slider_the_map_and_the_table_work_from_the_keyboard_too() => browser.Visit(Report(Region), async page =>
    {
        ILocator seeded = page.Locator("[data-patch='6']"), rows = page.Locator(".listing tbody th"), chosen = page.Locator(".chosen figcaption");
        await page.Locator(".slider input").PressAsync("Home");
        Assert.Equal("Prevalence on 5 Jan 2026", await page.Locator(".map figcaption").TextContentAsync());
        string? atFirst = await seeded.GetAttributeAsync("fill");
        await page.Locator(".slider input").FillAsync("55");
        Assert.NotEqual(atFirst, await seeded.GetAttributeAsync("fill"));

        string[] names = Region.Draft.Patches!.Names!;
        await seeded.ClickAsync();
        Assert.Equal($"The epidemic in {names[6]}", await chosen.TextContentAsync());

        await page.GetByRole(AriaRole.Button, new() { Name = "Place", Exact = true }).PressAsync("Enter");
        Assert.Equal(names.Order(StringComparer.Ordinal).Take(10), await rows.AllTextContentsAsync());
        await page.GetByLabel("Find a place").FillAsync("t40");
        await rows.GetByRole(AriaRole.Button).PressAsync("Enter");
        Assert.Equal($"The epidemic in {names[39]}", await chosen.TextContentAsync());
    });

    [BrowserFact]
    public Task A_figure_is_saved_as_its_numbers_and_as_pictures() => browser.Visit(Report(Region), async page =>
    {
        string[] last = Encoding.UTF8.GetString(await Save(page, "figure.chart", "CSV")).TrimEnd().Split('\n')[^1].Split(',');
        Trajectory run = Region.Simulate();
        Assert.Equal(["200", "2026-07-24"], last[..2]);
        Expect.Close(run["E"][^1] + run["I"][^1], double.Parse(last[^1], CultureInfo.InvariantCulture), 1e-6);
        foreach (string figure in new[] { "figure.chart", "figure.map", "figure.drawing" })
        {
            Assert.Equal("PNG"u8.ToArray(), (await Save(page, figure, "PNG"))[1..4]);
            Assert.Contains(XDocument.Load(new MemoryStream(await Save(page, figure, "SVG"))).Descendants(), part => part.Name.LocalName == "text");
        }
    });

    [BrowserFact]
    public Task Hostile_names_stay_text() => browser.Visit(Report(ModelFile.Parse($$"""
        name: "{{Hostile}}"
        time: { end: 30 }
        compartments: [S, I]
        infected: [I]
        parameters: { beta: 0.5 }
        flows: { "<b>f": S -> I @ beta * S * I / N, "{{Hostile}}": I -> S @ I / 4 }
        patches: [[id, name, population], ["=1+1", "{{Hostile}}", 900], [B, "@B", 500]]
        groups: [[id, population], ["{{Hostile}}", 1], ["<i>old", 1]]
        initial: { I: 2 }
        interventions: { "{{Hostile}}": { from: 5, set: { beta: 0.4 } } }
        scenarios: { "{{Hostile}}": { beta: 1 } }
        """)), async page =>
    {
        await page.Locator("[data-patch='0']").HoverAsync();
        Assert.StartsWith(Hostile, await page.Locator(".tip").TextContentAsync());
        foreach (ILocator plot in await page.Locator(".nsewdrag").AllAsync())
            await plot.HoverAsync(new() { Force = true });

        Assert.Equal(Hostile, await page.TitleAsync());
        Assert.Equal(Hostile, await page.Locator(".annotation-text").First.TextContentAsync());
        Assert.Equal(2, (await page.Locator(".legendtext").AllTextContentsAsync()).Count(text => text == Hostile));
        Assert.Equal(0, await page.Locator("main img, main a, main b, main i").CountAsync());
        Assert.False(await page.EvaluateAsync<bool>("'hit' in window"));
        string table = Encoding.UTF8.GetString(await Save(page, ".listing", "CSV"));
        Assert.Contains(",'=1+1,", table);
        Assert.Contains("\n'@B,", table);
    });

    private static async Task<byte[]> Save(IPage page, string figure, string format) =>
        await File.ReadAllBytesAsync(await (await page.RunAndWaitForDownloadAsync(() => page.Locator(figure).First.GetByLabel($"Save as {format}").ClickAsync())).PathAsync());

    private string Report(Model model)
    {
        model.SaveReport(scratch["report.html"], new() { Seed = 1, Runs = 30 });
        return scratch["report.html"];
    }
}
