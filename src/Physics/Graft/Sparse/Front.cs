using System.Numerics;
using SimCoupledBO.Physics.Graft.Meshes;

namespace SimCoupledBO.Physics.Graft.Sparse;

/// <summary>The dense matrix of one cluster: the nodes that it eliminates, then those that it hands on.</summary>
internal sealed class Front
{
    private Front(Cluster cluster, int[] nodes, int pivotNodes)
    {
        Cluster = cluster;
        Nodes = nodes;
        Pivots = 2 * pivotNodes;
        Stride = ((2 * nodes.Length) + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
    }

    public Cluster Cluster { get; }

    /// <summary>The mesh nodes. Each has two rows and two columns.</summary>
    public int[] Nodes { get; }

    /// <summary>The number of rows eliminated here.</summary>
    public int Pivots { get; }

    /// <summary>The length of a row, padded to whole vectors.</summary>
    public int Stride { get; }

    /// <summary>Where this front's rows start in the stored factors.</summary>
    public int Offset { get; private set; }

    /// <summary>The parent's row for each node handed on.</summary>
    public int[] RowsInParent { get; private set; } = [];

    /// <summary>In a leaf, the row of each node of each element, or -1 where the node is fixed.</summary>
    public int[] ElementRows { get; private set; } = [];

    private int[] Border => Nodes[(Pivots / 2)..];

    /// <summary>The fronts of a mesh, each after its children. A node goes as soon as all its elements are in.</summary>
    public static Front[] Analyze(QuadMesh mesh, bool[] isFixed)
    {
        (int[] firstElement, int[] lastElement) = ElementRanges(mesh);
        var fronts = new List<Front>();
        var waiting = new Stack<Front>();
        var rowOf = new int[mesh.Points.Length];
        Array.Fill(rowOf, -1);
        int offset = 0;
        foreach (Cluster cluster in mesh.Dissection)
        {
            Front[] children = cluster.IsLeaf ? [] : [waiting.Pop(), waiting.Pop()];
            int[] met = cluster.IsLeaf
                ? mesh.Connectivity[(cluster.First * QuadMesh.NodesPerElement)..(cluster.End * QuadMesh.NodesPerElement)]
                : [.. children[0].Border, .. children[1].Border];
            int[] free = [.. met.Where(node => !isFixed[node]).Distinct()];
            bool IsComplete(int node) => firstElement[node] >= cluster.First && lastElement[node] < cluster.End;
            int[] pivots = Array.FindAll(free, IsComplete);
            var front = new Front(cluster, [.. pivots, .. Array.FindAll(free, node => !IsComplete(node))], pivots.Length);
            front.Link(children, met, rowOf);
            front.Offset = offset;
            offset += front.Pivots * front.Stride;
            fronts.Add(front);
            waiting.Push(front);
        }

        return [.. fronts];
    }

    private static (int[] First, int[] Last) ElementRanges(QuadMesh mesh)
    {
        int[] first = new int[mesh.Points.Length], last = new int[mesh.Points.Length];
        Array.Fill(first, int.MaxValue);
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            foreach (int node in mesh.NodesOf(element))
            {
                first[node] = Math.Min(first[node], element);
                last[node] = element;
            }
        }

        return (first, last);
    }

    private void Link(Front[] children, int[] met, int[] rowOf)
    {
        for (int i = 0; i < Nodes.Length; i++)
        {
            rowOf[Nodes[i]] = 2 * i;
        }

        ElementRows = Cluster.IsLeaf ? Array.ConvertAll(met, node => rowOf[node]) : [];
        foreach (Front child in children)
        {
            child.RowsInParent = Array.ConvertAll(child.Border, node => rowOf[node]);
        }
    }
}
