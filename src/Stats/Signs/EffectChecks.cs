namespace GpuSelective.Stats.Signs;

/// <summary>Assumptions that a table's own numbers can be seen to break.</summary>
internal static class EffectChecks
{
    // A two-sided p of 0.1, which nine in ten null items miss. A table of several items with next
    // to none under it has been filtered, unless every effect is real and large.
    private const double WeakScore = 1.645;
    private const double MostWeakShare = 0.02;
    private const int LeastHits = 8;

    /// <summary>Noise of this variance passes z = 4.5 nearly three times too often.</summary>
    private const double MostInflation = 1.1;

    // The deviation of the inflation of n independent null items is 2.33 / √n. Linked variants
    // repeat one another, so ten are counted as one.
    private const double InflationDeviation = 2.33;
    private const double VariantsInTest = 10;

    /// <summary>Fewer are candidates, most of which may well have effects.</summary>
    private const int LeastScan = 1000;

    /// <summary>Whether the median score is too large for noise, by three deviations.</summary>
    public static bool LookInflated(SignResults results) =>
        results.Tested >= LeastScan
        && results.Inflation
            > Math.Max(
                MostInflation,
                1 + (3 * InflationDeviation / Math.Sqrt(results.Tested / VariantsInTest))
            );

    /// <summary>Whether the items look as if they had been chosen for being significant.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static bool LookPreselected(SignResults results)
    {
        if (results.Tested < LeastHits)
            return false;
        double allowed = MostWeakShare * results.Tested;
        int weak = 0;
        foreach (double z in results.Z)
        {
            if (Math.Abs(z) < WeakScore && ++weak > allowed)
                return false;
        }

        return true;
    }
}
