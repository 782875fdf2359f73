using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Kernels.Devices;

/// <summary>
/// Groups laid out in the buffers of one launch. The settings begin with the steps to take, and then
/// a header for each group.
/// </summary>
internal sealed class PackedLaunch
{
    public const int FirstStep = 0;
    public const int EndStep = 1;
    public const int FirstHeader = 2;

    // Within a header.
    public const int SettingsStart = 0;
    public const int ConstantsStart = 1;
    public const int StateStart = 2;
    public const int ScratchStart = 3;
    public const int SeedLow = 4;
    public const int SeedHigh = 5;
    public const int Problem = 6;
    public const int FirstChain = 7;
    public const int Chains = 8;
    public const int Steps = 9;
    public const int OwnStart = 10;
    private const int HeaderSize = 11;

    private readonly Dictionary<float[], int> _constantStarts = [];

    public PackedLaunch(IReadOnlyList<ChainGroup> groups)
    {
        Groups = groups;
        Dictionary<int[], int> settingStarts = [];
        int settings = Header(groups.Count);
        foreach (ChainGroup group in groups)
        {
            if (settingStarts.TryAdd(group.Settings, settings))
                settings += group.Settings.Length;
            if (_constantStarts.TryAdd(group.Constants, ConstantsLength))
                ConstantsLength += group.Constants.Length;
        }

        Settings = new int[settings];
        foreach ((int[] own, int start) in settingStarts)
            own.CopyTo(Settings, start);
        foreach ((int g, ChainGroup group) in groups.Index())
        {
            Span<int> header = Settings.AsSpan(Header(g));
            header[SettingsStart] = settingStarts[group.Settings];
            header[ConstantsStart] = _constantStarts[group.Constants];
            header[OwnStart] = header[ConstantsStart] + group.Own.Start;
            header[StateStart] = StateLength;
            header[ScratchStart] = ScratchLength;
            header[SeedLow] = (int)group.Key.SeedLow;
            header[SeedHigh] = (int)group.Key.SeedHigh;
            header[Problem] = (int)group.Key.Problem;
            header[FirstChain] = group.FirstChain;
            header[Chains] = group.Chains;
            header[Steps] = group.Steps;
            StateLength += group.State.Length;
            ScratchLength += group.ScratchSlots * ChainGroup.Size;
        }

        StepRanges = [.. LaunchLimits.StepRanges(groups)];
    }

    public IReadOnlyList<ChainGroup> Groups { get; }

    public int[] Settings { get; }

    public int ConstantsLength { get; }

    public int StateLength { get; }

    public int ScratchLength { get; }

    public int Threads => Groups.Count * ChainGroup.Size;

    /// <summary>The kernel is launched once for each, on buffers that stay on the device.</summary>
    public (int First, int End)[] StepRanges { get; }

    public static int Header(int group) => FirstHeader + (group * HeaderSize);

    /// <summary>If all groups share one array of constants, it needs no packing.</summary>
    public float[]? SharedConstants => _constantStarts.Count == 1 ? Groups[0].Constants : null;

    public void WriteConstants(Span<float> target)
    {
        foreach ((float[] own, int start) in _constantStarts)
            own.CopyTo(target[start..]);
    }

    public void WriteState(Span<float> target)
    {
        foreach ((int g, ChainGroup group) in Groups.Index())
            group.State.CopyTo(target[Settings[Header(g) + StateStart]..]);
    }

    /// <summary>Hands each group its results.</summary>
    public void ReadState(ReadOnlySpan<float> source)
    {
        foreach ((int g, ChainGroup group) in Groups.Index())
            source.Slice(Settings[Header(g) + StateStart], group.State.Length).CopyTo(group.State);
    }
}
