using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Studies;

/// <summary>
/// Two groups of samples that stand for two populations, at sites in genome order with no value
/// missing.
/// </summary>
/// <param name="Name">What the tables call it.</param>
/// <param name="Sites">The sites.</param>
/// <param name="Controls">A row of values for each site.</param>
/// <param name="Cases">The same for the cases.</param>
internal sealed record Cohort(string Name, Site[] Sites, double[][] Controls, double[][] Cases)
{
    /// <summary>Each site's true effect.</summary>
    public double[] Effects { get; } =
    [.. Cases.Zip(Controls, (cases, controls) => cases.Average() - controls.Average())];

    public static Cohort Generated(long seed)
    {
        const int Half = 20;
        var sites = Simulation
            .Methylation(3000, Half, Half, new HostRandom(seed, 0, purpose: 3))
            .ToArray();
        return new Cohort(
            "a generated data set",
            Array.ConvertAll(sites, site => site.Site),
            Array.ConvertAll(sites, site => site.Betas[..Half]),
            Array.ConvertAll(sites, site => site.Betas[Half..])
        );
    }

    /// <summary>Takes the sites of a data set that have every value.</summary>
    public static Cohort Of(string name, SiteMatrix matrix, Design design)
    {
        double[] isCase = design.Model.Interest;
        InvalidInputException.Require(
            design.IsTwoGroups && isCase.Count(0.0) > 2 && isCase.Count(1.0) > 2,
            "the data set needs two groups of at least three samples"
        );

        var reader = SiteReader.Open(matrix, design.Model, leastDepth: 1);
        SiteOrder order = reader.Order;
        List<Site> sites = [];
        List<double[]> controls = [];
        List<double[]> cases = [];
        var values = new double[matrix.Samples];
        for (int site = 0; site < reader.Count; site++)
        {
            reader.Read(site, values, new double[values.Length]);
            if (values.Contains(double.NaN))
                continue;
            sites.Add(
                new Site(order.ChromosomeNames[order.Chromosome(site)], order.Position(site))
            );
            controls.Add([.. values.Where((_, sample) => isCase[sample] == 0)]);
            cases.Add([.. values.Where((_, sample) => isCase[sample] == 1)]);
        }

        InvalidInputException.Require(
            sites.Count > 0,
            "the data set has no site without missing values"
        );
        return new Cohort(name, [.. sites], [.. controls], [.. cases]);
    }
}
