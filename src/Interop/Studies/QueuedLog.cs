using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using SimCoupledBO.Interop.Boundary;

namespace SimCoupledBO.Interop.Studies;

/// <summary>Holds a study's messages until the call ends, as the caller's logger must not run above a managed frame.</summary>
internal sealed class QueuedLog : ILogger
{
    private readonly ConcurrentStack<(LogLevel Level, string Text)> waiting = new();
    private LogLevel least = LogLevel.None;
    private nint logger;
    private nint user;

    /// <summary>The levels of scbo.h have the numbers of <see cref="LogLevel"/>.</summary>
    public void Connect(Call call)
    {
        least = call.Has("logger") ? (LogLevel)call.Within("level", (int)LogLevel.Debug, (int)LogLevel.Warning) : LogLevel.None;
        (logger, user) = (call.Address("logger"), call.Address("user"));
    }

    public void HandOver(Call call)
    {
        while (waiting.TryPop(out var newest))
        {
            call.PrependLog(logger, user, Math.Min((int)newest.Level, (int)LogLevel.Warning), newest.Text);
        }
    }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= least && logLevel != LogLevel.None;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (IsEnabled(logLevel))
        {
            waiting.Push((logLevel, formatter(state, exception)));
        }
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;
}
