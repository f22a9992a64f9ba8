namespace SimCoupledBO.Tests.Common;

internal static class Allocation
{
    /// <summary>
    /// The bytes that an action allocates each time: the least of several runs, because a first run warms up, and the count
    /// can jump when another test's thread starts a collection.
    /// </summary>
    public static long Steady(Action action) => Enumerable.Range(0, 6).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });
}
