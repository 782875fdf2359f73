namespace GpuSelective.Stats.Regions;

/// <summary>
/// The sites, First to Last, whose raw effects make up one smoothed effect. Their weights are a
/// triangle about the centre, cut at the cluster's ends, times each site's own weight.
/// </summary>
internal readonly struct SiteWindow
{
    private readonly SiteMap _map;
    private readonly int _centre;
    private readonly int _peak;
    private readonly int _triangle;
    private readonly double _total;

    [MethodImpl(AggressiveInlining)]
    public SiteWindow(SiteMap map, int centre)
    {
        _map = map;
        _centre = centre;
        _peak = map.HalfWidth + 1;
        bool[] joined = map.Joined;
        int first = centre;
        int last = centre;
        while (first > centre - map.HalfWidth && joined[first])
            first--;
        while (last < centre + map.HalfWidth && joined[last + 1])
            last++;
        int triangle = 0;
        double total = 0;
        for (int site = first; site <= last; site++)
        {
            int height = Height(site);
            triangle += height;
            total += height * map.Weight(site);
        }

        (First, Last, _triangle, _total) = (first, last, triangle, total);
    }

    public int First { get; }

    public int Last { get; }

    [MethodImpl(AggressiveInlining)]
    public double Weight(int site) => Height(site) * _map.Weight(site) / _total;

    /// <summary>
    /// The weight of a site's variance in what this centre adds to the variance of a long run's
    /// sum, if sites are independent. Where they count alike, it is just <see cref="Weight"/>.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double VarianceWeight(int site) => Weight(site) * _map.Weight(site) * _triangle / _total;

    [MethodImpl(AggressiveInlining)]
    private int Height(int site) => _peak - Math.Max(site - _centre, _centre - site);
}
