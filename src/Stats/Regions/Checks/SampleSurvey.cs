using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Regions;

/// <summary>Compares the samples with each other: their components, and which stand apart or coincide.</summary>
internal static class SampleSurvey
{
    /// <summary>Twice the typical distance is four times the variance.</summary>
    public const double MostDistance = 2;

    private const int Components = 5;

    /// <summary>Distances settle long before components do.</summary>
    private const int DistanceSites = 1000;

    /// <summary>With fewer sites, samples stand apart or coincide by chance.</summary>
    private const int LeastSites = 100;

    /// <summary>Two samples are duplicates if each is this many times nearer the other than any third.</summary>
    private const double Nearer = 2;

    /// <summary>Each sample is compared with this many on either side of it along the first component.</summary>
    private const int Neighbours = 64;

    /// <returns>Each sample's check, and each component's share of the variance.</returns>
    public static (SampleCheck[] Samples, double[] Shares) Of(RegionData data)
    {
        LinearModel model = data.BySample.Model;
        List<(double[] Values, double[] Weights)> sites = Read(data.BySample);
        double[][] rows = [.. sites.Select(site => Centred(site.Values))];
        double total = rows.Sum(row => Vectors.Dot(row, row));
        Component[] components = PrincipalComponents.Of(rows, model.Order, Components);

        var few = sites
            .Where((_, site) => site % (1 + (sites.Count / DistanceSites)) == 0)
            .ToList();
        bool compares = few.Count >= LeastSites && components.Length > 0;
        double?[] distances = compares ? Distances(few, model) : new double?[model.Samples];
        int?[] duplicates = compares
            ? Duplicates([.. few.Select(site => Centred(site.Values))], components[0].Scores, model)
            : new int?[model.Samples];
        (double[] sums, int[] counts) = Totals(sites, model.Samples);
        SampleCheck Check(int sample) =>
            new()
            {
                Missing = 1 - ((double)counts[sample] / sites.Count),
                Mean = sums[sample] / counts[sample],
                Distance = distances[sample],
                DuplicateOf = duplicates[sample],
                Components = Array.ConvertAll(components, pc =>
                    pc.Scores[sample] * Math.Sqrt(pc.Squares / rows.Length)
                ),
                HiddenFactors = HiddenOf(data, sample),
            };

        return (
            [.. Enumerable.Range(0, model.Samples).Select(Check)],
            Array.ConvertAll(components, pc => pc.Squares / total)
        );
    }

    private static double[] HiddenOf(RegionData data, int sample)
    {
        int unit = data.Sites.Units?.UnitOf(sample) ?? sample;
        return Array.ConvertAll(data.Hidden?.Columns ?? [], column =>
            unit < 0 ? double.NaN : column[unit]
        );
    }

    /// <summary>The sampled sites that have any value.</summary>
    private static List<(double[] Values, double[] Weights)> Read(ModelledSites sites)
    {
        List<(double[], double[])> read = [];
        foreach (int site in sites.Sample(PrincipalComponents.RowsFor(sites.Samples)))
        {
            var values = new double[sites.Samples];
            var weights = new double[sites.Samples];
            if (sites.Source.Read(site, values, weights))
                weights = [];
            if (values.AsSpan().ContainsAnyExcept(double.NaN))
                read.Add((values, weights));
        }

        return read;
    }

