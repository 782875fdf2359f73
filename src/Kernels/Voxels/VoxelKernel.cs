using GpuSelective.Kernels.Lanes;
using GpuSelective.Kernels.Samplers;
using static GpuSelective.Kernels.Voxels.VoxelLayout;

namespace GpuSelective.Kernels.Voxels;

/// <summary>
/// Fits and thresholds a stretch of voxels, under another <see cref="Refit"/> in each lane. Only the
/// voxels that pass are kept, as runs along the image's rows. Each voxel's values have length 1.
/// </summary>
internal readonly struct VoxelKernel : IChainKernel
{
    /// <summary>A sum of squares is taken to be at least this, which is above float32's rounding of it.</summary>
    private const float LeastSquares = 1e-6f;

    [MethodImpl(AggressiveOptimization)]
    public static void Run<T, TMemory>(TMemory memory)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T> => Scan<T, TMemory>.Run(memory);

    private static class Scan<T, TMemory>
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        [MethodImpl(AggressiveOptimization)]
        public static void Run(TMemory memory)
        {
            int subjects = memory.Setting(Setting.Subjects);
            int nuisance = memory.Setting(Setting.NuisanceForms);
            int squares = memory.Setting(Setting.HasSquares);
            int lanes = memory.Setting(Setting.Lanes);
            for (int slot = 0; slot < Scratch.Scale; slot++)
                memory[slot] = 0f;
            memory[Scratch.Scale] = memory.Staggered(lanes);
            for (int v = 0; v < Width; v++)
                memory[Scratch.Left + v] = 1f;
            for (int i = 0; i < (1 + nuisance + squares) * subjects; i++)
                memory[Scratch.Forms + i] = memory.Staggered(lanes + ((1 + i) * ChainGroup.Size));

            int blocks = memory.Setting(Setting.Blocks);
            int block = memory.Setting(Setting.FirstBlock);
            T inflation = memory.Constant(Shared.Inflation);
            for (int b = 0; b < blocks; b++)
            {
                if (nuisance + squares > 0)
                    FindLeft(memory, block + Block.Values, subjects, nuisance, squares);
                Apply(memory, Scratch.Forms, block + Block.Values, subjects);

                // Positive where a run is open or a voxel passes, which in most blocks is in no lane.
                T wanted = T.Abs(memory[Field.Length]);
                for (int v = 0; v < Width; v++)
                    wanted = T.Max(wanted, Margin(memory, v, inflation));
                if (T.AnyLess(0f, wanted))
                    Follow(memory, block, b * Width);
                block += Block.Values + (subjects * Width);
            }

            Close(memory, T.Min(T.Abs(memory[Field.Length]), 1f), blocks * Width);
            memory.Store(State.Runs, memory[Scratch.Runs]);
        }

        /// <summary>Positive if |t| is over the threshold c: a² df &gt; c² (left - a²).</summary>
        [MethodImpl(AggressiveInlining)]
        private static T Margin(TMemory memory, int voxel, T inflation)
        {
            T a = memory[Scratch.Sums + voxel];
            return T.Fma(a * a, inflation, -memory[Scratch.Left + voxel]);
        }

        [MethodImpl(AggressiveOptimization)]
        private static void FindLeft(
            TMemory memory,
            int values,
            int subjects,
            int nuisance,
            int squares
        )
        {
            if (squares > 0)
                ApplyToSquares(
                    memory,
                    Scratch.Forms + ((1 + nuisance) * subjects),
                    values,
                    subjects
                );
            for (int v = 0; v < Width; v++)
                memory[Scratch.Left + v] =
                    squares > 0 ? T.Max(memory[Scratch.Sums + v], LeastSquares) : 1f;
            for (int k = 1; k <= nuisance; k++)
            {
                Apply(memory, Scratch.Forms + (k * subjects), values, subjects);
                for (int v = 0; v < Width; v++)
                {
                    T sum = memory[Scratch.Sums + v];
                    memory[Scratch.Left + v] = T.Max(
                        T.Fma(-sum, sum, memory[Scratch.Left + v]),
                        LeastSquares
                    );
                }
            }
        }

        /// <summary>Eight independent sums keep the processor's multipliers busy.</summary>
        [MethodImpl(AggressiveOptimization)]
        private static void Apply(TMemory memory, int form, int values, int subjects)
        {
            T s0 = 0f;
            T s1 = 0f;
            T s2 = 0f;
            T s3 = 0f;
            T s4 = 0f;
            T s5 = 0f;
            T s6 = 0f;
            T s7 = 0f;
            for (int end = form + subjects; form < end; form++, values += Width)
            {
                T weight = memory[form];
                T.AddProduct(ref s0, weight, memory.Constant(values, 0));
                T.AddProduct(ref s1, weight, memory.Constant(values, 1));
                T.AddProduct(ref s2, weight, memory.Constant(values, 2));
                T.AddProduct(ref s3, weight, memory.Constant(values, 3));
                T.AddProduct(ref s4, weight, memory.Constant(values, 4));
                T.AddProduct(ref s5, weight, memory.Constant(values, 5));
                T.AddProduct(ref s6, weight, memory.Constant(values, 6));
                T.AddProduct(ref s7, weight, memory.Constant(values, 7));
            }

            memory[Scratch.Sums] = s0;
            memory[Scratch.Sums + 1] = s1;
            memory[Scratch.Sums + 2] = s2;
            memory[Scratch.Sums + 3] = s3;
            memory[Scratch.Sums + 4] = s4;
            memory[Scratch.Sums + 5] = s5;
            memory[Scratch.Sums + 6] = s6;
            memory[Scratch.Sums + 7] = s7;
        }

        [MethodImpl(AggressiveOptimization)]
        private static void ApplyToSquares(TMemory memory, int form, int values, int subjects)
        {
            T s0 = 0f;
            T s1 = 0f;
            T s2 = 0f;
            T s3 = 0f;
            T s4 = 0f;
            T s5 = 0f;
            T s6 = 0f;
            T s7 = 0f;
            for (int end = form + subjects; form < end; form++, values += Width)
            {
                T weight = memory[form];
                AddSquare(ref s0, weight, memory.Constant(values, 0));
                AddSquare(ref s1, weight, memory.Constant(values, 1));
                AddSquare(ref s2, weight, memory.Constant(values, 2));
                AddSquare(ref s3, weight, memory.Constant(values, 3));
                AddSquare(ref s4, weight, memory.Constant(values, 4));
                AddSquare(ref s5, weight, memory.Constant(values, 5));
                AddSquare(ref s6, weight, memory.Constant(values, 6));
                AddSquare(ref s7, weight, memory.Constant(values, 7));
            }

            memory[Scratch.Sums] = s0;
            memory[Scratch.Sums + 1] = s1;
            memory[Scratch.Sums + 2] = s2;
            memory[Scratch.Sums + 3] = s3;
            memory[Scratch.Sums + 4] = s4;
            memory[Scratch.Sums + 5] = s5;
            memory[Scratch.Sums + 6] = s6;
            memory[Scratch.Sums + 7] = s7;
        }

        [MethodImpl(AggressiveInlining)]
        private static void AddSquare(ref T sum, T weight, T value) =>
            T.AddProduct(ref sum, weight * value, value);

        /// <summary>Extends, ends and starts runs over one block.</summary>
        [MethodImpl(AggressiveOptimization)]
        private static void Follow(TMemory memory, int block, int first)
        {
            T threshold = memory.Constant(Shared.Threshold);
            T df = memory.Constant(Shared.Df);
            T inflation = memory.Constant(Shared.Inflation);
            bool describes = memory.Setting(Setting.Fields) > Field.Plain;
            for (int v = 0; v < Width; v++)
            {
                T a = memory[Scratch.Sums + v];
                T inside = T.IfLess(0f, Margin(memory, v, inflation), 1f, 0f);
                T side = T.IfLess(a, 0f, -inside, inside);
                T length = memory[Field.Length];
                T stays = T.IfLess(
                    0f,
                    side * length,
                    memory.Constant(block + Block.Joined + v),
                    0f
                );
                T ended = T.Min(T.Abs(length), 1f) - stays;
                if (T.AnyLess(0f, ended))
                    Close(memory, ended, first + v);
                memory[Field.Length] = T.Fma(stays, length, side);
                if (!T.AnyLess(0f, inside))
                    continue;

                T t =
                    T.Abs(a)
                    * T.Sqrt(df / T.Max(T.Fma(-a, a, memory[Scratch.Left + v]), LeastSquares));
                memory[Field.Mass] = T.Fma(stays, memory[Field.Mass], T.Max(t - threshold, 0f));
                if (!describes)
                    continue;

                T excess = T.Fma(
                    a * memory[Scratch.Scale],
                    memory.Constant(block + Block.Length + v),
                    -(T)memory.Constant(block + Block.Effect + v)
                );
                T peak = stays * memory[Field.PeakT];
                memory[Field.Excess] = T.Fma(stays, memory[Field.Excess], excess);
                memory[Field.PeakExcess] = T.IfLess(peak, t, excess, memory[Field.PeakExcess]);
                memory[Field.PeakT] = T.Max(peak, t);
            }
        }

        /// <summary>Keeps the run of each lane in which <paramref name="ended"/> is 1, while there is room.</summary>
        [MethodImpl(AggressiveOptimization)]
        private static void Close(TMemory memory, T ended, int end)
        {
            int fields = memory.Setting(Setting.Fields);
            T runs = memory[Scratch.Runs];
            T kept = T.IfLess(runs, memory.Setting(Setting.Capacity), ended, 0f);
            memory[Field.End] = end;
            memory.Emit(T.IfLess(0f, kept, T.Fma(runs, fields, State.Records), -1f), fields);
            memory[Scratch.Runs] = runs + ended;
        }
    }
}
