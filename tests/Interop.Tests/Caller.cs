using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using SimCoupledBO.Interop.Boundary;

namespace SimCoupledBO.Interop.Tests;

/// <summary>Calls the engine under the JIT as the C guard would. Results come back in arrays, scalars too.</summary>
internal sealed unsafe class Caller : IDisposable
{
    private readonly List<GCHandle> pins = [];
    private readonly List<nint> handles = [];

    public string LastError { get; private set; } = "";

    public List<(int Level, string Text)> Log { get; } = [];

    public Status Try(string name, params object?[] values)
    {
        Argument[] arguments = [.. Header.Calls[name].Zip(values, Convert)];
        Assert.Equal(Header.Calls[name].Length, values.Length);
        var frame = new Frame { Name = (byte*)Pin(name), Arguments = (Argument*)Pin(arguments), ArgumentCount = values.Length };
        delegate* unmanaged<Frame*, int> enter = &Engine.Enter;
        var status = (Status)enter(&frame);
        LastError = Marshal.PtrToStringUTF8((nint)frame.Message)!;
        while (frame.Log is var entry && entry is not null)
        {
            Log.Add((entry->Level, Marshal.PtrToStringUTF8((nint)(&entry->Text))!));
            frame.Log = entry->Next;
            NativeMemory.Free(entry);
        }

        return status;
    }

    public void Do(string name, params object?[] values) => Assert.Equal((Status.Ok, ""), (Try(name, values), LastError));

    public void Refused(Status status, string words, string name, params object?[] values)
    {
        Assert.Equal(status, Try(name, values));
        Assert.Contains(words, LastError, StringComparison.Ordinal);
    }

    public T Get<T>(string name, params object?[] values)
    {
        var result = new T[1];
        Do(name, [.. values, result]);
        return result[0];
    }

    public string Text(string name, params object?[] values)
    {
        byte[] text = new byte[1 << 16];
        Do(name, [.. values, text, text.Length]);
        return Encoding.UTF8.GetString(text).TrimEnd('\0');
    }

    /// <summary>A study of these parameters in [0, 1].</summary>
    public nint Study(params string[] names)
    {
        nint study = Get<nint>("scbo_create");
        handles.Add(study);
        Array.ForEach(names, name => Do("scbo_add_real", study, name, 0, 1));
        return study;
    }

    public nint Model(string name)
    {
        nint[] model = [0];
        Do("scbo_model_create", model, name);
        handles.Add(model[0]);
        return model[0];
    }

    public (long Trial, double[] Point) Ask(nint study, int n)
    {
        (long[] trial, double[] x) = (new long[1], new double[n]);
        Do("scbo_ask", study, trial, x, n);
        return (trial[0], x);
    }

    public void Dispose()
    {
        handles.ForEach(handle => Do("scbo_destroy", handle));
        handles.ForEach(handle => Do("scbo_model_destroy", handle));
        pins.ForEach(pin => pin.Free());
    }

    private Argument Convert((string Type, string Name) declared, object? value)
    {
        (ArgumentKind kind, long bits) = declared.Type switch
        {
            "double" =>
                (ArgumentKind.Real, BitConverter.DoubleToInt64Bits(System.Convert.ToDouble(value, CultureInfo.InvariantCulture))),
            "int32_t" or "int64_t" => (ArgumentKind.Integer, System.Convert.ToInt64(value, CultureInfo.InvariantCulture)),
            _ => (ArgumentKind.Pointer, Pin(value)),
        };
        return new Argument { Name = (byte*)Pin(declared.Name), Kind = kind, Bits = bits };
    }

    private nint Pin(object? value)
    {
        if (value is null or nint)
        {
            return value as nint? ?? 0;
        }

        pins.Add(GCHandle.Alloc(value is string text ? Encoding.UTF8.GetBytes(text + '\0') : value, GCHandleType.Pinned));
        return pins[^1].AddrOfPinnedObject();
    }
}
