using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Linear;

/// <summary>
/// Collapses each donor's samples into one value, so that what is fitted, relabelled and counted as
/// independent is the donor. With V the working covariance, let m be what generalised least squares
/// leaves of the column of interest after the others. The effect is then a multiple of a'y, with
/// a = V⁻¹m, and donor g's value is its part of that sum over its deviation, a_g'y_g / s_g, where
/// s_g² = a_g'm_g. A pair becomes a difference, and repeats become a mean.
/// </summary>
internal sealed class DonorUnits
{
    /// <summary>A sum below this share of its terms' sizes is their rounding.</summary>
    private const double Rounding = 1e-9;

    private readonly WorkingCovariance _covariance;
    private readonly double[] _regressor;
    private readonly double[][] _columns;
    private readonly int[][] _members;

    /// <summary>Each donor's s at a complete site, with its sign.</summary>
    private readonly double[] _sizes;

    /// <param name="samples">A model with donors, and without pairs.</param>
    /// <param name="covariance">Of its samples.</param>
    public DonorUnits(LinearModel samples, WorkingCovariance covariance)
    {
        OfSamples = samples;
        _covariance = covariance;
        double[] ones = Array.ConvertAll(samples.Interest, _ => 1.0);
        (string Name, double[] Values)[] nuisance = samples.IsCentred
            ? [("the mean", ones), .. samples.Nuisance]
            : samples.Nuisance;
        _columns = Array.ConvertAll(nuisance, column => column.Values);

        int[][] donors =
        [
            .. samples.Order.GroupBy(i => samples.Donors![i]).Select(donor => donor.ToArray()),
        ];
        double[] Precise(double[] vector)
        {
            var product = new double[vector.Length];
            foreach (int[] donor in donors)
                covariance.Solve(donor, ones, vector, product);
            return product;
        }

        _regressor = Residual(samples.Interest, _columns, Precise);
        double[] a = Precise(_regressor);
        double total = Vectors.Dot(a, _regressor);
        _members =
        [
            .. donors.Where(donor => Sum(donor, a, _regressor) > Rounding * Rounding * total),
        ];

        // Signed so that the weights sum to zero or more, which leaves donors of one kind alike.
        double Sign(int[] donor) =>
            Math.Sign(
                Sum(donor, a, ones) is var sum and not 0
                    ? sum
                    : donor.Select(i => a[i]).First(x => x != 0)
            );
        _sizes = Array.ConvertAll(_members, donor =>
            Sign(donor) * Math.Sqrt(Sum(donor, a, _regressor))
        );
        Model = new LinearModel(_sizes)
        {
            InterestName = samples.InterestName,
            IsCentred = false,
            Nuisance = [.. nuisance.Select(column => (column.Name, new double[_members.Length]))],
            Cells = LinearModel.Number(
                _members.Select(donor =>
                    string.Join(' ', donor.Select(i => samples.Cells[i]).Distinct().Order())
                )
            ),
            Symmetric = Array.ConvertAll(_members, donor =>
                !samples.IsCentred || Sum(donor, a, ones) == 0
            ),
        };
        Collapse(
            ones,
            ones,
            new double[Samples],
            new double[_members.Length],
            new double[_members.Length],
            Model
        );
    }

    /// <summary>Over the donors that bear on the effect.</summary>
    public LinearModel Model { get; }

    /// <summary>Before they are collapsed.</summary>
    public LinearModel OfSamples { get; }

    public int Samples => _regressor.Length;

    public double Correlation => _covariance.Correlation;

    /// <summary>The value that a sample enters, or -1.</summary>
    public int UnitOf(int sample) => Array.FindIndex(_members, donor => donor.Contains(sample));

    /// <summary>
    /// At a site with other weights, or without some samples, a changes and so does s. Each value is
    /// scaled so that the column of interest stays as it is, and its weight takes up the change. A donor
    /// of one sample thus keeps that sample's value and weight.
    /// </summary>
    /// <param name="values">Each sample's.</param>
    /// <param name="weights">Each sample's, and zero where it is missing.</param>
    /// <param name="a">Gets each sample's a.</param>
    /// <param name="unitValues">Gets each donor's, or NaN.</param>
    /// <param name="unitWeights">Gets each donor's.</param>
    /// <param name="refitted">If given, its nuisance columns are collapsed anew.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Collapse(
        double[] values,
        double[] weights,
        double[] a,
        double[] unitValues,
        double[] unitWeights,
        LinearModel? refitted
    )
    {
        for (int unit = 0; unit < _members.Length; unit++)
        {
            int[] donor = _members[unit];
            _covariance.Solve(donor, weights, _regressor, a);
            double square = Sum(donor, a, _regressor);
            double share = square / (_sizes[unit] * _sizes[unit]);
            bool present = share > Rounding;
            double scale = present ? _sizes[unit] / square : 0;
            unitWeights[unit] = present ? share : 0;
            unitValues[unit] = present ? scale * Sum(donor, a, values) : double.NaN;
            for (int k = 0; refitted is not null && k < _columns.Length; k++)
                refitted.Nuisance[k].Values[unit] = scale * Sum(donor, a, _columns[k]);
        }
    }

    /// <summary>Σ a x over a donor's samples, and exactly zero where the terms cancel.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double Sum(int[] donor, double[] a, double[] x)
    {
        double sum = 0;
        double size = 0;
        foreach (int i in donor)
        {
            double term = a[i] == 0 ? 0 : a[i] * x[i];
            sum += term;
            size += Math.Abs(term);
        }

        return Math.Abs(sum) > Rounding * size ? sum : 0;
    }

    /// <summary>By Gram-Schmidt in the inner product x'V⁻¹y. The columns are independent.</summary>
    private static double[] Residual(
        double[] interest,
        double[][] columns,
        Func<double[], double[]> precise
    )
    {
        double[][] vectors = [.. columns.Append(interest).Select(column => (double[])[.. column])];
        for (int k = 0; k < columns.Length; k++)
        {
            double[] dual = precise(vectors[k]);
            double square = Vectors.Dot(dual, vectors[k]);
            foreach (double[] later in vectors[(k + 1)..])
                Vectors.AddScaled(later, -Vectors.Dot(dual, later) / square, vectors[k]);
        }

        double largest = vectors[^1].Max(Math.Abs);
        return Array.ConvertAll(vectors[^1], x => Math.Abs(x) > Rounding * largest ? x : 0);
    }
}
