using GpuSelective.Kernels.Lanes;
using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Samplers;
using ILGPU;

namespace GpuSelective.Kernels.Devices;

/// <summary>
/// The entry point that ILGPU compiles for every kernel: thread i is chain i mod 32 of group i /
/// 32.
/// </summary>
internal static class DeviceEntry
{
    public static Context CreateContext(Action<Context.Builder> addDevices) =>
        Context.Create(builder =>
        {
            addDevices(builder);

            // EnableAlgorithms would replace PTX's one-instruction floor with software.
            builder.Inlining(InliningMode.Aggressive);
            DeviceFma.Register(builder);
        });

    public static void Launch<TKernel>(
        Index1D thread,
        ArrayView<int> settings,
        ArrayView<float> constants,
        ArrayView<float> state,
        ArrayView<float> scratch
    )
        where TKernel : struct, IChainKernel
    {
        int header = PackedLaunch.Header(thread.X / ChainGroup.Size);
        int lane = thread.X % ChainGroup.Size;
        if (
            lane < settings[header + PackedLaunch.Chains]
            && settings[PackedLaunch.FirstStep] < settings[header + PackedLaunch.Steps]
        )
            TKernel.Run<ScalarLane, Memory>(
                new Memory(settings, constants, state, scratch, header, lane)
            );
    }

    private readonly struct Memory(
        ArrayView<int> settings,
        ArrayView<float> constants,
        ArrayView<float> state,
        ArrayView<float> scratch,
        int header,
        int lane
    ) : IChainMemory<ScalarLane>
    {
        private readonly int _settings = settings[header + PackedLaunch.SettingsStart];
        private readonly int _constants = settings[header + PackedLaunch.ConstantsStart];
        private readonly int _own = settings[header + PackedLaunch.OwnStart] + lane;
        private readonly int _state = settings[header + PackedLaunch.StateStart] + lane;
        private readonly int _scratch = settings[header + PackedLaunch.ScratchStart] + lane;
        private readonly int _chain = settings[header + PackedLaunch.FirstChain] + lane;
        private readonly int _lane = lane;
        private readonly StreamKey _key = new(
            (uint)settings[header + PackedLaunch.SeedLow],
            (uint)settings[header + PackedLaunch.SeedHigh],
            (uint)settings[header + PackedLaunch.Problem]
        );

        private readonly ArrayView<int> _allSettings = settings;
        private readonly ArrayView<float> _allConstants = constants;
        private readonly ArrayView<float> _allState = state;
        private readonly ArrayView<float> _allScratch = scratch;

        public int FirstStep { get; } = settings[PackedLaunch.FirstStep];

        public int EndStep { get; } =
            Math.Min(settings[PackedLaunch.EndStep], settings[header + PackedLaunch.Steps]);

        public ScalarLane this[int slot]
        {
            get => _allScratch[_scratch + (slot * ChainGroup.Size)];
            set => _allScratch[_scratch + (slot * ChainGroup.Size)] = value.Value;
        }

        public ScalarLane this[int slot, int offset]
        {
            get => this[slot + offset];
            set => _allScratch[_scratch + ((slot + offset) * ChainGroup.Size)] = value.Value;
        }

        public int Setting(int index) => _allSettings[_settings + index];

        public float Constant(int index) => _allConstants[_constants + index];

        public float Constant(int index, int offset) => Constant(index + offset);

        public ScalarLane Staggered(int index) => _allConstants[_constants + index + _lane];

        public ScalarLane Own(int slot, int offset) =>
            _allConstants[_own + ((slot + offset) * ChainGroup.Size)];

        public ScalarLane Load(int slot) => _allState[_state + (slot * ChainGroup.Size)];

        public void Store(int slot, ScalarLane value) =>
            _allState[_state + (slot * ChainGroup.Size)] = value.Value;

        public void Emit(ScalarLane slots, int count)
        {
            int first = (int)slots.Value;
            for (int slot = 0; first >= 0 && slot < count; slot++)
                Store(first + slot, this[slot]);
        }

        public void Uniforms(
            int step,
            int block,
            out ScalarLane u0,
            out ScalarLane u1,
            out ScalarLane u2,
            out ScalarLane u3
        ) =>
            Philox<ScalarLane, ScalarBits>.Uniforms(
                _key,
                (uint)_chain,
                step,
                block,
                out u0,
                out u1,
                out u2,
                out u3
            );

        public void CommonUniforms(
            int step,
            int block,
            out ScalarLane u0,
            out ScalarLane u1,
            out ScalarLane u2,
            out ScalarLane u3
        ) =>
            Philox<ScalarLane, ScalarBits>.Uniforms(
                _key,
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
