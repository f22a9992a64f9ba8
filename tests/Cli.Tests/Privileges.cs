using System.Diagnostics;

namespace SimCoupledBO.Cli.Tests;

/// <summary>Skips a test that this machine cannot host, except in a full run as root, where nothing may be skipped.</summary>
internal static class Privileges
{
    public static void Require(bool isMet, string reason)
    {
        Assert.False(
            !isMet && Environment.IsPrivilegedProcess && Environment.GetEnvironmentVariable("SCBO_TEST_ALL") == "1", reason);
        Assert.SkipUnless(isMet, reason);
    }

    public static void RequireNamespace(string flag)
    {
        using Process probe = Process.Start(new ProcessStartInfo("unshare", [flag, "true"]) { RedirectStandardError = true })!;
        probe.WaitForExit();
        Require(probe.ExitCode == 0, $"'unshare {flag}' is not permitted: this test needs root.");
    }
}
