using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;

namespace SimCoupledBO.Runner.Tests.Reports;

/// <summary>A headless Chromium of the test's own, driven through its DevTools protocol.</summary>
internal sealed class Browser : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);
    private readonly ScratchFolder folder = new();
    private readonly ClientWebSocket socket = new() { Options = { Proxy = null } };
    private readonly List<JsonElement> events = [];
    private Process? process;
    private string? session;
    private int calls;

    /// <summary>What the open page threw or logged, refusals by its security policy included.</summary>
    public IEnumerable<string> Errors =>
        Events("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded").Select(details => details.ToString());

    /// <summary>What the open page asked for, besides itself and the data that it holds.</summary>
    public IEnumerable<string> Requests => Events("Network.requestWillBeSent").Skip(1)
        .Select(details => details.GetProperty("request").GetProperty("url").GetString()!)
        .Where(url => !url.StartsWith("data:", StringComparison.Ordinal));

    /// <summary>Skips the test where there is no Chromium, unless SCBO_TEST_ALL=1 demands one.</summary>
    public async Task Start()
    {
        const string Missing = "There is no chromium on PATH: install Debian's package of that name.";
        string? program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(place => Path.Combine(place, "chromium")).FirstOrDefault(File.Exists);
        Assert.False(program is null && Environment.GetEnvironmentVariable("SCBO_TEST_ALL") == "1", Missing);
        Assert.SkipWhen(program is null, Missing);
        await socket.ConnectAsync(await Launch(program).WaitAsync(Patience), default).WaitAsync(Patience);
        await Call("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = folder.Root });
        JsonElement targetId = (await Call("Target.createTarget", new { url = "about:blank" })).GetProperty("targetId");
        session = (await Call("Target.attachToTarget", new { targetId, flatten = true })).GetProperty("sessionId").GetString();
        foreach (string domain in (string[])["Page", "Runtime", "Log", "Network"])
        {
            await Call($"{domain}.enable", new { });
        }
    }

    public async Task Open(string name, string html)
    {
        await Call("Log.clear", new { });
        events.Clear();
        await Call("Page.navigate", new { url = new Uri(folder.Write($"{name}.html", html)).AbsoluteUri });
        while (!Events("Page.loadEventFired").Any())
        {
            events.Add(await Receive());
        }
    }

    public Task Resize(int width, int height) =>
        Call("Emulation.setDeviceMetricsOverride", new { width, height, deviceScaleFactor = 1, mobile = false });

    public async Task<T> Evaluate<T>(string expression)
    {
        JsonElement reply = await Call(
            "Runtime.evaluate", new { expression, returnByValue = true, awaitPromise = true, userGesture = true });
        Assert.False(reply.TryGetProperty("exceptionDetails", out _), reply.ToString());
        return reply.GetProperty("result").GetProperty("value").Deserialize<T>()!;
    }

    public async Task<string> Downloaded(string name)
    {
        using var limit = new CancellationTokenSource(Patience);
        while (new FileInfo(folder.PathOf(name)) is not { Exists: true, Length: > 0 })
        {
            await Task.Delay(100, limit.Token);
        }

        return await File.ReadAllTextAsync(folder.PathOf(name), limit.Token);
    }

    public void Dispose()
    {
        socket.Dispose();
        process?.Kill(entireProcessTree: true);
        process?.WaitForExit();
        process?.Dispose();
        folder.Dispose();
    }

    private Task<Uri> Launch(string program)
    {
        const string Announcement = "DevTools listening on ";
        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--remote-debugging-port=0",
            $"--user-data-dir={folder.PathOf("profile")}",

            // Chromium refuses to start as root with its sandbox.
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        TaskCompletionSource<Uri> address = new(TaskCreationOptions.RunContinuationsAsynchronously);
        string log = "";
        process = Process.Start(new ProcessStartInfo(program, flags) { RedirectStandardError = true })!;
        process.ErrorDataReceived += (sender, line) => _ = line.Data switch
        {
            null => address.TrySetException(new InvalidOperationException($"Chromium ended: {log}")),
            _ when line.Data.StartsWith(Announcement, StringComparison.Ordinal) =>
                address.TrySetResult(new Uri(line.Data[Announcement.Length..])),
            _ => (log = line.Data).Length > 0,
        };
        process.BeginErrorReadLine();
        return address.Task;
    }

    private IEnumerable<JsonElement> Events(params string[] methods) =>
        events.Where(one => methods.Contains(one.GetProperty("method").GetString())).Select(one => one.GetProperty("params"));

    private async Task<JsonElement> Call(string method, object arguments)
    {
        object request = session is null
            ? new { id = ++calls, method, @params = arguments }
            : new { id = ++calls, method, @params = arguments, sessionId = session };
        await socket.SendAsync(JsonSerializer.SerializeToUtf8Bytes(request), WebSocketMessageType.Text, true, default);
        JsonElement message;
        while (!(message = await Receive()).TryGetProperty("id", out _))
        {
            events.Add(message);
        }

        Assert.True(message.TryGetProperty("result", out JsonElement result), message.ToString());
        return result;
    }

    private async Task<JsonElement> Receive()
    {
        using var message = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (bool isWhole = false; !isWhole;)
        {
            WebSocketReceiveResult part = await socket.ReceiveAsync(new ArraySegment<byte>(buffer), default).WaitAsync(Patience);
            message.Write(buffer, 0, part.Count);
            isWhole = part.EndOfMessage;
        }

        return JsonSerializer.Deserialize<JsonElement>(message.ToArray());
    }
}
