namespace GpuSelective.Kernels.Relabelling;

/// <summary>
/// Where <see cref="RelabelKernel"/> keeps things. The host writes what the kernel reads by these
/// same names.
/// </summary>
internal static class RelabelLayout
{
    private const int StoredZero = 0x4B400000;

    /// <summary>The slots for one residual of each sample. They are summed four at a time.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Padded(int samples) => (samples + 3) & -4;

    /// <summary>
    /// A whole number as a constant: its sum with 1.5 × 2²³, whose low bits hold it. Reading it
    /// then takes no conversion.
    /// </summary>
    public static float Stored(int whole) => BitConverter.Int32BitsToSingle(StoredZero + whole);

    /// <summary>Reads what was <see cref="Stored"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Whole(float stored) => BitConverter.SingleToInt32Bits(stored) - StoredZero;

    /// <summary>A group's settings. Those that name a place are offsets in the constants.</summary>
    public static class Setting
    {
        public const int Samples = 0;
        public const int Blocks = 1;
        public const int HalfWidth = 2;

        /// <summary>The slot after the last <see cref="Record"/>.</summary>
        public const int RecordsEnd = 3;

        public const int CutCount = 4;
        public const int LengthCount = 5;

        /// <summary>The place of what a weighted row has after its values, for a plain row.</summary>
        public const int PlainWeights = 6;

        /// <summary>The place of the first row.</summary>
        public const int Rows = 7;

        public const int RowSize = 8;

        /// <summary>The rows to scan. Those before and after only enter their windows.</summary>
        public const int FirstSite = 9;

        public const int EndSite = 10;

        /// <summary>1 if smoothing weighs each site by the precision of its effect.</summary>
        public const int WeighsSites = 11;

        /// <summary>The nuisance columns of a plain row.</summary>
        public const int PlainColumns = 12;

        /// <summary>The first row after the last site's window.</summary>
        public const int EndRow = 13;

        /// <summary>One less than the power of two that holds a smoothing window.</summary>
        public const int WindowMask = 14;

        /// <summary>The place of the list of where each block of samples ends.</summary>
        public const int BlockEnds = 15;

        /// <summary>1 if any of the group's labellings has multipliers.</summary>
        public const int Multiplies = 16;

        public const int Count = 17;
    }

    /// <summary>
    /// Working storage starts with these records, for consecutive rows. Then comes a ring of a window's
    /// residuals, each times its row's weight.
    /// </summary>
    public static class Record
    {
        /// <summary>The row's effect times its weight.</summary>
        public const int Effect = 0;

        /// <summary>The row's weight in a window, apart from the triangle.</summary>
        public const int Weight = 1;

        /// <summary>That weight over the squared length of what the nuisance leaves of the covariate.</summary>
        public const int Scale = 2;

        /// <summary>The prior variance of its weighted effect.</summary>
        public const int Prior = 3;

        public const int Size = 4;

        /// <summary>The rows that are fitted together.</summary>
        public const int Block = 8;
    }

    /// <summary>A chain's own constants: these vectors, with a slot for every sample.</summary>
    public static class Lane
    {
        /// <summary>The covariate times the multiplier. Its product with a plain row is the effect.</summary>
        public const int Loading = 0;

        public const int Sandwich = 1;
        public const int Pooled = 2;

        /// <summary>Three times as long: each sample's <see cref="Label"/>.</summary>
        public const int Labels = 3;

        public const int Count = Labels + Label.Size;
    }

    /// <summary>What a labelling gives one sample. They lie together, and so share one address calculation.</summary>
    public static class Label
    {
        public const int Multiplier = 0;
        public const int Covariate = 1;
        public const int SquaredCovariate = 2;
        public const int Size = 3;
    }

    /// <summary>The constants that every group shares.</summary>
    public static class Shared
    {
        public const int PriorShare = 0;
        public const int PriorFloor = 1;
        public const int LengthBonus = 2;
        public const int LeastSites = 3;

        /// <summary>The triangle's height at a window's centre.</summary>
        public const int Peak = 4;

        /// <summary>
        /// The cuts, then the lengths, then what <see cref="Setting.BlockEnds"/> and
        /// <see cref="Setting.PlainWeights"/> name.
        /// </summary>
        public const int Lists = 5;
    }

    /// <summary>
    /// One site: each sample's residual from the model without the effect, times its weight.
    /// A row with weights of its own goes on with those, then one over each block's weight, or zero if
    /// its mean is not fitted, then the nuisance columns, which are orthonormal under the weights.
    /// Kinds, counts and samples are <see cref="Stored"/>.
    /// </summary>
    public static class Row
    {
        /// <summary>
        /// The number of nuisance columns of a weighted row, or <see cref="Plain"/> or
        /// <see cref="Empty"/>.
        /// </summary>
        public const int Kind = 0;

        /// <summary>1 if the site is in one cluster with the site before.</summary>
        public const int Joined = 1;

        public const int Threshold = 2;

        /// <summary>
        /// The variance expected of the site's effect before its residuals are seen, were every
        /// weight 1.
        /// </summary>
        public const int Prior = 3;

        /// <summary>How many rows before the site, and after it, enter its smoothed effect.</summary>
        public const int Before = 4;

        public const int After = 5;

        /// <summary>The sum of the triangle's heights over those rows and the site.</summary>
        public const int Triangle = 6;

        /// <summary>
        /// If a weighted row is a plain one without a few samples, how many; otherwise 0. The row's last
        /// entries then name them, from the end backwards.
        /// </summary>
        public const int Gaps = 7;

        public const int Values = 8;

        public const int Plain = -1;

        /// <summary>A site without an effect.</summary>
        public const int Empty = -2;
    }

    /// <summary>A chain's state: the run in progress, and then what the finished ones left.</summary>
    public static class State
    {
        public const int Side = 0;
        public const int Length = 1;
        public const int Area = 2;
        public const int Prior = 3;
        public const int TopArea = 4;
        public const int TopScore = 5;

        /// <summary>
        /// A count for each cut, then a height for each length, then each sample's residuals summed
        /// over the run.
        /// </summary>
        public const int Lists = 6;
    }
}
