namespace GpuSelective.Stats.Changepoints;

/// <summary>The plan's model of the noise.</summary>
internal interface ISeriesNoise
{
    NoiseModel Name { get; }

    string Sentence { get; }

    /// <summary>Chooses the points to use, and gives them their weights, waves and sigma.</summary>
    PreparedSample Prepare(UsableValues values, Execution execution);

    /// <summary>Doubts that can only be judged once the number of changepoints is known.</summary>
    IEnumerable<string> Review(PreparedSample sample, int changepoints);
}

/// <summary>One sample, ready to be segmented.</summary>
internal sealed class PreparedSample
{
    /// <summary>
    /// Noise smaller than this share of the values' range is lost to rounding in prefix sums.
    /// </summary>
    private const double FinestNoise = 1e-9;

    /// <param name="values">The sample as given.</param>
    /// <param name="series">The points to use.</param>
    /// <param name="outlying">How many of the others were left out as outliers.</param>
    public PreparedSample(UsableValues values, Series series, int outlying)
    {
        Series = series;
        Counts = new()
        {
            ["values_missing"] = series.All.Length - values.Present.Length,
            ["values_dead"] = values.Present.Length - series.Count - outlying,
            ["values_outlying"] = outlying,
            ["values_used"] = series.Count,
        };
        if (!CanBeSplit)
            Warnings.Add("no chromosome has two usable points, so there is nothing to segment");
    }

    public Series Series { get; }

    /// <summary>The deviation of a point of unit weight. Without one, nothing is tested.</summary>
    public double? Sigma { get; private set; }

    /// <summary>
    /// The deviation that neighbours' differences imply, where a model measures it.
    /// </summary>
    public double NeighbourDeviation { get; init; }

    /// <summary>The degrees of freedom of sigma.</summary>
    public double Degrees { get; private set; } = double.PositiveInfinity;

    /// <summary>How many outliers were moved towards their neighbours.</summary>
    public int Clipped { get; init; }

    /// <summary>The points' own values, where the series has them clipped or weighted.</summary>
    public double[]? Plain { get; init; }

    /// <summary>The chromosomes without coverage, as indices of their names.</summary>
    public List<int> Absent { get; init; } = [];

    public Dictionary<string, long> Counts { get; }

    public List<string> Warnings { get; } = [];

    public bool CanBeSplit => Series.Count >= Series.Cuts.Length;

    public static bool IsResolvable(double sigma, Series series) =>
        sigma > 0 && sigma >= FinestNoise * (series.Values.Max() - series.Values.Min());

    public void SetKnownSigma(double sigma)
    {
        InvalidInputException.Require(
            IsResolvable(sigma, Series),
            "sigma is under a billionth of the values' range"
        );
        Sigma = sigma;
    }

    public void SetEstimatedSigma(double sigma)
    {
        // An estimate from fewer points is often off by more than a tenth.
        const int EnoughPoints = 50;

        // Neighbouring differences are correlated, and trimming them loses a little more.
        const double DegreesPerPoint = 0.6;
        if (!IsResolvable(sigma, Series))
        {
            Warnings.Add(
                "the noise level cannot be estimated, as the points are too few or nearly all "
                    + "equal, so nothing was tested. Give sigma"
            );
            return;
        }

        Sigma = sigma;
        Degrees = DegreesPerPoint * Series.Count;
        if (Series.Count < EnoughPoints)
        {
            Warnings.Add(
                $"sigma was estimated from only {Series.Count} points but is treated as known, "
                    + "so p-values are too small"
            );
        }
    }
}
