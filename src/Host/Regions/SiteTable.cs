using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>sites.tsv: the usual test of every site, which takes no account of regions or of selection.</summary>
internal static class SiteTable
{
    public const string Header = "chrom\tpos\tobserved\tse\tt\t";

    public static Column[] Columns(RegionResults results, RegionNames names)
    {
        FittedSites sites = results.Sites;

        // The first test makes them all, on every thread, which it could not from within a row.
        if (sites.Count > 0)
            sites.Test(0);
        return
        [
            Column.Text("chrom", i => sites[i].Chromosome),
            Column.Whole("pos", i => sites[i].Position),
            Column.Number("observed", i => sites.Effect(i)),
            Column.Number("se", i => sites.Test(i).StandardError),
            Column.Number("t", i => sites.Test(i).T),
            Column.Number("p_value", i => sites.Test(i).PValue),
            Column.Number("q_value", i => sites.Test(i).QValue),
            .. names.AllColumns(i => new Locus(
                sites[i].Chromosome,
                sites[i].Position,
                sites[i].Position
            )),
        ];
    }
}
