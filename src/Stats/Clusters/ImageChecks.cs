using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Clusters;

/// <summary>What a sample of the voxels shows to be wrong with some images. The limits are round figures.</summary>
internal sealed class ImageChecks
{
    /// <summary>Two scans, even of one person, never agree so well.</summary>
    private const double CopyCorrelation = 0.999;

    /// <summary>With fewer voxels, two images can agree by chance.</summary>
    private const int LeastVoxels = 50;

    private const double MostSpreadRatio = 4;
    private const double MostZeros = 0.05;

    /// <summary>A mean with this skewness gives about a fifth more false voxels at p = 0.001.</summary>
    private const double MostMeanSkewness = 0.03;

    /// <summary>One subject who differs everywhere can skew all voxels by chance, so the subjects must agree by this many errors.</summary>
    private const double LeastAgreement = 2.5;

    private const int MostNamed = 5;

    private readonly VoxelSample _sample;
    private readonly SubjectImages _images;

    /// <summary>Each image less the mean image.</summary>
    private readonly double[][] _deviations;

    private readonly double[] _spreads;

    public ImageChecks(VoxelSample sample, SubjectImages images)
    {
        (_sample, _images) = (sample, images);
        var mean = new double[sample.Count];
        foreach (double[] image in sample.Images)
            Vectors.AddScaled(mean, 1.0 / images.Subjects, image);
        _deviations = Array.ConvertAll(sample.Images, image =>
        {
            double[] deviation = [.. image];
            Vectors.AddScaled(deviation, -1, mean);
            return deviation;
        });
        _spreads = Array.ConvertAll(_deviations, deviation =>
            Math.Sqrt(Vectors.Dot(deviation, deviation))
        );
    }

    /// <param name="model">The design.</param>
    /// <param name="flipsAlone">Whether the rate rests on symmetry alone.</param>
    public IEnumerable<string> Warnings(SubjectModel model, bool flipsAlone)
    {
        if (_sample.Count < LeastVoxels)
            yield break;
        if (Copies() is [_, ..] copies)
            yield return $"some images are copies of others: {Named(copies)}. Each is counted as an independent subject, "
                + "which makes false clusters several times likelier than stated. Remove the copies";

        double usual = Vectors.Median(_spreads);
        if (Where(subject => _spreads[subject] > MostSpreadRatio * usual) is [_, ..] outlying)
            yield return $"some images lie over {MostSpreadRatio} times as far from the mean image as the others: {Named(outlying)}. "
                + "Check their units, registration and motion, as one such image can hide every cluster";
        if (
            Where(subject =>
                _sample.Images[subject].AsSpan().Count(0.0) > MostZeros * _sample.Count
            )
            is [_, ..] patchy
        )
            yield return $"some images are exactly 0 in over {100 * MostZeros}% of the mask: {Named(patchy)}. "
                + "If 0 means that they have no data there, use a mask that all subjects cover";
        if (flipsAlone && Skewness(model) is { } skewness)
            yield return $"the subjects' values are skewed ({skewness:0.0} at a typical voxel), but sign flips take them to be symmetric. "
                + $"False {(skewness > 0 ? "negative" : "positive")} clusters are then likelier than stated. Transform the values, as with a logarithm or Fisher's z";
    }

    private static string Named(string[] names) =>
        string.Join("; ", names.Take(MostNamed))
        + (names.Length > MostNamed ? $"; and {names.Length - MostNamed:N0} more" : "");

    private string[] Where(Func<int, bool> test) =>
        [.. Enumerable.Range(0, _images.Subjects).Where(test).Select(_images.Name)];

    /// <summary>Copies lie equally far from the mean image, so only those that nearly do are compared.</summary>
    private string[] Copies()
    {
        const double SameSpread = 1.001;
        int[] order =
        [
            .. Enumerable.Range(0, _spreads.Length).OrderBy(subject => _spreads[subject]),
        ];
        List<string> pairs = [];
        for (int later = 1; later < order.Length; later++)
        {
            for (
                int earlier = later - 1;
                earlier >= 0 && _spreads[order[later]] <= SameSpread * _spreads[order[earlier]];
                earlier--
            )
            {
                (int a, int b) = (order[earlier], order[later]);
                if (
                    Vectors.Dot(_deviations[a], _deviations[b])
                    >= CopyCorrelation * _spreads[a] * _spreads[b]
                )
                {
                    pairs.Add($"{_images.Name(Math.Min(a, b))} and {_images.Name(Math.Max(a, b))}");
                    break;
                }
            }
        }

        return [.. pairs];
    }

    /// <summary>The mean over voxels of the residuals' adjusted skewness, with each unit turned to count towards the effect. Null unless it matters.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double? Skewness(SubjectModel model)
    {
        int count = _sample.Count;
        double n = model.Parts.Length;
        var along = new double[count];
        double[][] units = Array.ConvertAll(model.Parts, _ => new double[count]);
        for (int unit = 0; unit < units.Length; unit++)
        {
            foreach ((int subject, double weight) in model.Parts[unit])
                Vectors.AddScaled(units[unit], weight, _sample.Images[subject]);
            Vectors.AddScaled(along, model.Direction[unit], units[unit]);
        }

        var scales = new double[count];
        for (int unit = 0; unit < units.Length; unit++)
        {
            Vectors.AddScaled(units[unit], -model.Direction[unit], along);
            Vectors.AddProduct(scales, 1, units[unit], units[unit]);
        }

        for (int v = 0; v < count; v++)
            scales[v] = scales[v] > 0 ? 1 / (scales[v] * Math.Sqrt(scales[v])) : 0;
        var cubes = new double[units.Length];
        for (int unit = 0; unit < units.Length; unit++)
        {
            Vectors.Product(along, Math.Sign(model.Direction[unit]), units[unit], units[unit]);
            Vectors.Product(along, 1, along, units[unit]);
            cubes[unit] = Vectors.Dot(along, scales) / count;
        }

        double sum = cubes.Sum();
        double skewness = n * Math.Sqrt(n - 1) / (n - 2) * sum;
        return
            Math.Abs(sum) > LeastAgreement * Math.Sqrt(Vectors.Dot(cubes, cubes))
            && Math.Abs(skewness) > MostMeanSkewness * Math.Sqrt(n)
            ? skewness
            : null;
    }
}
