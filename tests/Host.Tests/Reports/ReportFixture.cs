namespace GpuSelective.Host.Tests.Reports;

internal abstract class ReportFixture : ToolFixture
{
    /// <summary>The human autosomes' lengths, in megabases.</summary>
    protected static int[] Lengths { get; } =
    [
        249,
        243,
        198,
        191,
        181,
        171,
        159,
        146,
        141,
        136,
        135,
        134,
        115,
        107,
        103,
        90,
        81,
        78,
        59,
        63,
        48,
        51,
    ];

    protected string ReportUrl => new Uri(Temp("out/report.html")).AbsoluteUri;

    protected List<Dictionary<string, string>> Table(string name) =>
        Checkout.Rows(File.ReadAllText(Temp($"out/{name}.tsv")));

    protected Task<Chromium> OpenAsync(params string[] command)
    {
        Run([.. command, "--out", Temp("out")]).Succeeded();
        return Chromium.OpenAsync(ReportUrl);
    }

    /// <summary>
    /// Three genomes with a point each megabase. s1 gains chr2, chr21 and chr22, loses RB1 and has MYC
    /// at 4.5. s10 gains chr20. "Tumour A" gains chr21. ADARB1 lies on chr21, and TP53 is never changed.
    /// </summary>
    protected Task<Tab> OpenCohortAsync(string browser)
    {
        var random = new Random(1);
        string Value(double mean) => $"{mean + (0.3 * (random.NextDouble() - 0.5)):F3}";
        static double First(int chromosome, int at) =>
            (chromosome, at) switch
            {
                (2 or 21 or 22, _) => 0.5,
                (13, > 40 and <= 60) => -0.6,
                (8, > 120 and <= 130) => 4.5,
                _ => 0,
            };
        IEnumerable<string[]> rows =
            from chromosome in Enumerable.Range(1, Lengths.Length)
            from at in Enumerable.Range(1, Lengths[chromosome - 1])
            select (string[])
                [
                    $"chr{chromosome}",
                    $"{at}000000",
                    Value(First(chromosome, at)),
                    Value(chromosome == 20 ? 0.5 : 0),
                    Value(chromosome == 21 ? 0.5 : 0),
                ];

        // More genes than a cell lists, or a figure draws, come before RB1.
        IEnumerable<string> crowd = Enumerable
            .Range(0, 60)
            .Select(i =>
                $"NEAR{i}\tchr13\t{42_000_000 + (100_000 * i)}\t{42_050_000 + (100_000 * i)}\t+\n"
            );
        string genes = Save(
            "genes.tsv",
            "symbol\tchrom\tstart\tend\tstrand\nRB1\tchr13\t48877883\t49056026\t+\nADARB1\tchr21\t46494493\t46646478\t+\n"
                + "MYC\tchr8\t128748315\t128753680\t+\nTP53\tchr17\t7571720\t7590868\t-\n"
                + string.Concat(crowd)
        );
        string profiles = Save(
            "log2.tsv",
            Join(rows.Prepend(["chrom", "pos", "s1", "s10", "Tumour A"]))
        );
        Run("changepoints", profiles, "--genes", genes, "--out", Temp("out")).Succeeded();
        return Tab.OpenAsync(browser, ReportUrl);
    }
}
