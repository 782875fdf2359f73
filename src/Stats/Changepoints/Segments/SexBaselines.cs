namespace GpuSelective.Stats.Changepoints;

/// <summary>Which sex chromosomes a sample's normal cells have.</summary>
public enum Sex
{
    /// <summary>Two of X.</summary>
    Female,

    /// <summary>One of X and one of Y.</summary>
    Male,
}

/// <summary>Where a sample's X and Y lie, from its autosomes' baseline.</summary>
/// <param name="X">Null if it has no measured X.</param>
/// <param name="Y">Likewise; negative infinity for a Y without reads.</param>
/// <param name="XIsWhole">Whether next to none of X lies at the baseline.</param>
internal readonly record struct SexLevels(double? X, double? Y, bool XIsWhole);

/// <summary>
/// Where an unchanged X and Y would lie, from the autosomes' baseline. A ratio has a reference of
/// unknown sex, so a woman's X lies at 0 or 1 and a man's at 0 or -1, and arrays shrink both.
/// </summary>
internal readonly record struct SexBaselines(Sex? Sex, double X, double Y)
{
    /// <summary>Half way from a reference of the same sex to one of the other.</summary>
    public const double Half = 0.5;

    /// <param name="given">The sex, if it is known.</param>
    /// <param name="own">The sample's levels.</param>
    /// <param name="normals">The median levels of each sex's normals.</param>
    public static SexBaselines Of(
        Sex? given,
        SexLevels own,
        IReadOnlyDictionary<Sex, SexLevels> normals
    )
    {
        if ((given ?? Infer(own)) is not { } sex)
            return default;
        if (normals.TryGetValue(sex, out SexLevels usual))
            return new(sex, usual.X ?? 0, Measured(usual.Y));

        // Without normals, a whole X that lies where the other sex's reference would put it is
        // taken as unchanged. Such a reference says nothing about Y either.
        int side = sex == Changepoints.Sex.Female ? 1 : -1;
        return Shift(own) == side ? new(sex, own.X!.Value, Measured(own.Y)) : new(sex, 0, 0);
    }

    /// <summary>Null for a sample that matches its reference, which shows neither's sex.</summary>
    public static Sex? Infer(SexLevels own) =>
        (Shift(own), own.Y) switch
        {
            (_, double.NegativeInfinity) => Changepoints.Sex.Female,
            (1, > -Half) or (-1, _) => Changepoints.Sex.Male,
            (1, _) => Changepoints.Sex.Female,
            _ => null,
        };

    private static int Shift(SexLevels own) =>
        own is { XIsWhole: true, X: { } x } && Math.Abs(x) >= Half ? Math.Sign(x) : 0;

    private static double Measured(double? level) =>
        level is { } value && double.IsFinite(value) ? value : 0;
}
