using GpuSelective.Kernels.Functions;
using GpuSelective.Kernels.Lanes;

namespace GpuSelective.Kernels.Samplers;

/// <summary>
/// Hit-and-run over the series that give one segmentation path, under the selected model with a
/// zero jump. With unit noise, moves along the contrast alternate with moves along random
/// directions, and begin and end with the former. With unknown noise the series stays on a sphere,
/// and each move turns it in the plane of the contrast and a random direction. Both chains are
/// reversible.
/// </summary>
internal readonly struct PathWalkKernel : IChainKernel
{
    /// <summary>
    /// A step's directions use the blocks of uniforms from 0 on, and its move this one.
    /// </summary>
    private const int MoveBlock = -1;

    /// <summary>Keeps a direction finite when every segment is a single point.</summary>
    private const float LeastSquaredLength = 1e-20f;

    [MethodImpl(AggressiveOptimization)]
    public static void Run<T, TMemory>(TMemory memory)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        var at = PathLayout.Read<T, TMemory>(memory);
        if (memory.FirstStep == 0)
            Start<T, TMemory>(memory, at);

        T x = memory.Load(PathLayout.Statistic);
        bool sphere = memory.Setting(PathLayout.Sphere) != 0;
        for (int step = memory.FirstStep; step < memory.EndStep; step++)
        {
            memory.Uniforms(step, MoveBlock, out T u, out _, out _, out _);
            bool offContrast = (step & 1) == 1;
            T z = 0f;
            T alongContrast = 0f;
            T alongDirection = 0f;
            T back;
            T forth;
            if (sphere || offContrast)
                z = NewDirection<T, TMemory>(memory, at, step);
            if (sphere)
            {
                PathScan<T, TMemory>.Range<Circle<T>>(memory, at, x, z, out back, out forth);
                T from = T.Fma(Elementary<T>.Atan(back), 2f, -MathF.PI);
                T to = T.Fma(Elementary<T>.Atan(forth), 2f, MathF.PI);
                T angle = T.Fma(to - from, u, from);
                T wholeTurns = T.Floor(T.Fma(angle, 0.5f / MathF.PI, 0.5f));
                Elementary<T>.SinCos(T.Fma(wholeTurns, -2 * MathF.PI, angle), out T sin, out T cos);
                alongContrast = T.Fma(x, cos - 1f, -z * sin);
                alongDirection = T.Fma(z, cos - 1f, x * sin);
            }
            else if (offContrast)
            {
                PathScan<T, TMemory>.Range<DirectionLine<T>>(memory, at, x, z, out back, out forth);
                alongDirection = TruncatedNormal<T>.Draw(
                    -z,
                    1f,
                    T.Min(back, 0f),
                    T.Max(forth, 0f),
                    u,
                    out _,
                    out _
                );
            }
            else
            {
                PathScan<T, TMemory>.Range<ContrastLine<T>>(memory, at, x, z, out back, out forth);
                alongContrast = TruncatedNormal<T>.Draw(
                    -x,
                    1f,
                    T.Min(back, 0f),
                    T.Max(forth, 0f),
                    u,
                    out _,
                    out _
                );
                memory.Store(PathLayout.Back, x + T.Min(back, 0f));
                memory.Store(PathLayout.Forth, x + T.Max(forth, 0f));
            }

            x += alongContrast;
            Move<T, TMemory>(memory, at, alongContrast, alongDirection);
        }

        memory.Store(PathLayout.Statistic, x);
        for (int i = 0; i <= at.Points && memory.Setting(PathLayout.KeepEnds) != 0; i++)
            memory.Store(PathLayout.End + i, memory[i]);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Start<T, TMemory>(TMemory memory, PathLayout at)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        for (int i = 0; i <= at.Points; i++)
        {
            memory[i] = memory.Constant(i);
            memory[at.Direction + i] = 0f;
        }

        memory.Store(PathLayout.Statistic, memory.Constant(at.Parameter));
    }

    /// <summary>
    /// Apart from the walk, which is too large for the JIT to inline lane operations to its end.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Move<T, TMemory>(
        TMemory memory,
        PathLayout at,
        T alongContrast,
        T alongDirection
    )
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        int contrast = at.Contrast;
        int direction = at.Direction;
        for (int i = 0; i <= at.Points; i++)
        {
            T turned = T.Fma(alongDirection, memory[direction + i], memory[i]);
            memory[i] = T.Fma(alongContrast, memory.Constant(contrast + i), turned);
        }
    }

    /// <summary>
    /// Draws a unit direction that leaves every segment's mean alone, and returns the series'
    /// coordinate on it.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static T NewDirection<T, TMemory>(TMemory memory, PathLayout at, int step)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        int d = at.Direction + 1;
        RandomFill<T, TMemory>.Uniforms(memory, step, d, at.Points);
        RandomFill<T, TMemory>.ToNormals(memory, d, at.Points);
        T length2 = 0f;
        T z = 0f;
        int start = 0;
        for (int segment = 0; segment < at.Segments; segment++)
        {
            int end = memory.Setting(at.SegmentEnds + segment);
            T mean = 0f;
            T sum = 0f;
            for (int i = start; i < end; i++)
                mean += memory[d + i];
            mean /= (float)(end - start);
            for (int i = start; i < end; i++)
            {
                T g = memory[d + i] - mean;
                T.AddProduct(ref length2, g, g);
                T.AddProduct(ref z, g, memory[i + 1] - memory[i]);
                sum += g;
                memory[d + i] = sum;
            }

            start = end;
        }

        T scale = (T)1f / T.Sqrt(T.Max(length2, LeastSquaredLength));
        for (int i = 0; i < at.Points; i++)
            memory[d + i] *= scale;
        return z * scale;
    }
}
