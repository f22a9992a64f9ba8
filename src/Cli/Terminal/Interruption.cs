using System.Runtime.InteropServices;

namespace SimCoupledBO.Cli.Terminal;

/// <summary>Turns the first Ctrl-C or SIGTERM into a request to stop. A second one ends the process as usual.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interruption() => registrations = [Register(PosixSignal.SIGINT, 2), Register(PosixSignal.SIGTERM, 15)];

    public CancellationToken Token => source.Token;

    /// <summary>The exit status of a process that this signal ended.</summary>
    public int Status { get; private set; }

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private PosixSignalRegistration Register(PosixSignal signal, int number) => PosixSignalRegistration.Create(signal, context =>
    {
        context.Cancel = !source.IsCancellationRequested;
        Status = 128 + number;
        source.Cancel();
    });
}
