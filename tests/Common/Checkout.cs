namespace SimCoupledBO.Tests.Common;

/// <summary>Finds the files that tests read.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>A file of third-party data, which is never committed. Skips the test where it is absent.</summary>
    public static string ReferenceData(string relative)
    {
        string? folder = Environment.GetEnvironmentVariable("SCBO_REFERENCE_DATA");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "SCBO_REFERENCE_DATA is not set.");
        return Path.Combine(folder!, relative);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "SimCoupledBO.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside a checkout.");
        }

        return folder.FullName;
    }
}
