namespace GpuSelective.Stats.Changepoints;

/// <summary>Numbers the bins of some samples, so that one bin has one number in them all.</summary>
internal sealed class SharedBins
{
    public const int Unknown = -1;

    private readonly Dictionary<
        (string Chromosome, long Start, long End, int Repeat),
        int
    > _numbers = [];

    /// <summary>Samples of one table have one order, which is looked up once.</summary>
    private readonly ConditionalWeakTable<ProbeOrder, int[]> _found = [];

    public int Count => _numbers.Count;

    /// <summary>Each point's bin, which is numbered if it is new. Call it before any search.</summary>
    public int[] Add(ProbeOrder order) => _found.GetValue(order, own => Numbers(own, add: true));

    /// <summary>Each point's bin, or <see cref="Unknown"/>. Thread-safe.</summary>
    public int[] Find(ProbeOrder order) => _found.GetValue(order, own => Numbers(own, add: false));

    private int[] Numbers(ProbeOrder order, bool add)
    {
        string[] chromosomes = Array.ConvertAll(order.Names, Chromosomes.Key);
        var numbers = new int[order.Order.Length];
        (string Chromosome, long Start, long End, int Repeat) bin = ("", -1, -1, 0);
        foreach (int point in order.Order)
        {
            string chromosome = chromosomes[order.Chromosome[point]];
            bool repeats = bin.Start == order.StartOf(point) && bin.Chromosome == chromosome;
            bin = (
                chromosome,
                order.StartOf(point),
                order.EndOf(point),
                repeats ? bin.Repeat + 1 : 0
            );
            if (add)
                _numbers.TryAdd(bin, _numbers.Count);
            numbers[point] = _numbers.GetValueOrDefault(bin, Unknown);
        }

        return numbers;
    }
}
