using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace GpuSelective.Kernels.Devices;

/// <param name="Kind">The back end.</param>
/// <param name="Number">Which of its usable cards, from 0 in the driver's order; null for the best.</param>
/// <param name="OnlyGpus">Whether to pass over OpenCL devices that are processors.</param>
internal readonly record struct CardChoice(
    DeviceKind Kind,
    int? Number = null,
    bool OnlyGpus = false
);

/// <summary>Chooses among a back end's cards, or says why there is none.</summary>
internal static class Cards
{
    public static int Count(DeviceKind kind)
    {
        try
        {
            (Context context, Device[] cards) = List(new CardChoice(kind));
            context.Dispose();
            return cards.Length;
        }
        catch (DeviceUnavailableException)
        {
            return 0;
        }
    }

    public static (Context Context, Device Device) Find(CardChoice choice)
    {
        (Context context, Device[] cards) = List(choice);
        if (choice.Number is not { } number)
            return (context, cards.MaxBy(Merit)!);
        if (number >= 0 && number < cards.Length)
            return (context, cards[number]);

        context.Dispose();
        string known = string.Join(", ", cards.Select((card, i) => $"{i} ({card.Name})"));
        throw new DeviceUnavailableException($"there is no card {number}, only {known}");
    }

    /// <summary>
    /// A processor or an integrated GPU reports the host's memory as its own, so size decides last.
    /// </summary>
    private static (bool IsGpu, bool IsDiscrete, int Threads, long Memory) Merit(Device card)
    {
        // CL_DEVICE_HOST_UNIFIED_MEMORY, which ILGPU does not name.
        const CLDeviceInfoType UnifiedMemory = (CLDeviceInfoType)0x1035;

        bool shared =
            card is CLDevice openCl
            && CLAPI.CurrentAPI.GetDeviceInfo<int>(openCl.DeviceId, UnifiedMemory) != 0;
        return (IsGpu(card), !shared, card.MaxNumThreads, card.MemorySize);
    }

    private static bool IsGpu(Device card) =>
        card is not CLDevice openCl || openCl.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU);

    private static (Context Context, Device[] Cards) List(CardChoice choice)
    {
        Drivers.Require(choice.Kind);
        List<Device> cards = [];
        List<string> refusals = [];
        bool Consider(Device card, string? refusal)
        {
            if (refusal is null)
                cards.Add(card);
            else
                refusals.Add($"{card.Name} {refusal}");
            return refusal is null;
        }

        // ILGPU's own emulator has 16 threads with barriers, which crawls on fewer cores.
        var emulator = new CPUDevice(
            numThreadsPerWarp: 2,
            numWarpsPerMultiprocessor: 1,
            numMultiprocessors: 1
        );
        Context context = DeviceEntry.CreateContext(builder =>
            _ = choice.Kind switch
            {
                DeviceKind.Cuda => builder,
                DeviceKind.OpenCl => builder.OpenCL(card => Consider(card, Refusal(card, choice))),
                _ => builder.CPU(emulator),
            }
        );

        // Not through the builder, which on WSL sets a resolver of libraries, and throws the second time.
        if (choice.Kind == DeviceKind.Cuda)
            CudaDevice.GetDevices(card => Consider(card, Refusal(card)));
        if (choice.Kind == DeviceKind.IlgpuCpu)
            return (context, [emulator]);
        if (cards.Count > 0)
            return (context, [.. cards]);

        context.Dispose();
        string none =
            choice.Kind == DeviceKind.Cuda
                ? "the NVIDIA driver lists no card"
                : "the OpenCL loader lists no device. Install the card's own OpenCL driver";
        throw new DeviceUnavailableException(
            refusals.Count > 0 ? string.Join("; ", refusals) : none
        );
    }

    private static string? Refusal(CudaDevice card) =>
        card is { Architecture: not null, InstructionSet: { } version }
        && ILGPU.Backends.PTX.PTXCodeGenerator.SupportedInstructionSets.Contains(version)
            ? null
            : $"with driver {card.DriverVersion} is not one that ILGPU compiles for";

    private static string? Refusal(CLDevice card, CardChoice choice)
    {
        if (!card.Capabilities.GenericAddressSpace)
            return "lacks OpenCL 2.0's generic address space";
        return choice.OnlyGpus && !IsGpu(card) ? "is not a GPU" : null;
    }
}
