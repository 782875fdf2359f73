using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Conditional;

/// <summary>
/// One thing asked of a region's pivot: the log odds under the null, or the mean at which a tail
/// has a given area.
/// </summary>
internal sealed class Question
{
    /// <summary>The last step of a search, in standard errors.</summary>
    public const double Tolerance = 2e-3;

    /// <summary>
    /// A search starts no further out; a t on one degree of freedom would start thousands away.
    /// </summary>
    private const double FurthestGuess = 100;

    private readonly Inversion? _search;
    private readonly bool _wantsError;
    private readonly double _bound;

    private Question(RegionTest test, Inversion? search, double bound, bool wantsError)
    {
        Test = test;
        _search = search;
        _bound = bound;
        _wantsError = wantsError;
    }

    public RegionTest Test { get; }

    /// <summary>The true mean at which the pivot is wanted next.</summary>
    public double Shift => _search?.Shift ?? Test.Law.NullShift;

    public bool Done { get; private set; }

    public double Value { get; private set; }

    /// <summary>The numerical standard error of the value, if that was asked for.</summary>
    public double Error { get; private set; }

    public static Question NullOdds(RegionTest test) =>
        new(test, search: null, double.PositiveInfinity, wantsError: true);

    /// <param name="test">The region.</param>
    /// <param name="tail">The area beyond the limit; one half for the estimate.</param>
    /// <param name="side">-1 for the lower limit, and 1 for the upper.</param>
    /// <param name="bound">The limit lies no further from the observed mean.</param>
    /// <param name="wantsError">Whether to work out <see cref="Error"/>.</param>
    public static Question Limit(
        RegionTest test,
        double tail,
        int side,
        double bound,
        bool wantsError
    )
    {
        double guess =
            side * Math.Min(Student.RoughUpperQuantile(tail, test.Law.Df), FurthestGuess);
        var search = new Inversion(-side * Inversion.LogOddsOf(tail), guess, Tolerance, bound);
        return new Question(test, search, bound, wantsError);
    }

    /// <summary>
    /// Evaluates the pivot, which must be loaded with this region, at <see cref="Shift"/>.
    /// </summary>
    public void Step(SelectivePivot pivot)
    {
        double logOdds = pivot.LogOdds(Shift, _bound);
        _search?.Report(logOdds);
        Done = _search?.Done ?? true;
        Value = _search?.Shift ?? logOdds;
        if (Done && _wantsError && double.IsFinite(Value))
            Error = pivot.LastError() * (_search?.Sensitivity ?? 1);
    }
}
