namespace SimCoupledBO.Physics.Graft.Meshes;

/// <summary>A run of consecutive elements: a leaf of the dissection, or the union of the two clusters before it.</summary>
internal readonly record struct Cluster(int First, int End, bool IsLeaf);

/// <summary>Curved nine-node quadrilaterals. Node a + 3b of an element lies at (a - 1, b - 1) of the reference square.</summary>
/// <param name="Points">Where each node lies.</param>
/// <param name="Connectivity">The nine nodes of each element.</param>
/// <param name="Dissection">The nested halves of the mesh, each listed after its parts.</param>
internal sealed record QuadMesh(Point[] Points, int[] Connectivity, Cluster[] Dissection)
{
    public const int NodesPerElement = 9;

    public int ElementCount => Connectivity.Length / NodesPerElement;

    public ReadOnlySpan<int> NodesOf(int element) => Connectivity.AsSpan(element * NodesPerElement, NodesPerElement);
}
