using System.Buffers;
using System.Diagnostics;
using System.Numerics;
using System.Runtime.Intrinsics;
using GpuSelective.Kernels.Lanes;
using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Kernels.Devices;

/// <summary>Runs kernels on the processor's vector unit, in place and without ILGPU.</summary>
internal sealed unsafe class VectorBackend(int bits) : IBackend
{
    private const int CacheLine = 64;

    /// <summary>A vector's operations between two looks at the cancellation: a tenth of a second.</summary>
    private const double CostBetweenChecks = 1e8;

    public static VectorBackend Widest { get; } = new(WidestBits);

    // The runtime reports 512 bits as unaccelerated on processors that slow their clock for them;
    // it still wins there.
    private static int WidestBits
    {
        get
        {
            if (System.Runtime.Intrinsics.X86.Avx512F.IsSupported)
                return 512;
            return Vector256.IsHardwareAccelerated ? 256 : 128;
        }
    }

    public string Description => $"{bits}-bit vectors";

    public void Run<TKernel>(
        IReadOnlyList<ChainGroup> groups,
        ParallelOptions parallel,
        WorkLedger? ledger = null
    )
        where TKernel : struct, IChainKernel
    {
        if (groups.Count == 0)
            return;

        Action<ChainGroup, CancellationToken> run = bits switch
        {
            512 => Run<TKernel, Lane512, Bits512>,
            256 when TKernel.GainsByPairs => Run<TKernel, LanePair, BitsPair>,
            256 => Run<TKernel, Lane256, Bits256>,
            _ => Run<TKernel, Lane128, Bits128>,
        };
        long ticks = 0;
        Work.For(groups.Count, parallel, g =>
        {
            long start = Stopwatch.GetTimestamp();
            run(groups[g], parallel.CancellationToken);
            Interlocked.Add(ref ticks, Stopwatch.GetTimestamp() - start);
        });
        ledger?.Add(
            DeviceKind.Cpu,
            typeof(TKernel),
            launches: 1,
            groups.Sum(group => group.Chains),
            groups.Sum(group => group.Operations),
            (double)ticks / Stopwatch.Frequency
        );
    }

    private static void Run<TKernel, T, TBits>(ChainGroup group, CancellationToken cancellation)
        where TKernel : struct, IChainKernel
        where T : unmanaged, ILane<T>
        where TBits : unmanaged, IBitLane<TBits, T>
    {
        int steps = (int)Math.Clamp(CostBetweenChecks / group.Cost, 1, group.Steps);
        byte[] scratch = ArrayPool<byte>.Shared.Rent(
            checked((group.ScratchSlots * sizeof(T)) + CacheLine)
        );
        var own = OwnConstants.Of(group);
        fixed (byte* unaligned = scratch)
        fixed (int* settings = group.Settings)
        fixed (
            float* constants = group.Constants,
                state = group.State,
                room = own?.Room
        )
        {
            var aligned = (T*)(((nuint)unaligned + CacheLine - 1) & ~(nuint)(CacheLine - 1));
            int width = sizeof(T) / sizeof(float);
            float* arranged = own is null ? null : own.Arrange(room, width);
            for (int lane = 0; lane < group.Chains; lane += width)
            {
                var owned = (T*)(arranged + (lane * group.Own.Slots));
                for (int first = 0; first < group.Steps; first += steps)
                {
                    cancellation.ThrowIfCancellationRequested();
                    var rest = new Rest(
                        settings,
                        state + lane,
                        group,
                        lane,
                        (first, Math.Min(first + steps, group.Steps))
                    );
                    TKernel.Run<T, Memory<T, TBits>>(
                        new Memory<T, TBits>(aligned, constants, owned, &rest)
                    );
                }
            }
        }

        ArrayPool<byte>.Shared.Return(scratch);
    }

    /// <summary>
    /// What inner loops do not touch, kept apart so that the JIT holds the rest in registers.
    /// </summary>
    private readonly struct Rest(
        int* settings,
        float* state,
        ChainGroup group,
        int lane,
        (int First, int End) steps
    )
    {
        public readonly int* Settings = settings;
        public readonly float* State = state;
        public readonly StreamKey Key = group.Key;
        public readonly int FirstChain = group.FirstChain + lane;
        public readonly int Lane = lane;
        public readonly int FirstStep = steps.First;
        public readonly int EndStep = steps.End;
    }

    private readonly struct Memory<T, TBits>(T* scratch, float* constants, T* own, Rest* rest)
        : IChainMemory<T>
        where T : unmanaged, ILane<T>
        where TBits : unmanaged, IBitLane<TBits, T>
    {
        public int FirstStep => rest->FirstStep;

        public int EndStep => rest->EndStep;

        public T this[int slot]
        {
            [MethodImpl(AggressiveInlining)]
            get => scratch[slot];
            [MethodImpl(AggressiveInlining)]
            set => scratch[slot] = value;
        }

        public T this[int slot, int offset]
        {
            [MethodImpl(AggressiveInlining)]
            get => (scratch + slot)[offset];
            [MethodImpl(AggressiveInlining)]
            set => (scratch + slot)[offset] = value;
        }

        [MethodImpl(AggressiveInlining)]
        public int Setting(int index) => rest->Settings[index];

        [MethodImpl(AggressiveInlining)]
        public float Constant(int index) => constants[index];

        [MethodImpl(AggressiveInlining)]
        public float Constant(int index, int offset) => (constants + index)[offset];

        [MethodImpl(AggressiveInlining)]
        public T Staggered(int index) => Unsafe.ReadUnaligned<T>(constants + rest->Lane + index);

        [MethodImpl(AggressiveInlining)]
        public T Own(int slot, int offset) => (own + slot)[offset];

        [MethodImpl(AggressiveInlining)]
        public T Load(int slot) => Unsafe.ReadUnaligned<T>(rest->State + (slot * ChainGroup.Size));

        [MethodImpl(AggressiveInlining)]
        public void Store(int slot, T value) =>
            Unsafe.WriteUnaligned(rest->State + (slot * ChainGroup.Size), value);

        [MethodImpl(AggressiveInlining)]
        public void Emit(T slots, int count)
        {
            int width = sizeof(T) / sizeof(float);
            var firsts = (float*)&slots;
            uint negative = 0;
            for (int lane = 0; lane < width; lane += Vector128<float>.Count)
                negative |= Vector128.Load(firsts + lane).ExtractMostSignificantBits() << lane;
            for (uint left = negative ^ ((1u << width) - 1); left != 0; left &= left - 1)
            {
                int lane = BitOperations.TrailingZeroCount(left);
                float* target = rest->State + ((int)firsts[lane] * ChainGroup.Size) + lane;
                for (int slot = 0; slot < count; slot++)
                    target[slot * ChainGroup.Size] = ((float*)(scratch + slot))[lane];
            }
        }

        [MethodImpl(AggressiveInlining)]
        public void Uniforms(int step, int block, out T u0, out T u1, out T u2, out T u3) =>
            Philox<T, TBits>.Uniforms(
                rest->Key,
                TBits.Sequence((uint)rest->FirstChain),
                step,
                block,
                out u0,
                out u1,
                out u2,
                out u3
            );

        [MethodImpl(AggressiveInlining)]
        public void CommonUniforms(int step, int block, out T u0, out T u1, out T u2, out T u3) =>
            Philox<T, TBits>.Uniforms(
                rest->Key,
                uint.MaxValue,
                step,
                block,
                out u0,
                out u1,
                out u2,
                out u3
            );
    }
}
