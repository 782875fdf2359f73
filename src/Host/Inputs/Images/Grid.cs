namespace GpuSelective.Host.Inputs.Images;

/// <summary>An image's voxels and their places. The first index runs fastest, and each starts at 0.</summary>
/// <param name="sizes">The number of voxels along each of the three axes.</param>
/// <param name="affine">Three rows that turn (i, j, k, 1) into millimetres to the right, front and top.</param>
internal sealed class Grid(int[] sizes, double[,] affine)
{
    /// <summary>In millimetres: far below a voxel, and far above float32's rounding.</summary>
    private const double SamePlace = 0.01;

    public IReadOnlyList<int> Sizes => sizes;

    public long Count => (long)sizes[0] * sizes[1] * sizes[2];

    /// <summary>In cubic millimetres.</summary>
    public double VoxelVolume => Math.Abs(Determinant(Step));

    /// <summary>How far apart in the file neighbours along an axis lie.</summary>
    public int Stride(int axis) =>
        axis switch
        {
            0 => 1,
            1 => sizes[0],
            _ => sizes[0] * sizes[1],
        };

    public int Index(int voxel, int axis) => voxel / Stride(axis) % sizes[axis];

    /// <summary>How far one step along an axis of the grid moves in a direction of space.</summary>
    public double Step(int direction, int axis) => affine[direction, axis];

    public double Millimetres(int voxel, int direction)
    {
        double place = affine[direction, 3];
        for (int axis = 0; axis < sizes.Length; axis++)
            place += Step(direction, axis) * Index(voxel, axis);
        return place;
    }

    public double[] Millimetres(int voxel) =>
        [Millimetres(voxel, 0), Millimetres(voxel, 1), Millimetres(voxel, 2)];

    /// <summary>The voxel nearest to a place, by Cramer's rule; or null if that lies outside the grid.</summary>
    public int? VoxelAt(double[] millimetres)
    {
        int voxel = 0;
        for (int axis = 0; axis < sizes.Length; axis++)
        {
            double index = Math.Floor(
                0.5
                    + (
                        Determinant(
                            (d, own) => own == axis ? millimetres[d] - affine[d, 3] : Step(d, own)
                        ) / Determinant(Step)
                    )
            );
            if (!(index >= 0 && index < sizes[axis]))
                return null;
            voxel += (int)index * Stride(axis);
        }

        return voxel;
    }

    /// <summary>Of a grid of the same sizes. If its corners agree, so does every voxel.</summary>
    public bool LiesOn(Grid other)
    {
        int[] corners =
        [
            0,
            .. Enumerable.Range(0, 3).Select(axis => (sizes[axis] - 1) * Stride(axis)),
        ];
        return corners.All(voxel =>
            Enumerable
                .Range(0, 3)
                .All(d =>
                    Math.Abs(Millimetres(voxel, d) - other.Millimetres(voxel, d)) <= SamePlace
                )
        );
    }

    public override string ToString() => string.Join(" x ", sizes);

    private static double Determinant(Func<int, int, double> m) =>
        (m(0, 0) * ((m(1, 1) * m(2, 2)) - (m(1, 2) * m(2, 1))))
        - (m(0, 1) * ((m(1, 0) * m(2, 2)) - (m(1, 2) * m(2, 0))))
        + (m(0, 2) * ((m(1, 0) * m(2, 1)) - (m(1, 1) * m(2, 0))));
}
