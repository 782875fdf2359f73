namespace GpuSelective.Stats.Signs;

/// <summary>
/// Why an item's row is less than it might be. From <see cref="Missing"/> on, an item is not tested
/// and does not count.
/// </summary>
public enum SignStatus
{
    /// <summary>Nothing to note.</summary>
    Ok,

    /// <summary>A genotype table has an empty cell, but its estimate exists as it is.</summary>
    EmptyCell,

    /// <summary>
    /// Empty cells left no finite estimate, so half a count was added to each cell.
    /// </summary>
    Corrected,

    /// <summary>The estimate or its standard error is missing or infinite.</summary>
    Missing,

    /// <summary>The standard error is zero.</summary>
    ZeroSe,

    /// <summary>A correlation is 1 or -1, or comes from three samples or fewer.</summary>
    Degenerate,

    /// <summary>A table lacks cases, controls, or the genotypes that the model needs.</summary>
    NoVariation,
}

/// <summary>One item. Null means that there is no value.</summary>
/// <param name="Estimate">The effect, or the correlation.</param>
/// <param name="StandardError">
/// Its standard error; for a correlation, that of Fisher's transform.
/// </param>
/// <param name="Z">The standardised estimate.</param>
/// <param name="Sign">1 or -1 if the item is selected, and otherwise 0.</param>
/// <param name="Lower">A selected item's lower limit, on the estimate's scale.</param>
/// <param name="Upper">Its upper limit.</param>
/// <param name="Status">Any caveat.</param>
public readonly record struct SignItem(
    double? Estimate,
    double? StandardError,
    double? Z,
    int Sign,
    double? Lower,
    double? Upper,
    SignStatus Status
);

/// <summary>What <see cref="SignAnalysis"/> found, with the items in the order given.</summary>
public sealed class SignResults
{
    internal SignResults(double[] estimates, double[] errors, string methods)
    {
        Methods = methods;
        Estimates = estimates;
        Errors = errors;
        Z = GC.AllocateUninitializedArray<double>(estimates.Length);
        Statuses = new byte[estimates.Length];
        Slots = new int[estimates.Length];
    }

    /// <summary>The number of items.</summary>
    public int Count => Estimates.Length;

    /// <summary>How many were tested: m.</summary>
    public int Tested { get; internal set; }

    /// <summary>How many were selected: R.</summary>
    public int Selected => Chosen.Length;

    /// <summary>One minus the coverage of each reported interval.</summary>
    public double Alpha { get; internal set; }

    /// <summary>For genotype tables, each one's further statistics.</summary>
    public IReadOnlyList<GenotypeEffects>? Genotypes { get; internal set; }

    /// <summary>The selected items, ascending.</summary>
    public IReadOnlyList<int> SelectedItems => Chosen;

    /// <summary>
    /// Whether next to no item has p above 0.1, as in a table of top hits. The intervals of such a
    /// table miss too often.
    /// </summary>
    public bool LookPreselected => EffectChecks.LookPreselected(this);

    /// <summary>What was done, as a paragraph for a paper.</summary>
    public string Methods { get; }

    internal double[] Estimates { get; }

    internal double[] Errors { get; }

    internal double[] Z { get; }

    internal byte[] Statuses { get; }

    internal int[] Chosen { get; set; } = [];

    /// <summary>For each item, its place in <see cref="Chosen"/> plus one, or zero.</summary>
    internal int[] Slots { get; }

    internal (double Lower, double Upper)[] Limits { get; set; } = [];

    /// <summary>
    /// One item. For one field of millions of items, the methods below are quicker. Where
    /// they give a plain number, NaN stands for null.
    /// </summary>
    public SignItem this[int item] =>
        new(
            Finite(Estimates[item]),
            Finite(Errors[item]),
            Finite(Z[item]),
            Sign(item),
            Lower(item),
            Upper(item),
            Status(item)
        );

    /// <summary>An item's <see cref="SignItem.Estimate"/>.</summary>
    public double Estimate(int item) => Estimates[item];

    /// <summary>An item's <see cref="SignItem.StandardError"/>.</summary>
    public double StandardError(int item) => Errors[item];

    /// <summary>An item's <see cref="SignItem.Z"/>.</summary>
    public double Score(int item) => Z[item];

    /// <summary>An item's <see cref="SignItem.Sign"/>.</summary>
    public int Sign(int item) => Slots[item] == 0 ? 0 : Math.Sign(Z[item]);

    /// <summary>An item's <see cref="SignItem.Lower"/>.</summary>
    public double? Lower(int item) => Slots[item] == 0 ? null : Limits[Slots[item] - 1].Lower;

    /// <summary>An item's <see cref="SignItem.Upper"/>.</summary>
    public double? Upper(int item) => Slots[item] == 0 ? null : Limits[Slots[item] - 1].Upper;

    /// <summary>An item's <see cref="SignItem.Status"/>.</summary>
    public SignStatus Status(int item) => (SignStatus)Statuses[item];

    private static double? Finite(double value) => double.IsNaN(value) ? null : value;
}
