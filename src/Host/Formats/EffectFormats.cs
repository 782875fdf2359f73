namespace GpuSelective.Host.Formats;

/// <summary>Tables of effects. docs/files.md lists them.</summary>
internal static class EffectFormats
{
    // A genotypic model's other rows, and those of covariates, are not a variant's effect.
    private const string PlinkTests = "ADD|DOM|REC|HET|HOM";

    // REGENIE's htp layout joins the test, whether the whole-genome regression was used, and the
    // fit.
    private static readonly string s_regenieModels = string.Join(
        '|',
        from test in Format.Alternatives("ADD|DOM|REC")
        from predictions in Format.Alternatives("-WGR|")
        from fit in Format.Alternatives("-LR|-FIRTH|-SPA|-LOG|-POISSON")
        select test + predictions + fit
    );

    public static Catalogue All { get; } =
        new(
            [
                new("gwas-vcf", "GWAS-VCF")
                {
                    Marks = ["CHROM", "POS", "REF", "ALT", "FORMAT"],
                    PackedBy = "FORMAT",
                    [Role.EffectAllele] = "ALT",
                    [Role.OtherAllele] = "REF",
                    [Role.Estimate] = "ES",
                    [Role.Error] = "SE",
                    [Role.Statistic] = "EZ",
                    [Role.LogP] = "LP",
                },
                new("gwas-ssf", "GWAS-SSF")
                {
                    Marks = ["chromosome", "base_pair_location", "effect_allele", "other_allele"],
                    Filled = "beta|odds_ratio|hazard_ratio",
                    [Role.Id] = "rsid|variant_id",
                    [Role.Chromosome] = "chromosome",
                    [Role.Position] = "base_pair_location",
                    [Role.EffectAllele] = "effect_allele",
                    [Role.OtherAllele] = "other_allele",
                    [Role.Estimate] = "beta",
                    [Role.Ratio] = "odds_ratio|hazard_ratio",
                    [Role.Error] = "standard_error",
                    [Role.Lower] = "ci_lower",
                    [Role.Upper] = "ci_upper",
                    [Role.Statistic] = "z|z_score",
                    [Role.P] = "p_value",
                    [Role.LogP] = "neg_log_10_p_value",
                },
                // Harmonising may swap the alleles, so the hm_ columns go only with one another.
                new("harmonised", "the GWAS Catalog's harmonised columns")
                {
                    Marks = ["hm_effect_allele"],
                    Filled = "hm_beta|hm_odds_ratio",
                    [Role.Id] = "hm_rsid|hm_variant_id",
                    [Role.Chromosome] = "hm_chrom",
                    [Role.Position] = "hm_pos",
                    [Role.EffectAllele] = "hm_effect_allele",
                    [Role.OtherAllele] = "hm_other_allele",
                    [Role.Estimate] = "hm_beta",
                    [Role.Ratio] = "hm_odds_ratio",
                    [Role.Error] = "standard_error",
                    [Role.Lower] = "hm_ci_lower",
                    [Role.Upper] = "hm_ci_upper",
                    [Role.P] = "p_value",
                },
                // Tstat is a score, not the estimate over its error.
                new("saige", "SAIGE")
                {
                    Marks =
                    [
                        "Allele1",
                        "Allele2",
                        "BETA",
                        "AC_Allele2|AF_Allele2|p.value.NA|Is.SPA|"
                            + "Tstat|varT|MissingRate|imputationInfo",
                    ],
                    [Role.Id] = "MarkerID|rsid|SNPID",
                    [Role.EffectAllele] = "Allele2",
                    [Role.OtherAllele] = "Allele1",
                    [Role.Estimate] = "BETA",
                    [Role.Error] = "SE",
                    [Role.P] = "p.value",
                },
                // GENPOS is in morgans here. BETA and SE belong to the infinitesimal model.
                new("bolt-lmm", "BOLT-LMM")
                {
                    Marks = ["ALLELE1", "ALLELE0", "BETA", "P_BOLT_LMM_INF|P_BOLT_LMM|P_LINREG"],
                    [Role.Position] = "BP|POS",
                    [Role.EffectAllele] = "ALLELE1",
                    [Role.OtherAllele] = "ALLELE0",
                    [Role.Estimate] = "BETA",
                    [Role.Error] = "SE",
                    [Role.P] = "P_BOLT_LMM_INF|P_BOLT_LMM|P_LINREG",
                },
                Regenie("BETA", traitPrefix: null),
                Regenie("BETA.Y1", traitPrefix: "BETA."),
                // Without Firth's fit, Effect is a crude odds ratio from the genotype counts, whose
                // error is SE. The model's own estimate is then in Info.
                new("regenie-htp", "REGENIE's htp layout")
                {
                    Marks = ["Ref", "Alt", "Model", "Effect", "LCI_Effect", "UCI_Effect"],
                    Holds = ("Info", ";SE="),
                    PairsIn = "Info",
                    LogsOfRatios = true,
                    Tests = s_regenieModels,
                    [Role.Id] = "Name",
                    [Role.EffectAllele] = "Alt",
                    [Role.OtherAllele] = "Ref",
                    [Role.Test] = "Model",
                    [Role.Estimate] = "REGENIE_BETA",
                    [Role.Error] = "REGENIE_SE",
                    [Role.P] = "Pval",
                },
                // Effect is an odds ratio for a binary trait, which is one that has controls.
                new("regenie-htp", "REGENIE's htp layout")
                {
                    Marks = ["Ref", "Alt", "Model", "Effect", "LCI_Effect", "UCI_Effect"],
                    Filled = "Num_Controls",
                    Tests = s_regenieModels,
                    [Role.Id] = "Name",
                    [Role.EffectAllele] = "Alt",
                    [Role.OtherAllele] = "Ref",
                    [Role.Test] = "Model",
                    [Role.Ratio] = "Effect",
                    [Role.Lower] = "LCI_Effect",
                    [Role.Upper] = "UCI_Effect",
                    [Role.P] = "Pval",
                },
                new("regenie-htp", "REGENIE's htp layout")
                {
                    Marks = ["Ref", "Alt", "Model", "Effect", "LCI_Effect", "UCI_Effect"],
                    Tests = s_regenieModels,
                    [Role.Id] = "Name",
                    [Role.EffectAllele] = "Alt",
                    [Role.OtherAllele] = "Ref",
                    [Role.Test] = "Model",
                    [Role.Estimate] = "Effect",
                    [Role.Lower] = "LCI_Effect",
                    [Role.Upper] = "UCI_Effect",
                    [Role.P] = "Pval",
                },
                // The sample-size scheme has Zscore, and the standard-error scheme Effect.
                new("metal", "METAL")
                {
                    Marks = ["MarkerName", "Allele1", "Allele2", "StdErr|Zscore"],
                    Filled = "Effect|Zscore",
                    LowerCaseAlleles = true,
                    [Role.Id] = "MarkerName",
                    [Role.EffectAllele] = "Allele1",
                    [Role.OtherAllele] = "Allele2",
                    [Role.Estimate] = "Effect",
                    [Role.Error] = "StdErr",
                    [Role.Statistic] = "Zscore",
                    [Role.P] = "P-value",
                    [Role.LogP] = "log(P)",
                },
                new("finngen", "FinnGen")
                {
                    Marks = ["ref", "alt", "beta", "sebeta"],
                    [Role.Id] = "rsids",
                    [Role.EffectAllele] = "alt",
                    [Role.OtherAllele] = "ref",
                    [Role.Estimate] = "beta",
                    [Role.Error] = "sebeta",
                    [Role.P] = "pval",
                    [Role.LogP] = "mlogp",
                },
                // For a binary trait, T and SE_T are a score and its error.
                new("fastgwa", "fastGWA")
                {
                    Marks = ["SNP", "POS", "A1", "A2", "AF1", "BETA"],
                    [Role.EffectAllele] = "A1",
                    [Role.OtherAllele] = "A2",
                    [Role.Estimate] = "BETA",
                    [Role.Error] = "SE",
                    [Role.P] = "P",
                },
                // A1 is the minor allele unless asked otherwise, and so may be REF.
                new("plink2", "PLINK 2")
                {
                    Marks = ["ID", "A1", "OBS_CT|ERRCODE|T_STAT|Z_STAT", "BETA|OR"],
                    Tests = PlinkTests,
                    [Role.EffectAllele] = "A1",
                    [Role.Test] = "TEST",
                    [Role.Estimate] = "BETA",
                    [Role.Ratio] = "OR",
                    [Role.Error] = "SE|LOG(OR)_SE",
                    [Role.Lower] = "L95",
                    [Role.Upper] = "U95",
                    [Role.Statistic] = "T_STAT|Z_STAT|T_OR_F_STAT|Z_OR_F_STAT",
                    [Role.P] = "P",
                    [Role.LogP] = "NEG_LOG10_P|LOG10_P",
                },
                new("plink-model", "PLINK 1.9's genotype counts")
                {
                    Marks = ["TEST", "AFF", "UNAFF"],
                    Tests = "GENO",
                    [Role.EffectAllele] = "A1",
                    [Role.OtherAllele] = "A2",
                    [Role.Test] = "TEST",
                    [Role.Cases] = "AFF",
                    [Role.Controls] = "UNAFF",
                },
                new("plink", "PLINK 1.9")
                {
                    Marks = ["CHR", "SNP", "BP", "NMISS|F_A", "BETA|OR"],
                    Tests = PlinkTests,
                    [Role.EffectAllele] = "A1",
                    [Role.OtherAllele] = "A2",
                    [Role.Test] = "TEST",
                    [Role.Estimate] = "BETA",
                    [Role.Ratio] = "OR",
                    [Role.Error] = "SE",
                    [Role.Lower] = "L95",
                    [Role.Upper] = "U95",
                    [Role.Statistic] = "STAT|T",
                    [Role.P] = "P",
                },
                // It puts these columns first, and turns A1 into the reference genome's allele.
                new("mungesumstats", "MungeSumstats' layout")
                {
                    Leading = ["SNP", "CHR", "BP", "A1", "A2"],
                    Marks =
                    [
                        "FRQ|IMPUTATION_SNP|IMPUTATION_BETA|IMPUTATION_SE|flipped",
                        "BETA|OR|LOG_ODDS|Z",
                    ],
                    AlleleCaveat =
                        "the effects are put on 'A2', as MungeSumstats has them. "
                        + "If another tool wrote these columns, they may be for 'A1'",
                    [Role.EffectAllele] = "A2",
                    [Role.OtherAllele] = "A1",
                    [Role.Estimate] = "BETA|LOG_ODDS",
                    [Role.Ratio] = "OR",
                    [Role.Error] = "SE",
                    [Role.Statistic] = "Z",
                    [Role.P] = "P",
                },
                // The Wald test is a t. p_lrt and p_score are other tests.
                new("gemma", "GEMMA")
                {
                    Marks = ["rs", "ps", "allele1", "allele0", "beta", "se"],
                    MissingCode = -9,
                    [Role.Position] = "ps",
                    [Role.EffectAllele] = "allele1",
                    [Role.OtherAllele] = "allele0",
                    [Role.Estimate] = "beta",
                    [Role.Error] = "se",
                    [Role.P] = "p_wald",
                },
                Cojo("bC", "bC_se", "pC", "conditional"),
                Cojo("bJ", "bJ_se", "pJ", "joint"),
                Cojo("b", "se", "p", "marginal"),
                // B is the log odds of a difference, not an estimate.
                new("limma", "limma")
                {
                    Marks = ["logFC", "t", "P.Value", "AveExpr|adj.P.Val|B"],
                    Student = true,
                    [Role.Estimate] = "logFC",
                    [Role.Statistic] = "t",
                    [Role.P] = "P.Value",
                },
                new("deseq2", "DESeq2")
                {
                    Marks = ["log2FoldChange", "lfcSE"],
                    [Role.Estimate] = "log2FoldChange",
                    [Role.Error] = "lfcSE",
                    [Role.P] = "pvalue",
                },
                // Its effect is corrected already, and must not be taken for a second estimate.
                new("gpusel", "gpusel's signs.tsv")
                {
                    Marks = ["estimate", "se", "z", "selected", "sign", "status", "effect"],
                    [Role.Estimate] = "estimate",
                    [Role.Error] = "se",
                    [Role.Statistic] = "z",
                },
            ],
            new("table", "a table of no known format")
            {
                Scale = null,
                Tests = PlinkTests,
                [Role.Id] =
                    "id|snp|rsid|variant_id|marker_name|marker|snp_id|"
                    + "rs_number|rs|variant|marker_id|rsids|"
                    + $"{Format.RowNames}|name|probe|probe_id|cpg|gene_id|gene|voxel|term|feature",
                [Role.Chromosome] = PlaceNames.Chromosome,
                [Role.Position] = PlaceNames.Position,
                [Role.EffectAllele] =
                    "effect_allele|counted_allele|ea|tested_allele|coded_allele|a1|allele1|alt",
                [Role.OtherAllele] = "other_allele|non_effect_allele|nea|oa|a2|allele2",
                [Role.Estimate] =
                    "estimate|beta|effect|effect_size|log_or|log_odds|log2FoldChange|"
                    + "logFC|coef|coefficient|est|b|hm_beta",
                [Role.Ratio] = "or|odds_ratio|hazard_ratio|hr|risk_ratio|rr|hm_odds_ratio",
                [Role.Correlation] = "r|correlation|cor|corr|rho|pearson_r",
                [Role.Error] =
                    "se|standard_error|std_err|std_error|se_beta|"
                    + "beta_se|log_or_se|StdErrLogOR|lfcSE|se(coef)",
                [Role.Lower] = "l95|ci_lower|or_95l|lower_ci|conf.low|lci|lower",
                [Role.Upper] = "u95|ci_upper|or_95u|upper_ci|conf.high|uci|upper",
                [Role.Statistic] = "z|z_stat|z_score|z_value|stat|t_stat|t|t_value|statistic",
                [Role.P] = "p|p_value|p_val|Pr(>t)|Pr(>z)",
                [Role.LogP] =
                    "neg_log_10_p_value|neg_log10_p|neg_log10_pval|log10_p|"
                    + "mlog10p|mlogp|minus_log10_p|log10_p_value|lp|log_p",
                [Role.Freedom] = "df|dof",
                [Role.SampleSize] = "n|sample_size|n_obs",
                [Role.Test] = "test",
            }
        );

    /// <summary>b is what went in, and is read only if --estimate-column asks for it.</summary>
    private static Format Cojo(string estimate, string error, string p, string kind) =>
        new("cojo", $"GCTA-COJO's {kind} effects")
        {
            Marks = ["refA", "freq_geno", estimate, error],
            [Role.EffectAllele] = "refA",
            [Role.Estimate] = estimate,
            [Role.Error] = error,
            [Role.P] = p,
        };

    /// <summary>
    /// GENPOS is in bases here. With --no-split, each trait has its own BETA, SE and LOG10P.
    /// </summary>
    private static Format Regenie(string estimate, string? traitPrefix) =>
        new("regenie", "REGENIE")
        {
            Marks = ["ALLELE0", "ALLELE1", "GENPOS", estimate, "CHROM"],
            TraitPrefix = traitPrefix,
            Tests = PlinkTests,
            [Role.Position] = "GENPOS",
            [Role.EffectAllele] = "ALLELE1",
            [Role.OtherAllele] = "ALLELE0",
            [Role.Test] = "TEST",
            [Role.Estimate] = "BETA",
            [Role.Error] = "SE",
            [Role.LogP] = "LOG10P",
        };
}