    /// <summary>Of each sample's values that are present.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static (double[] Sums, int[] Counts) Totals(
        List<(double[] Values, double[] Weights)> sites,
        int samples
    )
    {
        var sums = new double[samples];
        var counts = new int[samples];
        foreach ((double[] values, _) in sites)
        {
            for (int i = 0; i < samples; i++)
            {
                sums[i] += double.IsNaN(values[i]) ? 0 : values[i];
                counts[i] += double.IsNaN(values[i]) ? 0 : 1;
            }
        }

        return (sums, counts);
    }

    /// <summary>A missing value takes the site's mean.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double[] Centred(double[] values)
    {
        double mean =
            SiteValues.Sums(values).Sum / (values.Length - values.AsSpan().Count(double.NaN));
        var centred = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
            centred[i] = double.IsNaN(values[i]) ? 0 : values[i] - mean;
        return centred;
    }

    /// <summary>
    /// The root mean square about the cell's medians, which one odd sample of three does not move. Read
    /// counts are weighted, so that a shallow sample is not odd for that alone.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static double?[] Distances(
        List<(double[] Values, double[] Weights)> sites,
        LinearModel model
    )
    {
        const int LeastSamples = 3;
        var distances = new double?[model.Samples];
        foreach (
            int[] cell in model
                .Order.GroupBy(i => model.Cells[i])
                .Select(cell => cell.ToArray())
                .Where(cell => cell.Length >= LeastSamples)
        )
        {
            var squares = new double[cell.Length];
            var counts = new int[cell.Length];
            var present = new double[cell.Length];
            foreach ((double[] values, double[] weights) in sites)
            {
                int count = 0;
                foreach (int sample in cell)
                {
                    present[count] = values[sample];
                    count += double.IsNaN(values[sample]) ? 0 : 1;
                }

                if (count < LeastSamples)
                    continue;
                double median = Vectors.Quantile(Sorting.Sorted(present.AsSpan(0, count)), 0.5);
                for (int k = 0; k < cell.Length; k++)
                {
                    double gap = values[cell[k]] - median;
                    squares[k] += double.IsNaN(gap)
                        ? 0
                        : gap * gap * (weights.Length > 0 ? weights[cell[k]] : 1);
                    counts[k] += double.IsNaN(gap) ? 0 : 1;
                }
            }

            double[] roots = [.. squares.Zip(counts, (sum, count) => Math.Sqrt(sum / count))];
            double typical = Vectors.Median(roots.Where(double.IsFinite).DefaultIfEmpty());
            foreach ((int sample, double root) in cell.Zip(roots))
                distances[sample] = double.IsFinite(root / typical) ? root / typical : null;
        }

        return distances;
    }

    /// <summary>
    /// Exact copies always count. Near ones do not if they are of one donor or pair, or the only two of
    /// their group, since those are rightly nearer to each other than to the rest.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static int?[] Duplicates(double[][] rows, double[] along, LinearModel model)
    {
        int[] order = [.. model.Order.OrderBy(sample => along[sample])];
        double[][] columns =
        [
            .. Enumerable
                .Range(0, model.Samples)
                .Select(sample => Array.ConvertAll(rows, row => row[sample])),
        ];
        double[] lengths = Array.ConvertAll(columns, column => Vectors.LongDot(column, column));
        var nearest = new (int Sample, double First, double Second)[model.Samples];
        Array.Fill(nearest, (-1, double.PositiveInfinity, double.PositiveInfinity));
        void Meet(int sample, int other, double square) =>
            nearest[sample] =
                square < nearest[sample].First
                    ? (other, square, nearest[sample].First)
                    : nearest[sample] with
                    {
                        Second = Math.Min(square, nearest[sample].Second),
                    };
        for (int place = 0; place < order.Length; place++)
        {
            int i = order[place];
            foreach (int j in order.AsSpan(Math.Max(0, place - Neighbours)..place))
            {
                double square =
                    lengths[i] + lengths[j] - (2 * Vectors.LongDot(columns[i], columns[j]));
                Meet(i, j, square);
                Meet(j, i, square);
            }
        }

        bool AreKin(int i, int j) =>
            (model.Donors is { } donors && donors[i] == donors[j])
            || (model.Pairing is not null && model.Blocks[i] == model.Blocks[j])
            || (model.Cells[i] == model.Cells[j] && model.Cells.Count(model.Cells[i]) == 2);
        int? Duplicate(int i)
        {
            (int j, double square, double next) = nearest[i];
            bool near =
                j >= 0
                && Nearer * Nearer * square < Math.Min(next, nearest[j].Second)
                && !AreKin(i, j);
            return near || (square <= 0 && lengths[i] > 0) ? j : null;
        }

        return [.. Enumerable.Range(0, model.Samples).Select(Duplicate)];
    }
}
