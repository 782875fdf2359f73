using CsCheck;

namespace GpuSelective.Host.Tests.Changepoints;

/// <summary>The files that gpusel recurrent reads.</summary>
internal sealed class SegmentFileTests : RecurrentFixture
{
    private const string Header = "ID chrom loc.start loc.end seg.mean";

    private static readonly Lazy<string> s_peaks = new(() =>
        Recurrent(Cohort, "--spacing", "1000000").Succeeded().Output
    );

    /// <summary>The fields are a sample, a chromosome, a start from 1 and from 0, an end, a log ratio and copies.</summary>
    [TestCase(
        "all.seg",
        "Sample Chromosome Start End Num_Probes Segment_Mean",
        "{0} {1} {2} {4} 9 {5}",
        ""
    )]
    [TestCase("all.txt", null, "{0} {1} {2} {4} 9 {5}", "")]
    [TestCase(
        "{0}/x.nocnv_grch38.seg.v2.txt",
        "GDC_Aliquot Chromosome Start End Num_Probes Segment_Mean",
        "{0} {1} {2} {4} 9 {5}",
        ""
    )]
    [TestCase(
        "{0}/x.seg.txt",
        "GDC_Aliquot Chromosome Start End Copy_Number Major_Copy_Number Minor_Copy_Number",
        "{0} {1} {2} {4} {6} 1 1",
        ""
    )]
    [TestCase("{0}.cns", "chromosome start end gene log2 probes", "{1} {3} {4} - {5} 9", "")]
    [TestCase(
        "{0}.seg",
        "CONTIG START END NUM_POINTS_COPY_RATIO MEAN_LOG2_COPY_RATIO",
        "{1} {2} {4} 9 {5}",
        ""
    )]
    [TestCase(
        "all.tsv",
        "sample chrom start end points mean change call",
        "{0} {1} {2} {4} 9 0 {5} neutral",
        ""
    )]
    [TestCase("all.seg", Header, "{0} {1} {2} {4} {6}", "--scale ratio")]
    [TestCase(
        "all.tsv",
        "who where from to cn",
        "{0} {1} {2} {4} {5}",
        "--sample-column who --chrom-column where --pos-column from --end-column to --value-column cn"
    )]
    public void EveryFormGivesTheSamePeaks(string file, string? header, string row, string options)
    {
        string Line(string[] cells) =>
            string.Format(
                null,
                row,
                cells[0],
                cells[1],
                cells[2],
                long.Parse(cells[2], null) - 1,
                cells[3],
                cells[4],
                2 * double.Exp2(double.Parse(cells[4], null))
            );
        foreach (
            var own in Cells(Cohort)
                .Skip(1)
                .Reverse()
                .GroupBy(cells => string.Format(null, file, cells[0]))
        )
            Typed(
                $"in/{own.Key}",
                string.Join('|', own.Select(Line).Prepend(header).OfType<string>())
            );
        Save("in/MANIFEST.txt", "id\tfilename\n");
        Save("in/case_1.bintest.cns", "CNVkit's tests of single bins");
        Outcome outcome = Recurrent([
                Temp("in"),
                "--spacing",
                "1000000",
                .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            ])
            .Succeeded();

        // A logarithm of a power can land on the other side of the least change.
        string[] Places(string table) =>
            [
                .. Checkout
                    .Rows(table)
                    .Select(peak =>
                        $"{peak["kind"]} {peak["chrom"]} {peak["pos"]} {peak["carriers"]}"
                    ),
            ];
        Assert.That(Places(outcome.Output), Is.EqualTo(Places(s_peaks.Value)).And.Not.Empty);
    }

    [TestCase(
        "a 1 1 900 0|b 1 1 900 0|a chr1 500 2000 0.3",
        "line 4: this segment of 'a' starts at 500",
        "line 2. A sample's segments may not overlap"
    )]
    [TestCase(
        "a 1 1 900 1|a 2 1 900 1.5|b 1 1 900 0",
        "line 2: the values of 'a' are never negative",
        "--scale ratio"
    )]
    [TestCase("a 9 1 141000000 0|b 17 1 83000000 0", "'a' fit only hg19", "'b' only hg38")]
    [TestCase("a 1 900 1 0", "line 2, column 4", "before its start")]
    [TestCase("a 1 1 900 0|a 2 1 900 high", "line 3, column 5", "'high'")]
    [TestCase("a 1 1 900 0|a NA 1 900 0", "line 3, column 2", "needs a chromosome")]
    [TestCase("a 1 1 9000000 0", "c.seg: ", "there is 1 sample")]
    [TestCase("a 1 1 9000000 0|b X 1 9000000 0", "sample 'b'", "no segment on an autosome")]
    [TestCase("a 1 1 9000000 0|b 1 1 9000000 NA", "sample 'b'", "no segment on an autosome")]
    [TestCase("a 1 1 9 0|b 1 1 9 0", "no marker", "neutral ones too")]
    public void BadSegmentsAreRefused(string rows, string where, string what) =>
        Recurrent(Typed("c.seg", $"{Header}|{rows}")).Refused(where, what);

    [Test]
    public void OtherMistakesAreNamed()
    {
        Recurrent(Profiles).Refused("no column of", "gpusel changepoints");
        Recurrent(Typed("t.cnr", "chromosome start end gene log2|1 0 9 G 0"))
            .Refused("a .cnr holds bins");
        Recurrent(Cohort, "--build", "hg19").Refused("run past the ends");
        Recurrent(Cohort, "--fwer", "0.001").Refused("Give at least 4999");
        Recurrent(Cohort, "--spacing", "10").Refused("Give a wider one");
        Recurrent(Cohort, "--table", "genes").Refused("needs --genes");
        string lifted = Typed("c.seg", $"{Header}|a 1 1 9000000 1|b 1 1 9000000 1|c 1 1 1000000 1");
        Assert.That(
            Recurrent(lifted, "--scale", "log").Succeeded().Log,
            Does.Contain("'c' cover under half")
        );
    }

    [Test]
    public void AnyTableEndsInAResultOrAClearError() =>
        Gen.Select(
                Seeded.Among("a", "b", "c"),
                Seeded.Among("1", "chr2", "X", "23"),
                Gen.Int[0, 5],
                Seeded.Among(0, 1, 2_000_000, 3_000_000),
                Seeded.Among("0", "-0.5", "3", "NA", "-Inf", "0.1")
            )
            .Array[1, 25]
            .ForAll(40, rows =>
            {
                IEnumerable<string> lines = rows.DistinctBy(row =>
                        (row.Item1, row.Item2, row.Item3)
                    )
                    .Select(row =>
                        $"{row.Item1} {row.Item2} {3_000_000 * row.Item3} {(3_000_000 * row.Item3) + row.Item4} {row.Item5}"
                    );
                Outcome outcome = Recurrent(
                    Typed("c.seg", string.Join('|', lines.Prepend(Header))),
                    "--fwer",
                    "0.9",
                    "--out",
                    Temp("out")
                );
                Assert.That(outcome.Code, Is.AnyOf(0, 2), outcome.Log);
            });

    private string Typed(string name, string text) =>
        Save(name, text.Replace(' ', '\t').Replace('|', '\n') + "\n");
}
