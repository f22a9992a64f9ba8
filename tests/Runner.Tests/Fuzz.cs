using SimCoupledBO.Physics;
using SimCoupledBO.Physics.Files;
using SimCoupledBO.Physics.Tests.Files;

namespace SimCoupledBO.Runner.Tests;

/// <summary>Feeds a parser damaged text. It may accept it or refuse it in one of our own exceptions, and nothing else.</summary>
internal static class Fuzz
{
    public static void Run(string sample, int rounds, Action<string> parse) => Fuzzer.Run(sample, rounds, bytes =>
    {
        try
        {
            parse(TextFile.Decode(bytes, "fuzzed"));
        }
        catch (Exception refusal) when (refusal is InputException or OutputException or ModelInputException)
        {
            throw new ModelInputException("fuzzed");
        }
    });
}
