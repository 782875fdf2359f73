using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Clusters;

/// <summary>
/// Any design as plain least squares on independent units of like variance. A unit is a weighted
/// subject, a pair's difference, or a donor's part of the effect. The effect is a multiple of the units'
/// component along <see cref="Direction"/>, which is orthogonal to the <see cref="Nuisance"/> columns.
/// </summary>
internal sealed class SubjectModel
{
    private readonly Projection _projection;

    /// <summary>What each unit is multiplied by, beside a subject's value, a mean or a difference of means.</summary>
    private readonly double[] _sizes;

    public SubjectModel(VoxelSample sample, LinearModel design, bool pooled)
    {
        ModelledSites sites = Collapse(sample, design, pooled);
        Units = sites.Model;
        SampleWeights byCell = SampleWeights.ByCell(sites);
        SampleWeights weights = pooled ? SampleWeights.Equal(Units) : byCell;
        _projection = new Projection(Units, weights.Values);
        InvalidInputException.Require(
            _projection.ResidualDf > 0,
            $"only {_projection.Present} subjects or pairs bear on the effect, which leaves nothing to estimate its noise from"
        );
        Relabellings = new Relabellings(Units, weights, pooled);
        Sentence = design.Donors is null ? null : Modelling.Sentence(sites, hidden: null);
        IsWeighted = Array.Exists(weights.Values, weight => weight is not (0 or 1));

        double[] roots = [.. _projection.Roots];
        Parts = sites.Units is { } donors
            ? PartsOf(donors)
            : [.. roots.Select((root, subject) => new[] { (subject, root) })];
        _sizes = Array.ConvertAll(Parts, parts =>
            Math.Max(
                parts.Sum(part => Math.Max(part.Weight, 0)),
                parts.Sum(part => Math.Max(-part.Weight, 0))
            )
        );
        EffectScale = Length(_projection.Weights);
        Direction = Array.ConvertAll(_projection.Weights, weight => weight / EffectScale);
        double[] variances = Array.ConvertAll(byCell.Measured, weight =>
            weight > 0 ? 1 / weight : 0
        );
        VarianceOverPooled =
            Direction.Zip(variances, (u, variance) => u * u * variance).Sum()
            / variances.Where(variance => variance > 0).Average();
        double[][] mean = Units.IsCentred
            ? [Array.ConvertAll(roots, root => root / Length(roots))]
            : [];
        Nuisance =
        [
            .. mean,
            .. Enumerable
                .Range(0, _projection.NuisanceRank)
                .Select(k => _projection.Nuisance(k).ToArray()),
        ];
    }

    public LinearModel Units { get; }

    /// <summary>Each unit as a weighted sum of subjects' values.</summary>
    public (int Subject, double Weight)[][] Parts { get; }

    /// <summary>Orthonormal, with any mean among them.</summary>
    public double[][] Nuisance { get; }

    /// <summary>Of length 1, and zero at a unit that does not bear on the effect.</summary>
    public double[] Direction { get; }

    /// <summary>The effect over the component along <see cref="Direction"/>.</summary>
    public double EffectScale { get; }

    public int Df => _projection.ResidualDf;

    public Relabellings Relabellings { get; }

    /// <summary>Whether the groups were weighted by their variances.</summary>
    public bool IsWeighted { get; }

    /// <summary>For a pooled fit, the effect's variance by the groups' own variances, over its variance by the pooled one.</summary>
    public double VarianceOverPooled { get; }

    public bool HasLoneUnit => _projection.HasLoneSample;

    /// <summary>How donors were combined, if there are any.</summary>
    public string? Sentence { get; }

    /// <summary>The units that are fitted, by cell and in the order in which random numbers are dealt.</summary>
    public int[][] Cells() =>
        [
            .. Units
                .Order.Where(unit => _sizes[unit] > 0)
                .GroupBy(unit => Units.Cells[unit])
                .Select(cell => cell.ToArray()),
        ];

    /// <summary>The fit to one value a subject. The error is the larger of the pooled and the sandwich one.</summary>
    /// <returns>The effect, its standard error, and the residuals' deviation on the values' own scale.</returns>
    public (double Effect, double Error, double Deviation) Fit(double[] values)
    {
        double[] y = Array.ConvertAll(Parts, parts =>
            parts.Sum(part => part.Weight * values[part.Subject])
        );
        double effect = EffectScale * Vectors.Dot(Direction, y);
        foreach (double[] column in (double[][])[.. Nuisance, Direction])
            Vectors.AddScaled(y, -Vectors.Dot(column, y), column);

        var loadings = new double[y.Length];
        _projection.AddSandwichLoadings(y, 1, loadings);
        double pooled = EffectScale * Length(y) / Math.Sqrt(Df);
        double[] unscaled =
        [
            .. y.Select((residual, unit) => _sizes[unit] > 0 ? residual / _sizes[unit] : 0),
        ];
        return (effect, Math.Max(pooled, Length(loadings)), Length(unscaled) / Math.Sqrt(Df));
    }

    private static double Length(double[] vector) => Math.Sqrt(Vectors.Dot(vector, vector));

    /// <summary>
    /// Leaves a model with at most one mean. Many small sets, such as each subject's two scans, become one
    /// unit each. A few large ones, such as scanners, become covariates.
    /// </summary>
    private static ModelledSites Collapse(VoxelSample sample, LinearModel design, bool pooled)
    {
        if (design.Pairing is null)
            return new Modelling(pooled, Factors: 0).Apply(sample, design).Sites;

        LinearModel model = SampleOrder.Apply(new ModelledSites(sample, design));
        int[][] sets = model.Members();
        LinearModel unpaired = model with { Blocks = new int[model.Samples], Pairing = null };
        if (sets.Length < sets.Max(set => set.Length))
        {
            var indicators = Enumerable
                .Range(1, sets.Length - 1)
                .Select(set =>
                    (model.Pairing!, Array.ConvertAll(model.Blocks, own => own == set ? 1.0 : 0))
                );
            return new ModelledSites(
                sample,
                unpaired with
                {
                    Nuisance = [.. model.Nuisance, .. indicators],
                }
            );
        }

        var sums = new Projection(model);
        double[] WithinSets(double[] column)
        {
            double[] centred = [.. column];
            sums.Centre(centred);
            return centred;
        }

        double[] ones = Array.ConvertAll(model.Interest, _ => 1.0);
        var units = new DonorUnits(
            unpaired with
            {
                Interest = WithinSets(model.Interest),
                Nuisance =
                [
                    .. model.Nuisance.Select(column => (column.Name, WithinSets(column.Values))),
                ],
                IsCentred = false,
                Donors = model.Blocks,
            },
            new WorkingCovariance(ones, ones, Correlation: 0)
        );
        return new ModelledSites(sample, units.Model) { Units = units };
    }

    private static (int Subject, double Weight)[][] PartsOf(DonorUnits donors)
    {
        int units = donors.Model.Samples;
        double[] ones = [.. Enumerable.Repeat(1.0, donors.Samples)];
        var a = new double[ones.Length];
        donors.Collapse(ones, ones, a, new double[units], new double[units], refitted: null);
        ILookup<int, int> members = donors.OfSamples.Order.ToLookup(donors.UnitOf);
        return
        [
            .. donors.Model.Interest.Select(
                (size, unit) =>
                    members[unit].Select(subject => (subject, a[subject] / size)).ToArray()
            ),
        ];
    }
}
