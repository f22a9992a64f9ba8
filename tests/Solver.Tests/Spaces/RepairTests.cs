using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;
using static SimCoupledBO.Solver.Tests.Drive;

namespace SimCoupledBO.Solver.Tests.Spaces;

/// <summary>Equalities on integers, which rounding to the nearest level seldom meets.</summary>
public class RepairTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    public static TheoryData<string> Methods => ["auto", "ei", "kg", "smf", "direct", "uobyqa", "random"];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void EverySolutionOfASparseEqualityIsRunOnce(int seed)
    {
        // The real parameter keeps the space from being enumerated, and is too narrow to make up for a rounding.
        int total = 30000 + (977 * seed);
        StudyDefinition definition = Define(
            20, Parameter.Integer("a", 0, 500), Parameter.Integer("b", 0, 500), Parameter.Real("x", 0, 0.1)).With("seed", seed);
        definition.LinearConstraints.Add(Equality(definition, [101, 103, 1], total + 0.05));

        using Study study = definition.Minimize(x => x[0]);

        IEnumerable<int> solutions = Enumerable.Range(0, 501).Where(a => total >= 101 * a && (total - (101 * a)) % 103 == 0);
        Assert.Equal(solutions, study.Points().Select(x => (int)x[0]).Order());
        Assert.Equal(StopReason.SpaceExhausted, study.StopReason);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AProblemWithOneSolutionIsNotRefused(string method)
    {
        StudyDefinition definition = Define(5, Parameter.Integer("a", 0, 5000), Parameter.Integer("b", 0, 5000));
        double[] solution = [2407, 1999];
        definition.LinearConstraints.Add(Equality(definition, [4001, 4999], (4001 * solution[0]) + (4999 * solution[1])));

        using Study study = definition.With("method", method).Minimize(x => x[0]);

        Assert.Equal([solution], study.Points());
        study.AssertNoModelTrouble();
    }

    private static LinearConstraint Equality(StudyDefinition definition, double[] weights, double total) =>
        new(definition.Parameters.Zip(weights, (parameter, weight) => KeyValuePair.Create(parameter.Name, weight)), total, total);
}
