using System.Runtime.CompilerServices;

namespace SimCoupledBO.Native.Threading;

/// <summary>The body of a loop, with the data that it works on.</summary>
internal interface ITeamJob
{
    void Run(int index, int slot);
}

/// <summary>Runs a job that lives on the caller's stack, where a lambda would allocate a closure at every call.</summary>
internal sealed unsafe class TeamJob<TJob>
    where TJob : unmanaged, ITeamJob
{
    [ThreadStatic]
    private static TeamJob<TJob>? _ofThread;

    private readonly Action<int, int> _body;
    private TJob* _job;

    private TeamJob() => _body = (index, slot) => _job->Run(index, slot);

    /// <summary>As <see cref="WorkerTeam.For"/>. A job must not start another of its own type.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Run(WorkerTeam team, int count, TJob* job)
    {
        if (count == 1 || team.Threads == 1)
        {
            for (int index = 0; index < count; index++)
            {
                job->Run(index, 0);
            }

            return;
        }

        TeamJob<TJob> launcher = _ofThread ??= new TeamJob<TJob>();
        launcher._job = job;
        team.For(count, launcher._body);
    }
}
