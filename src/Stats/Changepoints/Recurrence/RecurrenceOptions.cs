namespace GpuSelective.Stats.Changepoints;

/// <summary>Settings of a <see cref="SegmentCohort"/>.</summary>
public sealed record RecurrenceOptions
{
    /// <summary>A log ratio further than this from its sample's centre is a gain or a loss.</summary>
    public double MinChange { get; init; } = 0.2;

    /// <summary>The chance of any false peak, and apart from that of any false difference.</summary>
    public double Fwer { get; init; } = 0.05;

    /// <summary>The coverage of the intervals.</summary>
    public double Level { get; init; } = 0.9;

    /// <summary>How many null cohorts, or labellings, are drawn.</summary>
    public int Permutations { get; init; } = 1999;

    /// <summary>The bases between the markers at which samples are compared.</summary>
    public int Spacing { get; init; } = 200_000;

    /// <summary>A gain or a loss of fewer bases is focal.</summary>
    public int FocalLength { get; init; } = 10_000_000;

    /// <summary>The human genome build, for arms. By default it is told from the positions.</summary>
    public HumanBuild? Build { get; init; }

    /// <summary>Checks the settings that do not depend on the data.</summary>
    /// <exception cref="InvalidInputException">One is out of range.</exception>
    public void Check()
    {
        // Each of the four searches can take a null cohort's rank, besides the data's own.
        const int LeastRank = 5;
        const int MostPermutations = 1_000_000;
        InvalidInputException.RequireBetween("the least change", MinChange, 0, FocalScore.Cap);
        InvalidInputException.RequireBetween("the family-wise error rate", Fwer, 0, 1);
        InvalidInputException.RequireBetween("the level", Level, 0, 1);
        InvalidInputException.RequireWithin(
            "the number of permutations",
            Permutations,
            1,
            MostPermutations
        );
        InvalidInputException.Require(
            Fwer * (Permutations + 1) >= LeastRank,
            FormattableString.Invariant(
                $"nothing can reach a rate of {Fwer} with {Permutations} permutations. Give at least {Math.Ceiling(LeastRank / Fwer) - 1}"
            )
        );
        InvalidInputException.RequireWithin("the spacing", Spacing, 1, int.MaxValue / 2);
        InvalidInputException.RequireWithin(
            "the focal length",
            FocalLength,
            2L * Spacing,
            int.MaxValue
        );
    }
}
