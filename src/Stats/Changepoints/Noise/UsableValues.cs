namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// One sample as a noise model receives it: its values, and which are missing or dead.
/// </summary>
internal sealed class UsableValues
{
    /// <summary>Sums of squares of larger values could overflow.</summary>
    public const double Largest = 1e100;

    private readonly double[] _values;

    public UsableValues(
        IReadOnlyList<double> given,
        ProbeOrder order,
        BinQuality? bins,
        DeadBinRule rule
    )
    {
        double[] values = given as double[] ?? [.. given];
        InvalidInputException.Require(
            order.Order.Length == values.Length,
            $"there are {values.Length} values for {order.Order.Length} positions"
        );
        _values = values;
        Bins = bins ?? new BinQuality();
        Bins.Check(values.Length);
        DeadLimit = rule.LimitFor(values);
        Present = Array.FindAll(order.Order, row => !double.IsNaN(values[row]));
        int[] alive = Array.FindAll(Present, row => !IsDead(row));
        int wild = Array.FindIndex(alive, row => Math.Abs(values[row]) > Largest);
        if (wild >= 0)
            throw new InvalidInputException(
                $"row {alive[wild] + 1} has a value that is infinite or beyond 1e100"
            );
        Alive = new Series(values, order, alive);
    }

    public BinQuality Bins { get; }

    public double? DeadLimit { get; }

    /// <summary>The rows that have a value, in genome order.</summary>
    public int[] Present { get; }

    /// <summary>Those that are not dead.</summary>
    public Series Alive { get; }

    public bool IsDead(int row) =>
        DeadLimit is { } limit && (_values[row] <= limit || Bins.Depths?[row] == 0);
}
