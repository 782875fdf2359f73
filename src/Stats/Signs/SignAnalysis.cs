using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Signs;

/// <summary>
/// Selects the effects whose sign is sure, with intervals that agree and control the false coverage
/// rate. After Weinstein and Yekutieli, "Selective Sign-Determining Multiple Confidence Intervals
/// with FCR Control". The results refer to the arrays given.
/// </summary>
public static class SignAnalysis
{
    /// <summary>Items in one parallel task: enough to hide its cost, and quick to cancel.</summary>
    private const int Range = 1 << 14;

    /// <summary>For normal estimates with standard errors; NaN where missing.</summary>
    /// <exception cref="InvalidInputException">
    /// An option is out of range, or a standard error is negative.
    /// </exception>
    public static SignResults Run(
        double[] estimates,
        double[] standardErrors,
        SignOptions? options = null,
        Execution? execution = null
    ) =>
        Run(
            estimates,
            standardErrors,
            countsInfinite: false,
            Checked(options),
            execution ?? new Execution()
        );

    /// <summary>
    /// For Pearson correlations, through Fisher's transform with variance 1 / (n - 3) and back.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// An option is out of range, or a correlation lies outside [-1, 1].
    /// </exception>
    public static SignResults RunCorrelations(
        double[] correlations,
        double[] sampleSizes,
        SignOptions? options = null,
        Execution? execution = null
    )
    {
        RequireSameLength(correlations, sampleSizes);
        options = Checked(options);
        execution ??= new Execution();
        InvalidInputException.Require(
            options.MinEffect < 1,
            "the least effect of a correlation must be below 1"
        );
        var results = new SignResults(
            correlations,
            Array.ConvertAll(sampleSizes, n =>
                n > 3 ? Math.Sqrt(options.Inflation) / Math.Sqrt(n - 3) : double.NaN
            ),
            options,
            SignMethods.Correlations
        )
        {
            AreCorrelations = true,
        };
        execution.ForRanges(correlations.Length, Range, (from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                if (Math.Abs(correlations[i]) > 1)
                    throw new InvalidInputException(
                        $"item {i + 1} has a correlation outside [-1, 1]"
                    );
                double z = Math.Atanh(correlations[i]) / results.Errors[i];
                if (!double.IsFinite(correlations[i] + sampleSizes[i]))
                    Set(results, i, z, SignStatus.Missing);
                else
                    Set(results, i, z, double.IsFinite(z) ? SignStatus.Ok : SignStatus.Degenerate);
            }
        });
        SignSelection.Run(results, options.Fcr, execution);
        results.Limits = Array.ConvertAll(results.Limits, limits =>
            (Math.Tanh(limits.Lower), Math.Tanh(limits.Upper))
        );
        return results;
    }

    /// <summary>
    /// For case-control genotype counts. Effects are log odds ratios of the counted allele.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// An option is out of range, or a count is negative.
    /// </exception>
    public static SignResults RunGenotypes(
        IReadOnlyList<GenotypeTable> tables,
        SignOptions? options = null,
        Execution? execution = null
    )
    {
        options = Checked(options);
        execution ??= new Execution();
        var effects = new GenotypeEffects[tables.Count];
        var results = new SignResults(
            new double[tables.Count],
            new double[tables.Count],
            options,
            SignMethods.Genotypes(options)
        )
        {
            Genotypes = effects,
        };
        execution.ForRanges(tables.Count, Range, (from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                if (
                    tables[i]
                    is { Case0: < 0 }
                        or { Case1: < 0 }
                        or { Case2: < 0 }
                        or { Control0: < 0 }
                        or { Control1: < 0 }
                        or { Control2: < 0 }
                )
                    throw new InvalidInputException($"item {i + 1} has a negative count");
                effects[i] = new GenotypeEffects();
                (double estimate, double error, SignStatus status) = GenotypeFit.Fit(
                    tables[i],
                    options,
                    effects[i]
                );
                error *= Math.Sqrt(options.Inflation);
                effects[i].FirstError *= Math.Sqrt(options.Inflation);
                results.Estimates[i] = estimate;
                results.Errors[i] = error;
                Set(results, i, estimate / error, status);
            }
        });

        // The components are independent, so their coverages multiply; only the one that selects is
        // inflated.
        bool rectangles = options.Model == GenotypeModel.DominanceRecessiveness;
        double second = options.Fcr * (rectangles ? options.SecondShare : 1);
        double first = 1 - ((1 - options.Fcr) / (1 - second));
        SignSelection.Run(results, second, execution);
        for (int slot = 0; rectangles && slot < results.Selected; slot++)
            GenotypeFit.Rectangle(
                effects[results.Chosen[slot]],
                results.Limits[slot],
                Normal.UpperQuantile(first / 2)
            );
        return results;
    }

    /// <summary>
    /// For errors from <see cref="Scores.ErrorOf"/>. An item whose error is infinite counts, at z =
    /// 0.
    /// </summary>
    public static SignResults RunWithImpliedErrors(
        double[] estimates,
        double[] errors,
        SignOptions options,
        Execution execution
    ) => Run(estimates, errors, countsInfinite: true, Checked(options), execution);

    private static SignResults Run(
        double[] estimates,
        double[] errors,
        bool countsInfinite,
        SignOptions options,
        Execution execution
    )
    {
        RequireSameLength(estimates, errors);
        if (options.Inflation > 1)
            errors = Array.ConvertAll(errors, error => error * Math.Sqrt(options.Inflation));
        var results = new SignResults(estimates, errors, options, preface: "");

        [MethodImpl(AggressiveOptimization)]
        void Standardise(int from, int to)
        {
            for (int i = from; i < to; i++)
            {
                if (errors[i] < 0)
                    throw new InvalidInputException($"item {i + 1} has a negative standard error");
                double z = estimates[i] / errors[i];
                if (errors[i] == 0)
                    Set(results, i, z, SignStatus.ZeroSe);
                else if (double.IsFinite(z) && (countsInfinite || double.IsFinite(errors[i])))
                    Set(results, i, z, SignStatus.Ok);
                else
                    Set(results, i, z, SignStatus.Missing);
            }
        }

        execution.ForRanges(estimates.Length, Range, Standardise);
        SignSelection.Run(results, options.Fcr, execution);
        return results;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Set(SignResults results, int item, double z, SignStatus status)
    {
        results.Z[item] = status < SignStatus.Missing ? z : double.NaN;
        results.Statuses[item] = (byte)status;
    }

    private static void RequireSameLength(double[] first, double[] second) =>
        InvalidInputException.Require(
            first.Length == second.Length,
            $"the arrays have {first.Length} and {second.Length} entries"
        );

    private static SignOptions Checked(SignOptions? options)
    {
        options ??= new SignOptions();
        options.Check();
        return options;
    }
}
