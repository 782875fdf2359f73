namespace GpuSelective.Stats.Linear;

/// <summary>
/// What is fitted at every site. The effect is the coefficient of one column, and any contrast can
/// be put so. Each list has an entry for each sample, or for each donor once those are collapsed.
/// </summary>
/// <param name="Interest">The column whose coefficient is the effect.</param>
internal sealed record LinearModel(double[] Interest)
{
    public int Samples => Interest.Length;

    /// <summary>What messages call <see cref="Interest"/>.</summary>
    public string InterestName { get; init; } = "the effect";

    public (string Name, double[] Values)[] Nuisance { get; init; } = [];

    /// <summary>How many of those, at their start, are the other columns of a contrast.</summary>
    public int ContrastColumns { get; init; }

    /// <summary>
    /// Whether each block has a mean of its own. A test of one sample against zero has none.
    /// </summary>
    public bool IsCentred { get; init; } = true;

    /// <summary>Each sample's pair, numbered from 0. Without pairs all are in one block.</summary>
    public int[] Blocks { get; init; } = new int[Interest.Length];

    /// <summary>The means that are fitted.</summary>
    public int BlockCount => IsCentred ? Blocks.Max() + 1 : 0;

    /// <summary>What the blocks are called, if they are pairs.</summary>
    public string? Pairing { get; init; }

    /// <summary>
    /// Each sample's cell, numbered from 0: its group, or its combination of factors. A cell has a
    /// variance of its own. A slope has one cell.
    /// </summary>
    public int[] Cells { get; init; } = new int[Interest.Length];

    public int CellCount => Cells.Max() + 1;

    /// <summary>Each sample's donor, numbered from 0, if a donor's samples are correlated.</summary>
    public int[]? Donors { get; init; }

    /// <summary>Marks the values whose sign means nothing without an effect, as a difference's.</summary>
    public bool[] Symmetric { get; init; } = new bool[Interest.Length];

    /// <summary>The order in which random numbers are dealt to the samples.</summary>
    public int[] Order { get; init; } = [.. Enumerable.Range(0, Interest.Length)];

    /// <summary>Numbers the distinct keys as they come.</summary>
    public static int[] Number<T>(IEnumerable<T> keys)
        where T : notnull
    {
        Dictionary<T, int> numbers = [];
        return
        [
            .. keys.Select(key =>
                numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key]
            ),
        ];
    }

    /// <summary>
    /// The model whose effect is c'β in Xβ. With p the largest entry of c, Xβ is
    /// (c'β) X_p / c_p + Σ β_j (X_j - X_p c_j / c_p), a sum over the other columns.
    /// </summary>
    public static LinearModel OfContrast(
        (string Name, double[] Values)[] columns,
        double[] contrast
    )
    {
        int pivot = Array.IndexOf(contrast, contrast.MaxBy(Math.Abs));
        double[] interest = Array.ConvertAll(columns[pivot].Values, x => x / contrast[pivot]);
        var model = new LinearModel(interest)
        {
            InterestName = "the contrast",
            IsCentred = false,
            ContrastColumns = columns.Length - 1,
            Nuisance =
            [
                .. columns
                    .Select(
                        (column, j) =>
                            (
                                column.Name,
                                column
                                    .Values.Zip(interest, (x, own) => x - (own * contrast[j]))
                                    .ToArray()
                            )
                    )
                    .Where((_, j) => j != pivot),
            ],
        };

        // Where the other columns hold a constant, it takes the place of the one that it repeats.
        var constant = model with { Interest = Array.ConvertAll(interest, _ => 1.0) };
        if (new Projection(constant).HasEffect)
            return model with { Symmetric = Array.ConvertAll(interest, _ => true) };
        model = model with { IsCentred = true, ContrastColumns = columns.Length - 2 };
        int repeated = Projection.FirstRedundant(model);
        return model with { Nuisance = [.. model.Nuisance.Where((_, j) => j != repeated)] };
    }

    /// <summary>The samples of each block, in <see cref="Order"/>.</summary>
    public int[][] Members() =>
        [.. Order.GroupBy(sample => Blocks[sample]).Select(block => block.ToArray())];
}
