using System.Globalization;
using GpuSelective.Stats.Regions;

string[][] lines = [.. File.ReadLines(args[0]).Select(line => line.Split('\t'))];
Site[] sites =
[
    .. lines[1..]
        .Select(cells => new Site(cells[1], long.Parse(cells[2], CultureInfo.InvariantCulture))),
];
double[][] betas =
[
    .. lines[1..]
        .Select(cells =>
            Array.ConvertAll(cells[3..], cell => double.Parse(cell, CultureInfo.InvariantCulture))
        ),
];
Design design = Design.TwoGroups([
    .. lines[0][3..].Select(name => name.StartsWith("case", StringComparison.Ordinal)),
]);

RegionResults results = RegionAnalysis.Run(
    SiteMatrix.FromRows(sites, betas),
    design,
    new RegionOptions { Fdr = 0.05 }
);
foreach (Finding finding in results.FindingRecords)
    Console.WriteLine(
        $"{finding.Locus.Chromosome}:{finding.Locus.Start}-{finding.Locus.End} {finding.Effect:0.000} ({finding.Lower:0.000} to {finding.Upper:0.000})"
    );
