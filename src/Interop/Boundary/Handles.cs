using System.Collections.Concurrent;

namespace SimCoupledBO.Interop.Boundary;

/// <summary>
/// The objects that C holds. A handle is a number that is never used twice, and not an address, so a stale or made-up one
/// is simply not found.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, object> Live = new();

    // Far from the small numbers that a variable holds by accident.
    private static long last = 0x5CB0_0000;

    public static nint Add(object target)
    {
        nint handle = (nint)Interlocked.Add(ref last, 16);
        Live[handle] = target;
        return handle;
    }

    public static T Get<T>(Call call, string name)
        where T : class => Live.GetValueOrDefault(call.Address(name)) as T ?? throw Missing(call, name);

    public static T? Remove<T>(nint handle)
        where T : class
    {
        Headroom.Released();
        return Live.GetValueOrDefault(handle) is T target && Live.TryRemove(handle, out _) ? target : null;
    }

    public static RefusalException Missing(Call call, string name) => new(
        Status.ErrorHandle,
        call.Has(name)
            ? $"The {name} handle was destroyed, or never was a {name}: create a new one."
            : $"The {name} handle is null: create it first, and check that this succeeded.");
}
