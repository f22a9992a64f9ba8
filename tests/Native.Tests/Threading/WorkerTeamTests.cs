using SimCoupledBO.Native.Threading;

namespace SimCoupledBO.Native.Tests.Threading;

public class WorkerTeamTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void EveryIndexRunsOnceAndNoSlotIsShared(int threads)
    {
        using var team = new WorkerTeam(threads);
        int[] occupants = new int[threads];
        for (int round = 0; round < 3000; round++)
        {
            int[] runs = new int[round % 23];
            team.For(runs.Length, (index, slot) =>
            {
                Assert.Equal(1, Interlocked.Increment(ref occupants[slot]));
                Interlocked.Increment(ref runs[index]);
                Interlocked.Decrement(ref occupants[slot]);
            });
            Assert.DoesNotContain(runs, count => count != 1);
        }
    }

    [Fact]
    public void OwnThreadsJoinTheCallerSleepBetweenLoopsAndEndWithTheTeam()
    {
        var team = new WorkerTeam(3);
        Thread[] threads = Gather(team, _ => { });
        Assert.Same(Thread.CurrentThread, threads[0]);
        Assert.All(threads[1..], worker =>
        {
            Assert.False(worker.IsThreadPoolThread);
            Assert.True(SpinWait.SpinUntil(() => worker.ThreadState.HasFlag(ThreadState.WaitSleepJoin), Patience));
        });
        Assert.Equal(threads, Gather(team, _ => { }));

        team.Dispose();
        team.Dispose();
        Assert.All(threads[1..], worker => Assert.False(worker.IsAlive));
        int sum = 0;
        team.For(4, (index, _) => sum += index);
        Assert.Equal(6, sum);
    }

    [Fact]
    public void LowestFailureReachesTheCallerAndTheTeamGoesOn()
    {
        using var team = new WorkerTeam(3);
        for (int round = 0; round < 50; round++)
        {
            var error = Assert.Throws<ArgumentOutOfRangeException>(
                () => team.For(40, (index, _) => ArgumentOutOfRangeException.ThrowIfGreaterThan(index, 6)));
            Assert.Equal(7, error.ActualValue);
        }

        Assert.Throws<ArgumentOutOfRangeException>(() => Gather(team, slot => ArgumentOutOfRangeException.ThrowIfEqual(slot, 2)));
    }

    [Fact]
    public void NestedLoopRunsInlineInItsThreadsSlot()
    {
        using var team = new WorkerTeam(3);
        Gather(team, outer =>
        {
            var inner = new List<(int, int, Thread)>();
            team.For(2, (index, slot) => inner.Add((index, slot, Thread.CurrentThread)));
            Assert.Equal([(0, outer, Thread.CurrentThread), (1, outer, Thread.CurrentThread)], inner);
        });
    }

    [Fact]
    public void ConcurrentLoopRunsInline()
    {
        using var team = new WorkerTeam(2);
        Gather(team, _ =>
        {
            var seen = new List<Thread>();
            var stranger = new Thread(() => team.For(2, (_, _) => seen.Add(Thread.CurrentThread)));
            stranger.Start();
            stranger.Join();
            Assert.Equal([stranger, stranger], seen);
        });
    }

    [Fact]
    public void TeamNeedsAThread() => Assert.Throws<ArgumentOutOfRangeException>(() => new WorkerTeam(0));

    // Holds each thread until all have come, so that every slot runs the action once.
    private static Thread[] Gather(WorkerTeam team, Action<int> action)
    {
        var threads = new Thread[team.Threads];
        using var barrier = new Barrier(team.Threads);
        team.For(team.Threads, (_, slot) =>
        {
            threads[slot] = Thread.CurrentThread;
            Assert.True(barrier.SignalAndWait(Patience));
            action(slot);
        });
        return threads;
    }
}
