using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// What normal samples say of the others on their bins: the waves that all share, the bins where
/// normals have events too, and where each sex's X and Y lie. Thread-safe.
/// </summary>
internal sealed class NormalPanel
{
    /// <summary>A longer event in a normal is its own, and no germline variant or bad stretch.</summary>
    private const int ShortEvent = 300;

    /// <summary>A bin is masked if so many normals have an event in it, and this share of them.</summary>
    private const int FewestCarriers = 2;
    private const double CarrierShare = 0.01;

    /// <summary>
    /// The waves come from at most this many samples, and from fewer where those would take over
    /// 200 MB.
    /// </summary>
    private const int MostSamples = 64;
    private const int MostResiduals = 25_000_000;

    /// <summary>A sample with a smaller share of its bins among the normals' is another assay.</summary>
    private const double LeastShared = 0.5;

    private readonly DeadBinRule _deadBins;
    private readonly SharedBins _bins = new();
    private readonly bool[] _masked;
    private readonly SharedWaves _waves;
    private readonly int _normals;

    public NormalPanel(
        IEnumerable<Profile> normals,
        IEnumerable<Profile> others,
        DeadBinRule deadBins,
        Execution execution
    )
    {
        _deadBins = deadBins;
        List<(string Name, double[] Residuals)> panel = [];
        List<(Sex? Sex, SexLevels Levels)> sexes = [];
        int[] carriers = [];
        int Room() =>
            Math.Clamp(MostResiduals / _bins.Count, SharedWaves.Components + 1, MostSamples)
            - panel.Count;
        foreach ((Profile normal, RoughFit? fit) in Fitted(normals, execution))
        {
            InvalidInputException.Require(
                fit is not null,
                $"the normal '{normal.Name}' has too few distinct values to measure its noise"
            );
            int[] bins = _bins.Add(normal.Order);
            Array.Resize(ref carriers, _bins.Count);
            foreach (int point in ShortEvents(normal.Order, fit.Segments))
                carriers[bins[point]]++;
            sexes.Add((normal.Sex ?? SexBaselines.Infer(fit.Sexes), fit.Sexes));
            if (Room() > 0)
                panel.Add((normal.Name, OnSharedBins(fit, bins)));
        }

        _normals = sexes.Count;
        InvalidInputException.Require(_normals > 0, "there are no normals");
        foreach (
            (Profile other, RoughFit? fit) in Fitted(others.Where(Shares).Take(Room()), execution)
        )
        {
            if (fit is not null)
                panel.Add((other.Name, OnSharedBins(fit, _bins.Find(other.Order))));
        }

        double least = Math.Max(FewestCarriers, CarrierShare * _normals);
        _masked = Array.ConvertAll(carriers, count => count >= least);
        _waves = new SharedWaves(panel.Select(own => (own.Name, Unmasked(own.Residuals))));
        Sexes = sexes
            .Where(normal => normal.Sex is not null)
            .GroupBy(normal => normal.Sex!.Value, normal => normal.Levels)
            .ToDictionary(own => own.Key, Median);
    }

    public Dictionary<Sex, SexLevels> Sexes { get; }

    public string Sentence =>
        $"Up to {SharedWaves.Components} principal components of the other samples' residuals, from "
        + $"a panel of {_waves.Count}, were regressed out of each sample. Bins in a gain or loss of "
        + $"under {ShortEvent} bins in at least {Math.Max(FewestCarriers, Math.Ceiling(CarrierShare * _normals))} "
        + $"of the normals (n = {_normals}) were masked.";

    public bool Shares(Profile profile) =>
        _bins.Find(profile.Order).Count(bin => bin != SharedBins.Unknown)
        >= LeastShared * profile.Values.Count;

    /// <summary>The sample without the shared waves, and with NaN at its masked bins.</summary>
    public (Profile Corrected, int Masked) Correct(Profile profile, Execution execution)
    {
        InvalidInputException.Require(
            profile.Values.Count == profile.Order.Order.Length,
            $"there are {profile.Values.Count} values for {profile.Order.Order.Length} positions"
        );
        int[] bins = _bins.Find(profile.Order);
        double[] values = [.. profile.Values];
        int masked = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (bins[i] == SharedBins.Unknown || !_masked[bins[i]] || double.IsNaN(values[i]))
                continue;
            values[i] = double.NaN;
            masked++;
        }

        Profile corrected = profile with { Values = values };
        if (RoughFit.Of(corrected, _deadBins, execution) is not { } fit)
            return (corrected, masked);
        double[] wave = _waves.In(profile.Name, fit, bins);
        double dead = _deadBins.LimitFor(values) ?? double.NegativeInfinity;
        for (int i = 0; i < values.Length; i++)
        {
            if (bins[i] != SharedBins.Unknown && values[i] > dead)
                values[i] -= wave[bins[i]];
        }

        return (corrected, masked);
    }

    /// <summary>The points of short gains and losses that are not whole chromosomes.</summary>
    private static IEnumerable<int> ShortEvents(ProbeOrder order, Segment[] segments) =>
        from chromosome in segments.GroupBy(segment => order.Chromosome[segment.First])
        where chromosome.Count() > 1
        from segment in chromosome
        where segment is { Points: < ShortEvent, Call: SegmentCall.Gain or SegmentCall.Loss }
        from point in order.Order[order.PlaceOf(segment.First)..(order.PlaceOf(segment.Last) + 1)]
        select point;

    private static SexLevels Median(IEnumerable<SexLevels> normals)
    {
        double? Of(Func<SexLevels, double?> level) =>
            normals.Select(level).OfType<double>().Where(double.IsFinite).ToArray() is [_, ..] known
                ? Vectors.Median(known)
                : null;
        return new SexLevels(Of(own => own.X), Of(own => own.Y), XIsWhole: true);
    }

    private IEnumerable<(Profile, RoughFit?)> Fitted(
        IEnumerable<Profile> profiles,
        Execution execution
    ) =>
        ProfileBatches
            .Of(profiles, execution.Threads)
            .SelectMany(batch =>
                ProfileBatches.Map(batch, execution, (i, within) =>
                    (batch[i], RoughFit.Of(batch[i], _deadBins, within))
                )
            );

    private double[] OnSharedBins(RoughFit fit, int[] bins)
    {
        var residuals = new double[_bins.Count];
        for (int i = 0; i < fit.Used.Length; i++)
        {
            if (bins[fit.Used[i]] is var bin and not SharedBins.Unknown)
                residuals[bin] = fit.Residuals[i] / fit.Deviation;
        }

        return residuals;
    }

    /// <summary>At every shared bin, with 0 at those that are masked.</summary>
    private double[] Unmasked(double[] residuals)
    {
        Array.Resize(ref residuals, _masked.Length);
        for (int bin = 0; bin < residuals.Length; bin++)
            residuals[bin] = _masked[bin] ? 0 : residuals[bin];
        return residuals;
    }
}
