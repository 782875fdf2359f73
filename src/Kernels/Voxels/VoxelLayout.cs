namespace GpuSelective.Kernels.Voxels;

/// <summary>Where <see cref="VoxelKernel"/> finds its numbers.</summary>
internal static class VoxelLayout
{
    /// <summary>The voxels that are fitted together, each with an accumulator of its own.</summary>
    public const int Width = 8;

    public static class Setting
    {
        public const int Subjects = 0;
        public const int NuisanceForms = 1;
        public const int HasSquares = 2;

        /// <summary>The first constant of this group's refits.</summary>
        public const int Lanes = 3;

        /// <summary>The first constant of its first block.</summary>
        public const int FirstBlock = 4;

        public const int Blocks = 5;

        /// <summary>How many of a run's fields are kept.</summary>
        public const int Fields = 6;

        /// <summary>How many runs of a chain the state has room for.</summary>
        public const int Capacity = 7;

        public const int Count = 8;
    }

    /// <summary>The first constants.</summary>
    public static class Shared
    {
        public const int Threshold = 0;
        public const int Df = 1;

        /// <summary>1 + df / threshold².</summary>
        public const int Inflation = 2;

        public const int Count = 3;
    }

    /// <summary>A block starts with <see cref="Width"/> numbers of each of these kinds.</summary>
    public static class Block
    {
        /// <summary>1 if the voxel adjoins the one before it.</summary>
        public const int Joined = 0;

        /// <summary>What the voxel's values were divided by, in the effect's units.</summary>
        public const int Length = Width;

        /// <summary>The effect as observed.</summary>
        public const int Effect = 2 * Width;

        /// <summary>Then the voxels' values, a subject at a time.</summary>
        public const int Values = 3 * Width;
    }

    /// <summary>The fields of a run. The one in progress is the start of a chain's working storage.</summary>
    public static class Field
    {
        /// <summary>The voxel after its last, counted from the group's first.</summary>
        public const int End = 0;

        /// <summary>With the sign of its effect.</summary>
        public const int Length = 1;

        public const int Mass = 2;

        /// <summary>How many fields a cluster's mass needs.</summary>
        public const int Plain = 3;

        public const int Excess = 3;
        public const int PeakT = 4;
        public const int PeakExcess = 5;
        public const int Count = 6;
    }

    /// <summary>The rest of the working storage.</summary>
    public static class Scratch
    {
        public const int Runs = Field.Count;
        public const int Scale = Runs + 1;

        /// <summary>A block's values under the last form.</summary>
        public const int Sums = Scale + 1;

        /// <summary>A block's sums of squares, less what the covariates explain.</summary>
        public const int Left = Sums + Width;

        /// <summary>The refit's weights: the effect's, each covariate's, and any for the squares.</summary>
        public const int Forms = Left + Width;
    }

    public static class State
    {
        /// <summary>How many runs the chain found, even if there was no room for all.</summary>
        public const int Runs = 0;

        public const int Records = 1;
    }
}
