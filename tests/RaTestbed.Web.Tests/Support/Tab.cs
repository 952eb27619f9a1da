using System.Collections.Concurrent;
using System.Text.Json;
using PuppeteerSharp;

namespace RaTestbed.Web.Tests;

/// <summary>One Chromium for a class of tests, started by the first that needs it.</summary>
public sealed class Browser : IAsyncDisposable
{
    private IBrowser? running;

    public async ValueTask DisposeAsync()
    {
        if (running is not null)
            await running.DisposeAsync();
    }

    internal async Task<Tab> Open(Uri link, ViewPortOptions? screen = null)
    {
        running ??= await Chromium.Launch(Outside.Require("chromium", "chromium"));
        Tab tab = new(await running.NewPageAsync(), link);
        if (screen is not null)
            await tab.Page.SetViewportAsync(screen);
        await tab.Page.GoToAsync(link.ToString());
        await tab.Shows("#design-gain", "dB");
        return tab;
    }
}

/// <summary>
/// The console in a tab. It notes each error or warning in the browser's console, each dialog, and each request to
/// another server.
/// </summary>
internal sealed class Tab : IAsyncDisposable
{
    public Tab(IPage page, Uri link)
    {
        Page = page;
        page.DefaultTimeout = page.DefaultNavigationTimeout = (int)Served.Patience.TotalMilliseconds;
        page.Console += (_, said) => Complaints.Enqueue($"{said.Message.Type}: {said.Message.Text}");
        page.PageError += (_, error) => Complaints.Enqueue(error.Message);
        page.Dialog += (_, shown) => Complaints.Enqueue($"dialog: {shown.Dialog.Message}");
        page.Request += (_, sent) =>
        {
            if (!sent.Request.Url.StartsWith(link.GetLeftPart(UriPartial.Authority), StringComparison.Ordinal))
                Complaints.Enqueue($"request: {sent.Request.Url}");
        };
    }

    public IPage Page { get; }

    public ConcurrentQueue<string> Complaints { get; } = [];

    /// <summary>Waits until a JavaScript expression is true. In it, $ finds an element.</summary>
    public async Task Until(string condition)
    {
        try
        {
            await Page.WaitForFunctionAsync(
                $"() => {{ const $ = (s) => document.querySelector(s); return {condition}; }}",
                new WaitForFunctionOptions { PollingInterval = 25 }
            );
        }
        catch (WaitTaskTimeoutException)
        {
            Assert.Fail($"Never true: {condition}\n{string.Join('\n', Complaints)}\n{await Text("body")}");
        }
    }

    /// <summary>Waits until an element is visible with this among its text.</summary>
    public Task Shows(string selector, string text) =>
        Until(
            $"$({Quoted(selector)})?.checkVisibility() && $({Quoted(selector)}).textContent.includes({Quoted(text)})"
        );

    public Task<string> Text(string selector) =>
        Page.EvaluateFunctionAsync<string>(
            "(s) => document.querySelector(s).value ?? document.querySelector(s).innerText",
            selector
        );

    public async Task Click(string selector)
    {
        await Until($"$({Quoted(selector)})?.checkVisibility() && !$({Quoted(selector)}).matches(':disabled')");
        await Page.ClickAsync(selector);
    }

    /// <summary>Types over a field's text.</summary>
    public async Task Type(string selector, string text)
    {
        await Page.EvaluateFunctionAsync(
            "(s) => { document.querySelector(s).focus(); document.querySelector(s).select(); }",
            selector
        );
        await Page.Keyboard.PressAsync("Backspace");
        await Page.Keyboard.TypeAsync(text);
    }

    public async Task<(decimal X, decimal Y)> Centre(string selector)
    {
        await Until($"$({Quoted(selector)})");
        BoundingBox box = await (await Page.QuerySelectorAsync(selector)).BoundingBoxAsync();
        return (box.X + (box.Width / 2), box.Y + (box.Height / 2));
    }

    public ValueTask DisposeAsync() => Page.DisposeAsync();

    private static string Quoted(string text) => JsonSerializer.Serialize(text);
}
