using GpuSelective.Stats.Signs;
using GpuSelective.Studies;
using static GpuSelective.Stats.Tests.Studies.Promise;

namespace GpuSelective.Stats.Tests.Studies;

internal sealed class LocusCalibrationTests
{
    private static readonly Execution s_execution = new();

    /// <summary>Without LD and with few effects, nothing is left over: the rate is the stated one.</summary>
    [Test]
    public void WithoutLdTheRateIsUsedInFull()
    {
        var trait = new Trait(Causal: 2, 30) { Block = 1 };
        LocusTrial[] trials = s_execution.Map(200, replicate => new LocusTrial(
            new Gwas(2000, trait, s_execution.Seed, replicate),
            new SignOptions { Fcr = 0.2 },
            new LocusOptions { Window = 1 },
            s_execution.Serial
        ));
        AssertNear(Figure.Mean(trials.Select(trial => trial.MissedShare)), 0.2);
        AssertNear(Figure.Mean(trials.Select(trial => trial.Listed.FalseShare)), 0.2 * 0.99);
    }

    [Test]
    public void GeneratedScoresAreUnitNormalsAboutTheirTruth()
    {
        double[] variances = s_execution.Map(40, replicate =>
        {
            var scan = new Gwas(2000, Trait.Polygenic, s_execution.Seed, replicate);
            return scan.Scores.Zip(scan.Truth, (z, truth) => Math.Pow(z - truth, 2)).Average();
        });
        AssertNear(Figure.Mean(variances), 1);
    }

    [Test]
    [Category("Slow")]
    public void LociKeepTheirRateAndBeatTheUsualList()
    {
        StudyTable[] tables = [.. LocusStudies.Run(40, s_execution)];
        (StudyTable rates, StudyTable counts, StudyTable effects) = (
            tables[0],
            tables[1],
            tables[2]
        );
        foreach (
            var cell in rates.Cells.Where(cell => cell.Column is "false loci" or "missed intervals")
        )
            AssertAtMost(cell.Figure, 0.05);
        AssertAtLeast(rates["sparse, one huge locus", "false clumps of variants"], 0.5);
        AssertAtLeast(counts["weak", "blocks"], 1.5 * counts["weak", "usual blocks"].Value);
        AssertAtMost(counts["polygenic, one huge locus", "rows of the huge locus"], 1.05);
        AssertAtMost(counts["sparse, blocks of 2 Mb", "rows a block"], 1.05);
        AssertAtMost(
            effects["weak", "squared error"],
            0.7 * effects["weak", "raw squared error"].Value
        );
    }
}
