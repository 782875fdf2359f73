using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Kernels.Relabelling;

/// <summary>
/// Where <see cref="RelabelKernel"/> keeps things. The host writes what the kernel reads by these
/// same names.
/// </summary>
internal static class RelabelLayout
{
    /// <summary>The slots for one residual of each sample. They are summed four at a time.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Padded(int samples) => (samples + 3) & -4;

    /// <summary>
    /// A whole number among the constants, read from the bits of its sum with 1.5 × 2²³. A cast would
    /// check its range first.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static int Whole(float value)
    {
        const float Rounder = 3 << 22;
        const int RounderBits = 0x4B400000;
        return BitConverter.SingleToInt32Bits(value + Rounder) - RounderBits;
    }

    /// <summary>A group's settings. Those that name a place are offsets in the constants.</summary>
    public static class Setting
    {
        public const int Samples = 0;
        public const int Blocks = 1;
        public const int HalfWidth = 2;

        /// <summary>One less than the slots of the <see cref="Ring"/> of records, a power of two.</summary>
        public const int RingMask = 3;

        public const int CutCount = 4;
        public const int LengthCount = 5;

        /// <summary>The place of this group's vectors, which <see cref="Lane"/> lists.</summary>
        public const int Lanes = 6;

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

        public const int Count = 15;
    }

    /// <summary>
    /// Working storage starts with a ring of these records, for the rows of a window and of a block. Then
    /// comes a ring of a window's residuals, each times its row's weight.
    /// </summary>
    public static class Ring
    {
        public const int Effect = 0;

        /// <summary>One over the squared length of what the nuisance leaves of the covariate.</summary>
        public const int Inverse = 1;

        /// <summary>The row's weight in a window, apart from the triangle.</summary>
        public const int Weight = 2;

        /// <summary>The prior variance of its weighted effect.</summary>
        public const int Prior = 3;

        public const int Size = 4;

        /// <summary>The rows that are fitted together.</summary>
        public const int Block = 8;
    }

    /// <summary>The vectors of a group's labellings, each with 32 values for each sample.</summary>
    public static class Lane
    {
        /// <summary>Its product with a plain row is the effect.</summary>
        public const int Loading = 0;

        public const int Sandwich = 1;
        public const int Pooled = 2;

        /// <summary>Its product with a row is the weighted sum of the multiplied residuals.</summary>
        public const int Level = 3;

        /// <summary>Twice as long: each sample's covariates, and then its multipliers.</summary>
        public const int Labels = 4;

        public const int Count = 6;

        /// <summary>Within a sample's labels.</summary>
        public const int Multiplier = ChainGroup.Size;

        public const int LabelSize = 2 * ChainGroup.Size;
    }

    /// <summary>The constants that every group shares.</summary>
    public static class Shared
    {
        public const int PriorShare = 0;
        public const int PriorFloor = 1;
        public const int LengthBonus = 2;
        public const int LeastSites = 3;

        /// <summary>
        /// The cuts, then the lengths, then where each block of samples ends, then what a row
        /// with weights of its own has after its values, for a plain row.
        /// </summary>
        public const int Lists = 4;
    }

    /// <summary>
    /// One site: each sample's residual from the model without the effect, times the root of its weight.
    /// A row with weights of its own goes on with their roots, then one over each block's weight, or
    /// zero if its mean is not fitted, then each orthonormal nuisance column.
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
