namespace SimCoupledBO.Physics.Graft.Sparse;

/// <summary>A sparse matrix given as the sum of its elements' matrices, with two unknowns to a node.</summary>
internal interface IElementMatrices
{
    /// <summary>Adds one element to a row-major matrix. A factorization asks for the elements in order, from 0.</summary>
    /// <param name="element">The element.</param>
    /// <param name="rows">The first row, and column, of each of its nodes; -1 leaves a node out.</param>
    /// <param name="matrix">The sum so far.</param>
    /// <param name="stride">The length of a row.</param>
    void AddTo(int element, ReadOnlySpan<int> rows, Span<double> matrix, int stride);
}
