using GpuSelective.Stats.Signs;

namespace GpuSelective.Studies;

/// <summary>Loci in generated scans, beside the usual clumps of variants past 5e-8.</summary>
internal static class LocusStudies
{
    private const int Variants = 40_000;

    private static readonly SignOptions s_signs = new();
    private static readonly LocusOptions s_loci = new();

    public static IReadOnlyList<Study> All { get; } =
    [new("loci", inputs => Run(inputs.Replicates, inputs.Execution))];

    private static (string Name, Trait Trait)[] Settings =>
        [
            ("null", Trait.Null),
            ("sparse", Trait.Sparse),
            ("weak", Trait.Weak),
            ("polygenic", Trait.Polygenic),
            ("null, one huge locus", Trait.Null with { HasHugeLocus = true }),
            ("sparse, one huge locus", Trait.Sparse with { HasHugeLocus = true }),
            ("polygenic, one huge locus", Trait.Polygenic with { HasHugeLocus = true }),
            ("sparse, blocks of 2 Mb", Trait.Sparse with { Block = 2_000_000 }),
        ];

    public static IEnumerable<StudyTable> Run(int replicates, Execution execution)
    {
        var rates = new StudyTable(
            "locus-rates",
            "False loci and missed intervals",
            $"Scans of {Variants:N0} variants 5 kb apart, in blocks of LD of 200 kb unless stated, "
                + $"at q = {s_signs.Fcr}. The huge locus has z = 40 and a block of 5 Mb. A locus is "
                + "false if its lead has no effect, or one of the other sign. The last column clumps "
                + "the variants that signs selects.",
            "Trait"
        )
        {
            Nominal = s_signs.Fcr,
        };
        var counts = new StudyTable(
            "locus-counts",
            "True blocks found, and rows for each",
            "The same scans. The usual list clumps the variants past 5e-8 within 500 kb.",
            "Trait"
        );
        var effects = new StudyTable(
            "locus-effects",
            "The leads' effects and replication",
            "The same scans. Errors are in standard errors, and replication is at p < 0.05 in a "
                + "study of the same size.",
            "Trait"
        );
        foreach ((string row, Trait trait) in Settings)
        {
            LocusTrial[] trials = Trials(trait, replicates, execution);
            Figure Mean(Func<LocusTrial, double> value) => Figure.Mean(trials.Select(value));
            Figure Ratio(Func<LocusTrial, double> sum, Func<LocusTrial, double> count) =>
                Figure.Ratio(trials.Select(trial => (sum(trial), count(trial))));
            rates[row, "false loci"] = Mean(trial => trial.Listed.FalseShare);
            rates[row, "missed intervals"] = Mean(trial => trial.MissedShare);
            rates[row, "false clumps of variants"] = Mean(trial => trial.Selected.FalseShare);
            if (trait.Causal == 0 && !trait.HasHugeLocus)
                continue;
            counts[row, "blocks"] = Mean(trial => trial.Listed.Blocks);
            counts[row, "usual blocks"] = Mean(trial => trial.Usual.Blocks);
            counts[row, "rows a block"] = Ratio(t => t.Listed.True, t => t.Listed.Blocks);
            counts[row, "usual rows a block"] = Ratio(t => t.Usual.True, t => t.Usual.Blocks);
            if (trait.HasHugeLocus)
            {
                counts[row, "rows of the huge locus"] = Mean(trial => trial.Listed.Huge);
                counts[row, "its usual rows"] = Mean(trial => trial.Usual.Huge);
            }

            if (trait.Causal == 0)
                continue;
            effects[row, "bias"] = Ratio(t => t.Corrected.Sum, t => t.Listed.Rows);
            effects[row, "raw bias"] = Ratio(t => t.Raw.Sum, t => t.Listed.Rows);
            effects[row, "squared error"] = Ratio(t => t.Corrected.Squares, t => t.Listed.Rows);
            effects[row, "raw squared error"] = Ratio(t => t.Raw.Squares, t => t.Listed.Rows);
            effects[row, "forecast"] = Ratio(t => t.Forecast, t => t.Listed.Rows);
            effects[row, "replicated"] = Ratio(t => t.Replicated, t => t.Listed.Rows);
        }

        return [rates, counts, effects];
    }

    public static LocusTrial[] Trials(Trait trait, int replicates, Execution execution) =>
        execution.Map(replicates, replicate => new LocusTrial(
            new Gwas(Variants, trait, execution.Seed, replicate),
            s_signs,
            s_loci,
            execution.Serial
        ));
}
