using Microsoft.Playwright;

namespace Brote.Tests.Reports;

/// <summary>A test that needs Chromium. Without one it is skipped, unless BROTE_REQUIRE_BROWSER is set, as CI sets it.</summary>
internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Browser.Path is null && Environment.GetEnvironmentVariable("BROTE_REQUIRE_BROWSER") is null
        ? "No browser was found: install Chromium, or give its path in BROTE_BROWSER."
        : null;
}

/// <summary>One headless Chromium for all the tests of a class.</summary>
public sealed class Browser : IAsyncLifetime
{
    private IPlaywright? playwright;
    private IBrowser? browser;

    public static string? Path { get; } = Environment.GetEnvironmentVariable("BROTE_BROWSER")
        ?? new[] { "chromium", "chromium-browser", "google-chrome" }
            .SelectMany(name => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(System.IO.Path.PathSeparator).Select(folder => System.IO.Path.Combine(folder, name))).FirstOrDefault(File.Exists);

    /// <summary>Opens a page, does something with it, and checks that it asked for nothing else and complained of nothing.</summary>
    public async Task Visit(string file, Func<IPage, Task> visit, int width = 1100)
    {
        Assert.True(Path is not null, "Chromium is required, and was not found.");
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new() { ExecutablePath = Path });
        await using IBrowserContext context = await browser.NewContextAsync(new() { ViewportSize = new() { Width = width, Height = 900 } });
        (IPage page, string address, List<string> complaints) = (await context.NewPageAsync(), new Uri(file).AbsoluteUri, []);
        page.Request += (_, request) => complaints.AddRange(request.Url == address || request.Url.Split(':')[0] is "data" or "blob" ? [] : [request.Url]);
        page.Console += (_, message) => complaints.AddRange(message.Type is "error" or "warning" ? [message.Text] : []);
        page.PageError += (_, error) => complaints.Add(error);
        await page.GotoAsync(address);
        Assert.Empty(complaints);
        await page.WaitForSelectorAsync("body[data-ready]");
        await visit(page);
        Assert.Empty(complaints);
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (browser?.DisposeAsync() ?? default);
        playwright?.Dispose();
    }
}
