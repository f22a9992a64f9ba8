using System.Numerics;
using System.Runtime.CompilerServices;
using SimCoupledBO.Physics.Graft.Sparse;
using static SimCoupledBO.Physics.Graft.Flow.ElementBatches;
using Wide = System.Numerics.Vector<double>;

namespace SimCoupledBO.Physics.Graft.Flow;

/// <summary>The derivative of <see cref="MomentumResidual"/> by the velocity, made a batch of elements at a time.</summary>
internal sealed unsafe class MomentumJacobian(ElementBatches batches, MomentumResidual residual, double[] velocity)
    : IElementMatrices
{
    private const int Blocks = 4 * Nine * Nine;

    // The current batch's matrices: entries xx, xy, yx and yy for each pair of nodes.
    private readonly AlignedBuffer blocks = AlignedBuffer.OfVectors(Blocks);
    private readonly AlignedBuffer nodalBuffer = AlignedBuffer.OfVectors(2 * Nine);
    private readonly AlignedBuffer flowBuffer = new(Nine * sizeof(PointFlow) / sizeof(double));
    private readonly AlignedBuffer trialBuffer = new(Nine * Nine * sizeof(Trial) / sizeof(double));
    private readonly AlignedBuffer momentBuffer = AlignedBuffer.OfVectors(6 * Nine);

    /// <summary>The derivative of ∂u/∂t by u, which the time scheme sets. Zero in steady flow.</summary>
    public double Inertia { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(int element, ReadOnlySpan<int> rows, Span<double> matrix, int stride)
    {
        (int batch, int lane) = Math.DivRem(element, Wide.Count);
        fixed (double* all = blocks.Values, sum = matrix)
        {
            if (lane == 0)
            {
                Compute(batch, (Wide*)all);
            }

            double* block = all + lane;
            foreach (int row in rows)
            {
                double* first = sum + (row * stride), second = first + stride;
                foreach (int column in rows)
                {
                    if ((row | column) >= 0)
                    {
                        first[column] += block[0];
                        first[column + 1] += block[Wide.Count];
                        second[column] += block[2 * Wide.Count];
                        second[column + 1] += block[3 * Wide.Count];
                    }

                    block += 4 * Wide.Count;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(int batch, Wide* matrices)
    {
        batches.Gather(batch, velocity, nodalBuffer.Vectors);
        fixed (GaussPoint* points = batches.PointsOf(batch))
        fixed (Wide* nodal = nodalBuffer.Vectors, flows = flowBuffer.Vectors, trials = trialBuffer.Vectors)
        fixed (Wide* moments = momentBuffer.Vectors)
        {
            // The acceleration is not needed here, so any field will do as its rate.
            MomentumResidual.Interpolate(points, nodal, nodal, (PointFlow*)flows);
            Differentiate(points, (PointFlow*)flows, (Trial*)trials, moments);
            for (int i = 0; i < Nine; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    Couple(i, j, (PointFlow*)flows, (Trial*)trials, matrices);
                    Penalize(moments + (6 * i), moments + (6 * j), matrices + (4 * ((i * Nine) + j)));
                    if (j < i)
                    {
                        Penalize(moments + (6 * j), moments + (6 * i), matrices + (4 * ((j * Nine) + i)));
                    }
                }
            }
        }
    }

    // Fills the trials, and each shape's moments: its slopes along x, then y, against the three pressure modes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(GaussPoint* points, PointFlow* flows, Trial* trials, Wide* moments)
    {
        Shape[] shapes = Shapes;
        new Span<Wide>(moments, 6 * Nine).Clear();
        for (int q = 0; q < Nine; q++)
        {
            GaussPoint* p = points + q;
            PointFlow* flow = flows + q;
            Wide weight = p->Weight, root = Vector.SquareRoot(residual.Viscosity * weight);
            for (int i = 0; i < Nine; i++)
            {
                Shape shape = shapes[(q * Nine) + i];
                Wide dx = (shape.DXi * p->XiX) + (shape.DEta * p->EtaX), dy = (shape.DXi * p->XiY) + (shape.DEta * p->EtaY);
                Trial* trial = trials + (i * Nine) + q;
                (trial->Value, trial->Dx, trial->Dy) = (new Wide(shape.Value), root * dx, root * dy);
                (dx, dy) = (weight * dx, weight * dy);
                trial->Carried = Fma(flow->U, dx, Fma(flow->V, dy, Inertia * shape.Value * weight));
                Wide* m = moments + (6 * i);
                (m[0], m[1], m[2]) = (Fma(dx, p->Mode0, m[0]), Fma(dx, p->Mode1, m[1]), Fma(dx, p->Mode2, m[2]));
                (m[3], m[4], m[5]) = (Fma(dy, p->Mode0, m[3]), Fma(dy, p->Mode1, m[4]), Fma(dy, p->Mode2, m[5]));
            }

            (flow->Ux, flow->Uy) = (weight * flow->Ux, weight * flow->Uy);
            (flow->Vx, flow->Vy) = (weight * flow->Vx, weight * flow->Vy);
        }
    }

    // Blocks (i, j) and (j, i) differ only in transport.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Couple(int i, int j, PointFlow* flows, Trial* trials, Wide* matrices)
    {
        Wide xx = default, xy = default, yx = default, yy = default, viscous = default, forth = default, back = default;
        Trial* a = trials + (i * Nine), b = trials + (j * Nine);
        for (PointFlow* flow = flows; flow < flows + Nine; flow++, a++, b++)
        {
            Wide both = a->Value * b->Value;
            (xx, xy) = (Fma(both, flow->Ux, xx), Fma(both, flow->Uy, xy));
            (yx, yy) = (Fma(both, flow->Vx, yx), Fma(both, flow->Vy, yy));
            viscous += Fma(a->Dx, b->Dx, a->Dy * b->Dy);
            (forth, back) = (Fma(a->Value, b->Carried, forth), Fma(b->Value, a->Carried, back));
        }

        Wide* ij = matrices + (4 * ((i * Nine) + j)), ji = matrices + (4 * ((j * Nine) + i));
        (ij[0], ij[1], ij[2], ij[3]) = (xx + viscous + forth, xy, yx, yy + viscous + forth);
        (ji[0], ji[1], ji[2], ji[3]) = (xx + viscous + back, xy, yx, yy + viscous + back);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Penalize(Wide* a, Wide* b, Wide* block)
    {
        var penalty = new Wide(residual.Penalty);
        block[0] = Fma(penalty, Dot(a, b), block[0]);
        block[1] = Fma(penalty, Dot(a, b + 3), block[1]);
        block[2] = Fma(penalty, Dot(a + 3, b), block[2]);
        block[3] = Fma(penalty, Dot(a + 3, b + 3), block[3]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Dot(Wide* a, Wide* b) => Fma(a[0], b[0], Fma(a[1], b[1], a[2] * b[2]));

    /// <summary>One shape function at one Gauss point.</summary>
    private struct Trial
    {
        public Wide Value;

        /// <summary>Its gradient times √(ν · weight).</summary>
        public Wide Dx, Dy;

        /// <summary>Its material derivative times the weight.</summary>
        public Wide Carried;
    }
}
