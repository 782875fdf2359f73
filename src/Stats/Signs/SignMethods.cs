using static System.FormattableString;

namespace GpuSelective.Stats.Signs;

/// <summary>The methods paragraph of a sign analysis.</summary>
internal static class SignMethods
{
    public const string Correlations =
        "Correlations were analysed through Fisher's transform, with variance 1/(n - 3). ";

    public static string Of(SignOptions options)
    {
        string aim =
            options.MinEffect > 0
                ? Invariant($"beyond ±{options.MinEffect}")
                : "of determined sign";
        string dependence =
            options.Dependence == Dependence.Arbitrary
                ? "corrected for arbitrary dependence"
                : "assuming independence";
        return Invariant($"With {Software.Name} we applied {Procedure(options)} ")
            + "Weinstein and Yekutieli (2020), "
            + Invariant(
                $"to select effects {aim} at a false coverage rate of {options.Fcr}, {dependence}."
            )
            + (
                options.Inflation > 1
                    ? Invariant($" Variances were first multiplied by {options.Inflation}.")
                    : ""
            )
            + (
                options.Tested is { } tested
                    ? Invariant($" The rate and the effects allow for {tested:N0} tests.")
                    : ""
            )
            + " Effects were corrected for selection by empirical Bayes, as posterior means under "
            + "a mixture of normals about zero that was fitted to the standardised estimates.";
    }

    public static string Loci(LocusOptions options, SignResults variants, double bridgeP) =>
        Invariant(
            $"A variant within {options.Window:N0} bases of a stronger one joined its locus, "
        )
        + Invariant($"and loci were joined where variants with p < {bridgeP:G2} led from one to ")
        + "the other in steps no longer than that. We listed the largest number R of loci whose "
        + Invariant($"leads had p ≤ Rq/m, with q = {variants.Options.Fcr}")
        + (variants.Options.Correction == Correction.By ? " over the m-th harmonic number" : "")
        + Invariant($" and m = {variants.StudySize:N0} variants, and gave each lead the symmetric ")
        + "interval at that error rate. A locus's chance of replication is its posterior chance of "
        + Invariant($"the same sign and p < {options.ReplicationP} in a study ")
        + Invariant($"{options.ReplicationRatio} times the size.");

    public static string Genotypes(SignOptions options)
    {
        (double zero, double one, double two) = options.Weights;
        return options.Model == GenotypeModel.Additive
            ? "Each variant's effect was the logistic regression "
                + Invariant($"slope on the genotype scores ({zero}, {one}, {two}). ")
            : "Each variant's dominance and recessiveness effects were given a rectangular region "
                + "along their principal components, adjusted for selection along the second, "
                + Invariant($"which had a share of {options.SecondShare} of the rate. ");
    }

    private static string Procedure(SignOptions options)
    {
        string conditional = options.Lambda is { } lambda
            ? Invariant($"quasi-conventional (lambda {lambda})")
            : "shortest";
        string psi = options.MinEffect > 0 ? "" : Invariant($" (psi {options.Psi})");
        return options.Interval switch
        {
            SignInterval.Conditional => Invariant(
                $"the Benjamini-Hochberg procedure at {2 * options.Fcr}, "
            ) + $"then {conditional} conditional intervals, as described by",
            SignInterval.Symmetric => "symmetric intervals in the procedure of",
            SignInterval.Qc => $"quasi-conventional intervals{psi} in the procedure of",
            _ => $"modified quasi-conventional intervals{psi} in the procedure of",
        };
    }
}
