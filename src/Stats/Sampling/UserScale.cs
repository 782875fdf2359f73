namespace GpuSelective.Stats.Sampling;

/// <summary>From the kernel's value of a free coordinate to the user's, which lies within its bounds.</summary>
internal readonly record struct UserScale(double Origin, double Unit, double Lower, double Upper)
{
    [MethodImpl(AggressiveInlining)]
    public double Restore(double value)
    {
        double restored = Origin + (value * Unit);
        if (restored < Lower)
            return Lower;
        return restored > Upper ? Upper : restored;
    }
}
