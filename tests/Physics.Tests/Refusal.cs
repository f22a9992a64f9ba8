namespace SimCoupledBO.Physics.Tests;

internal static class Refusal
{
    /// <summary>Asserts that the input is refused with a message that holds every fragment.</summary>
    public static void Says(Func<object?> action, params string[] fragments)
    {
        string message = Assert.Throws<ModelInputException>(action).Message;
        Assert.All(fragments, fragment => Assert.True(message.Contains(fragment, StringComparison.Ordinal), message));
    }
}
