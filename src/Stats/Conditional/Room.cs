namespace GpuSelective.Stats.Conditional;

/// <summary>The shifts of a region's mean that keep some constraints.</summary>
internal readonly record struct Room(double Lower, double Upper)
{
    public static Room All { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public static Room None { get; } = new(double.PositiveInfinity, double.NegativeInfinity);

    /// <summary>Where slack + rate × shift is not negative.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Room Of(double slack, double rate)
    {
        if (rate > 0)
            return new Room(-slack / rate, double.PositiveInfinity);
        if (rate < 0)
            return new Room(double.NegativeInfinity, -slack / rate);
        return slack < 0 ? None : All;
    }

    [MethodImpl(AggressiveInlining)]
    public Room And(Room other) => new(Math.Max(Lower, other.Lower), Math.Min(Upper, other.Upper));
}
