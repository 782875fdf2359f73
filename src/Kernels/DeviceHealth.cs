namespace GpuSelective.Kernels;

/// <summary>How a device's card stands. The processor never has a fault.</summary>
public sealed class DeviceHealth
{
    internal DeviceHealth(bool hasFault, bool isFailing, int faults, string? lastFault) =>
        (HasFault, IsFailing, Faults, LastFault) = (hasFault, isFailing, faults, lastFault);

    /// <summary>Whether the card has a fault now.</summary>
    public bool HasFault { get; }

    /// <summary>Whether work fails for that, as the processor may not stand in.</summary>
    public bool IsFailing { get; }

    /// <summary>How many faults it has had.</summary>
    public int Faults { get; }

    /// <summary>The latest, in the driver's words.</summary>
    public string? LastFault { get; }
}
