using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// The linear model fitted at every site. Each list has one entry for each column of the matrix.
/// </summary>
public sealed class Design
{
    private readonly Kind _kind;

    private Design(LinearModel model, Kind kind)
    {
        Model = model;
        _kind = kind;
    }

    private enum Kind
    {
        TwoGroups,
        Slope,
        Contrast,
        OneSample,
    }

    /// <summary>
    /// Each sample's weight in the least-squares effect of a complete site, were the samples
    /// independent.
    /// </summary>
    public IReadOnlyList<double> EffectWeights => new Projection(Model).Weights;

    /// <summary>Whether the effect is for each unit of a covariate, and not a difference of means.</summary>
    public bool IsSlope => _kind == Kind.Slope;

    internal LinearModel Model { get; }

    internal bool IsTwoGroups => _kind == Kind.TwoGroups;

    internal int Samples => Model.Samples;

    /// <summary>The effect is the mean of the cases minus that of the controls.</summary>
    public static Design TwoGroups(IReadOnlyList<bool> isCase) =>
        new(
            new LinearModel([.. isCase.Select(c => c ? 1.0 : 0)])
            {
                InterestName = "the group",
                Cells = [.. isCase.Select(c => c ? 1 : 0)],
            },
            Kind.TwoGroups
        );

    /// <summary>
    /// The effect is the mean of all samples, tested against zero. Covariates are centred, so that it
    /// stays the mean of these samples.
    /// </summary>
    public static Design OneSample(int samples)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, Math.Max(0, samples))];
        return new(
            new LinearModel(ones)
            {
                InterestName = "the mean",
                IsCentred = false,
                Symmetric = Array.ConvertAll(ones, _ => true),
            },
            Kind.OneSample
        );
    }

    /// <summary>The effect is the slope on a numeric covariate.</summary>
    public static Design Numeric(IReadOnlyList<double> values)
    {
        const string Name = "the covariate of interest";
        return new(new LinearModel(Finite(Name, values)) { InterestName = Name }, Kind.Slope);
    }

    /// <summary>
    /// The effect is a weighted sum of groups' means, such as an interaction. With one group and a
    /// weight of 1 it is the mean of one sample, tested against zero.
    /// </summary>
    /// <param name="groups">Each sample's.</param>
    /// <param name="weights">By group. One that is not named has none.</param>
    public static Design Contrast(
        IReadOnlyList<string> groups,
        IReadOnlyDictionary<string, double> weights
    )
    {
        Design design = Contrast([.. Indicators(groups)], weights);
        return new(design.Model with { Cells = LinearModel.Number(groups) }, Kind.Contrast);
    }

    /// <summary>
    /// The effect is a weighted sum of a design matrix's coefficients. No intercept is added. Where
    /// the weighted columns hold only -1, 0 and 1, their combinations may each have their own variance.
    /// </summary>
    /// <param name="columns">The matrix.</param>
    /// <param name="weights">By column. One that is not named has none.</param>
    public static Design Contrast(
        IReadOnlyList<(string Name, IReadOnlyList<double> Values)> columns,
        IReadOnlyDictionary<string, double> weights
    )
    {
        (string Name, double[] Values)[] matrix =
        [
            .. columns.Select(column => (column.Name, Finite($"'{column.Name}'", column.Values))),
        ];
        string[] names = Array.ConvertAll(matrix, column => column.Name);
        InvalidInputException.Require(
            names.Distinct().Count() == names.Length,
            "two columns of the design have one name"
        );
        if (weights.Keys.Except(names).FirstOrDefault() is { } unknown)
            throw new InvalidInputException(
                $"the contrast names '{unknown}', which the design does not have"
            );
        double[] contrast = Finite(
            "the contrast",
            [.. names.Select(name => weights.GetValueOrDefault(name))]
        );
        InvalidInputException.Require(
            contrast.Any(weight => weight != 0),
            "the contrast is zero, so it compares nothing"
        );
        InvalidInputException.Require(
            matrix.All(column =>
                column.Values.Length == matrix[0].Values.Length && column.Values.Length > 0
            ),
            "the design's columns are empty, or differ in length"
        );

        LinearModel model = LinearModel.OfContrast(matrix, contrast);
        double[][] weighted =
        [
            .. matrix.Where((_, j) => contrast[j] != 0).Select(column => column.Values),
        ];
        if (!weighted.All(column => column.All(x => x is -1 or 0 or 1)))
            return new(model, Kind.Slope);
        int[] cells = LinearModel.Number(
            model.Order.Select(i => string.Join(' ', weighted.Select(column => (int)column[i])))
        );
        return new(model with { Cells = cells }, Kind.Contrast);
    }

    /// <summary>Adds a numeric nuisance covariate.</summary>
    public Design AdjustedFor(string name, IReadOnlyList<double> values)
    {
        RequireLength(name, values.Count);
        double[] column = Finite($"'{name}'", values);
        if (
            _kind == Kind.OneSample
            && column.Distinct().Count() > 1
            && column.Average() is var mean
        )
            column = Array.ConvertAll(column, value => value - mean);
        return new(Model with { Nuisance = [.. Model.Nuisance, (name, column)] }, _kind);
    }

    /// <summary>Adds a categorical nuisance covariate.</summary>
    public Design AdjustedFor(string name, IReadOnlyList<string> levels)
    {
        RequireLength(name, levels.Count);
        var indicators = Indicators(levels).ToArray();
        return indicators
            .Skip(indicators.Length > 1 ? 1 : 0)
            .Aggregate(this, (design, level) => design.AdjustedFor(name, level.Values));
    }

    /// <summary>
    /// Compares samples only within the sets that share a label, such as a patient. Sets may have
    /// any size.
    /// </summary>
    public Design PairedBy(string name, IReadOnlyList<string> labels)
    {
        RequireLength(name, labels.Count);
        InvalidInputException.Require(
            Model.IsCentred,
            $"the contrast is of a mean and not of a difference, so it cannot be taken within '{name}'"
        );
        LinearModel paired = Model with { Blocks = LinearModel.Number(labels), Pairing = name };

        // The pairs take up any difference between groups that no pair spans, as of two genotypes.
        while (
            _kind == Kind.Contrast
            && Projection.FirstRedundant(paired) is var k and >= 0
            && k < paired.ContrastColumns
        )
            paired = paired with
            {
                Nuisance = [.. paired.Nuisance.Where((_, j) => j != k)],
                ContrastColumns = paired.ContrastColumns - 1,
            };
        return new(paired, _kind);
    }

    /// <summary>
    /// Samples that share a label, such as a person, are correlated. Unlike pairs, they need not span
    /// the groups, and a donor with one sample counts too.
    /// </summary>
    public Design WithDonors(string name, IReadOnlyList<string> labels)
    {
        RequireLength(name, labels.Count);
        return new(Model with { Donors = LinearModel.Number(labels) }, _kind);
    }

    /// <summary>Refuses a design that cannot be fitted even with no value missing.</summary>
    /// <exception cref="InvalidInputException">It names the column at fault.</exception>
    public void Check()
    {
        InvalidInputException.Require(Samples > 0, "the design has no samples");
        InvalidInputException.Require(
            Model.Donors is null || Model.Pairing is null,
            "a design has pairs or donors, not both. Donors use every sample, and a batch can be a covariate"
        );
        Projection.Check(Model);
    }

    /// <summary>In the order of their names, so that the order of the samples cannot show.</summary>
    private static IEnumerable<(string Name, IReadOnlyList<double> Values)> Indicators(
        IReadOnlyList<string> levels
    ) =>
        levels
            .Distinct()
            .Order(StringComparer.Ordinal)
            .Select(level =>
                (level, (IReadOnlyList<double>)[.. levels.Select(own => own == level ? 1.0 : 0)])
            );

    private static double[] Finite(string name, IReadOnlyList<double> values)
    {
        InvalidInputException.Require(
            values.All(double.IsFinite),
            $"{name} has a missing or infinite value"
        );
        return [.. values];
    }

    private void RequireLength(string name, int count) =>
        InvalidInputException.Require(
            count == Samples,
            $"'{name}' has {count} values for {Samples} samples"
        );
}
