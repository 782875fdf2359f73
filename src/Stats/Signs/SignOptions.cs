namespace GpuSelective.Stats.Signs;

/// <summary>The interval that decides a sign.</summary>
public enum SignInterval
{
    /// <summary>
    /// Modified quasi-conventional: settles the sign earliest, and then leaves zero quickly.
    /// </summary>
    Mqc,

    /// <summary>Quasi-conventional: settles the sign as early, and stays nearer zero.</summary>
    Qc,

    /// <summary>The estimate plus or minus a multiple of its standard error.</summary>
    Symmetric,

    /// <summary>
    /// Covers given selection by Benjamini-Hochberg at twice the rate. It may hold both signs.
    /// </summary>
    Conditional,
}

/// <summary>What is assumed of the estimates' dependence.</summary>
public enum Dependence
{
    /// <summary>None. Positive dependence has kept the rate in simulations too.</summary>
    Independent,

    /// <summary>Any: the rate is divided by the harmonic number of the count.</summary>
    Arbitrary,
}

/// <summary>The model of a genotype table.</summary>
public enum GenotypeModel
{
    /// <summary>One log odds ratio for each unit of the genotype's weight.</summary>
    Additive,

    /// <summary>
    /// Separate effects of the first and the second copy, with a rectangle for the pair.
    /// </summary>
    DominanceRecessiveness,
}

/// <summary>Settings of <see cref="SignAnalysis"/>.</summary>
public sealed record SignOptions
{
    /// <summary>The squares of such weights, times any count, are finite.</summary>
    private const double MostWeight = 1e100;

    // Every pair of a million variants; and far past any study worth correcting.
    private const long MostTested = 1_000_000_000_000;
    private const double MostInflation = 100;

    /// <summary>The interval.</summary>
    public SignInterval Interval { get; init; }

    /// <summary>
    /// From ½ up to 1: a higher value settles signs sooner and widens the intervals that barely do.
    /// </summary>
    public double Psi { get; init; } = 0.85;

    /// <summary>The false coverage rate.</summary>
    public double Fcr { get; init; } = 0.05;

    /// <summary>
    /// If positive, select only effects surely beyond plus or minus this, on the scale of the
    /// estimates.
    /// </summary>
    public double MinEffect { get; init; }

    /// <summary>What is assumed of the dependence.</summary>
    public Dependence Dependence { get; init; }

    /// <summary>
    /// Makes conditional intervals quasi-conventional, with this weight on their length; otherwise
    /// they are the shortest.
    /// </summary>
    public double? Lambda { get; init; }

    /// <summary>The model of genotype tables.</summary>
    public GenotypeModel Model { get; init; }

    /// <summary>The scores of 0, 1 and 2 copies in the trend test and the additive model.</summary>
    public (double Zero, double One, double Two) Weights { get; init; } = (0, 1, 2);

    /// <summary>
    /// A rectangle's share of the rate that goes to its second principal component, which decides
    /// the sign.
    /// </summary>
    public double SecondShare { get; init; } = 0.8;

    /// <summary>
    /// How many items the study tested, where only its top hits are given. Rates and effects are
    /// then those of the whole study.
    /// </summary>
    public long? Tested { get; init; }

    /// <summary>
    /// The factor by which the estimates' variances are understated, such as the intercept of LD
    /// score regression. Standard errors are multiplied by its root.
    /// </summary>
    public double Inflation { get; init; } = 1;

    internal Correction Correction =>
        Dependence == Dependence.Arbitrary ? Correction.By : Correction.Bh;

    /// <summary>Refuses settings that are wrong whatever the data, as an analysis would.</summary>
    /// <exception cref="InvalidInputException">One is out of range, or two conflict.</exception>
    public void Check()
    {
        InvalidInputException.Require(
            Psi is >= 0.5 and < 1,
            FormattableString.Invariant($"psi must be at least 0.5 and below 1, but is {Psi}")
        );
        InvalidInputException.RequireBetween("the false coverage rate", Fcr, 0, 0.5);
        InvalidInputException.Require(
            MinEffect is >= 0 and < double.PositiveInfinity,
            "the least effect must be zero or more"
        );
        InvalidInputException.RequireWithin("the number tested", Tested ?? 1, 1, MostTested);
        InvalidInputException.Require(
            Inflation is >= 1 and <= MostInflation,
            FormattableString.Invariant(
                $"the inflation must be from 1 to {MostInflation}, but is {Inflation}"
            )
        );
        InvalidInputException.RequireBetween("lambda", Lambda ?? 1, 0, double.PositiveInfinity);
        InvalidInputException.Require(
            SecondShare is > 0 and <= 1,
            "the second component's share must be above 0 and at most 1"
        );
        InvalidInputException.Require(
            Math.Abs(Weights.Zero) + Math.Abs(Weights.One) + Math.Abs(Weights.Two) < MostWeight
                && (Weights.Zero != Weights.One || Weights.One != Weights.Two),
            "the weights must be finite and not all equal"
        );
        InvalidInputException.Require(
            MinEffect == 0 || Interval is SignInterval.Mqc or SignInterval.Symmetric,
            "a least effect needs the interval mqc or symmetric"
        );
        InvalidInputException.Require(
            Lambda is null || Interval == SignInterval.Conditional,
            "lambda is for conditional intervals only"
        );
        InvalidInputException.Require(
            Dependence == Dependence.Independent || Interval != SignInterval.Conditional,
            "conditional intervals hold only under independence"
        );
    }
}
