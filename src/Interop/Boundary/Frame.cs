using System.Runtime.InteropServices;

namespace SimCoupledBO.Interop.Boundary;

/// <summary>One call as the C guard hands it over. The layouts in this file are those of native/src/call.h.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Frame
{
    public const int MessageSize = 4096;

    public byte* Name;
    public Argument* Arguments;
    public LogEntry* Log;
    public int ArgumentCount;
    public fixed byte Message[MessageSize];
}

internal enum ArgumentKind : long
{
    Pointer = 0,
    Integer = 1,
    Real = 2,
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Argument
{
    public byte* Name;
    public ArgumentKind Kind;
    public long Bits;
}

/// <summary>A message for the guard to deliver and free. Its text runs on past the end of the structure.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct LogEntry
{
    public LogEntry* Next;
    public nint Logger;
    public nint User;
    public int Level;
    public byte Text;
}
