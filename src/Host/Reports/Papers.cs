namespace GpuSelective.Host.Reports;

/// <summary>The works that the reports cite.</summary>
internal static class Papers
{
    public const string Regions =
        "Benjamini, Taylor and Irizarry (2019). Selection-corrected statistical inference for region detection "
        + "with high-throughput assays. Journal of the American Statistical Association.";

    public const string FalseCoverage =
        "Benjamini and Yekutieli (2005). False discovery rate-adjusted multiple confidence intervals for "
        + "selected parameters. Journal of the American Statistical Association.";

    public const string Changepoints =
        "Hyun, Lin, G'Sell and Tibshirani (2021). Post-selection inference for changepoint detection algorithms "
        + "with application to copy number variation data. Biometrics.";

    public const string MinimumP =
        "Westfall and Young (1993). Resampling-based multiple testing: examples and methods for p-value "
        + "adjustment. Wiley.";

    public const string ClusterPermutation =
        "Nichols and Holmes (2002). Nonparametric permutation tests for functional neuroimaging: a primer with "
        + "examples. Human Brain Mapping.";

    public const string Signs =
        "Weinstein and Yekutieli (2020). Selective sign-determining multiple confidence intervals with FCR "
        + "control. Statistica Sinica.";
}
