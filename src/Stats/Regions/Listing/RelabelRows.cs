using GpuSelective.Kernels.Relabelling;
using GpuSelective.Stats.Findings;
using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// Puts sites and labellings in the form that <see cref="RelabelKernel"/> reads: the samples of a
/// block adjacent, and effects in units of the threshold so that float32 suffices.
/// </summary>
internal sealed class RelabelRows
{
    /// <summary>
    /// Effects this near each other, in units of the threshold, count as equal. It is a few times
    /// float32's rounding of a sum, so that ties in rounded data stay ties.
    /// </summary>
    public const double Tolerance = 1e-5;

    /// <summary>Residuals are cut here, so that their squares stay within float32.</summary>
    private const double LargestValue = 1e12;

    /// <summary>Keeps their list within a kilobyte of the stack.</summary>
    private const int MostListedGaps = 256;

    private readonly SiteMap _map;
    private readonly SampleWeights _weights;
    private readonly int[] _order;
    private readonly int[] _blockEnds;
    private readonly double[] _plainRoots;
    private readonly double _scale;

    public RelabelRows(SiteMap map, SampleWeights weights)
    {
        int[][] blocks = map.Sites.Model.Members();
        _weights = weights;
        _map = map;
        _order = [.. blocks.SelectMany(block => block)];
        _plainRoots = Array.ConvertAll(_order, sample => Math.Sqrt(weights.Values[sample]));
        int end = 0;
        _blockEnds = Array.ConvertAll(blocks, block => end += block.Length);
        Unit = map.Threshold(0);
        _scale = weights.EffectDeviation / Unit;
    }

    /// <summary>The effect that the kernel sees as 1.</summary>
    public double Unit { get; }

    /// <summary>Gives each site its expected variance; null if runs are not scored.</summary>
    public VariancePrior? Prior { get; init; }

    /// <summary>Is taken off every threshold.</summary>
    public double Allowance { get; init; }

    /// <summary>Whether each labelling is fitted beside the covariates, or alone to what they leave.</summary>
    public bool RefitsCovariates { get; init; }

    /// <summary>One thread's buffers for <see cref="Write"/>.</summary>
    public SiteFit NewFit() => new(_map.Sites, _weights.Values);

    public RelabelProblem Problem(IEnumerable<Labelling> labellings)
    {
        double[] Sorted(double[] bySample) => Array.ConvertAll(_order, sample => bySample[sample]);
        Labelling[] sorted =
        [
            .. labellings.Select(labelling => new Labelling(
                Sorted(labelling.Direction),
                Sorted(labelling.Sandwich),
                Sorted(labelling.Pooled)
            )
            {
                Multipliers = labelling.Multipliers is { } multipliers ? Sorted(multipliers) : null,
            }),
        ];
        LinearModel model = _map.Sites.Model;
        var complete = new Projection(model, _weights.Values);
        return new RelabelProblem(sorted, Sorted(_weights.Values), _blockEnds, _map.HalfWidth)
        {
            IsCentred = model.IsCentred,
            Columns =
            [
                .. Enumerable
                    .Range(0, ColumnsOf(complete))
                    .Select(k => Sorted([.. complete.Nuisance(k)])),
            ],
            WeighsSites = _map.Detector.Trims,
            MostColumns = _map.Census.AllPlain
                ? null
                : (RefitsCovariates ? model.Nuisance.Length : 0),
        };
    }

    [MethodImpl(AggressiveOptimization)]
    public void Write(SiteFit fit, int site, RelabelTrack track, int row)
    {
        double threshold = Math.Max(
            ((_map.Threshold(site) - Allowance) / Unit) - Tolerance,
            Tolerance
        );
        if (double.IsNaN(_map.Effects[site]))
        {
            track.SetRow(row, RelabelLayout.Row.Empty, joined: false, threshold, prior: 0);
            return;
        }

        fit.Load(site);
        Projection projection = fit.Projection;
        double prior = Math.Min((Prior?.Of(fit) ?? 0) / (Unit * Unit), LargestValue * LargestValue);
        int columns = ColumnsOf(projection);
        Span<float> space = track.SetRow(
            row,
            fit.IsPlain ? RelabelLayout.Row.Plain : columns,
            _map.Joined[site],
            threshold,
            prior
        );

        projection.Residualise(fit.Values, keepEffect: true);
        WriteSorted(fit.Values, _scale, space);
        if (fit.IsPlain)
            return;

        int samples = _order.Length;
        ReadOnlySpan<double> blockWeights = projection.BlockWeights;
        WriteSorted(projection.Roots, 1, space[samples..]);
        if (track.MostGaps > 0 && _map.Sites.Units is null)
            MarkGaps(projection.Roots, track, row);
        for (int b = 0; b < _blockEnds.Length; b++)
            space[(2 * samples) + b] =
                b < blockWeights.Length && blockWeights[b] > 0 ? (float)(1 / blockWeights[b]) : 0;
        for (int k = 0; k < columns; k++)
            WriteSorted(
                projection.Nuisance(k),
                1,
                space[(((2 + k) * samples) + _blockEnds.Length)..]
            );
    }

    /// <summary>Names the samples that a row lacks, if they are few and the others have their plain weights.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void MarkGaps(ReadOnlySpan<double> roots, RelabelTrack track, int row)
    {
        Span<int> gaps = stackalloc int[Math.Min(track.MostGaps, MostListedGaps)];
        int count = 0;
        for (int place = 0; place < _order.Length; place++)
        {
            double root = roots[_order[place]];
            if (root == _plainRoots[place])
                continue;
            if (root > 0 || count == gaps.Length)
                return;
            gaps[count++] = place;
        }

        track.SetGaps(row, gaps[..count]);
    }

    private int ColumnsOf(Projection projection) => RefitsCovariates ? projection.NuisanceRank : 0;

    [MethodImpl(AggressiveOptimization)]
    private void WriteSorted(ReadOnlySpan<double> values, double scale, Span<float> target)
    {
        int[] order = _order;
        target = target[..order.Length];
        for (int place = 0; place < order.Length; place++)
            target[place] = (float)
                double.ClampNative(values[order[place]] * scale, -LargestValue, LargestValue);
    }
}
