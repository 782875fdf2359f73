using CsCheck;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Stats.Tests.Regions;

internal sealed class SiteOrderTests
{
    [Test]
    public void AStretchHoldsTheSitesThatLieInIt() =>
        Gen.Select(
                Gen.Select(Seeded.Among("1", "2", "X"), Gen.Long[1, 60]).Array[1, 120],
                Gen.Long[-2, 65],
                Gen.Long[-2, 65]
            )
            .ForAll(2000, input =>
            {
                ((string Name, long Position)[] rows, long start, long end) = input;
                var order = new SiteOrder([
                    .. rows.Select(row => new Site(row.Name, row.Position)),
                ]);
                (int first, int after) = order.Within(new Locus("2", start, end));
                Assert.That(
                    Enumerable
                        .Range(first, after - first)
                        .Select(site =>
                            (order.ChromosomeNames[order.Chromosome(site)], order.Position(site))
                        ),
                    Is.EqualTo(
                        rows.Where(row =>
                                row.Name == "2" && row.Position >= start && row.Position <= end
                            )
                            .Distinct()
                            .Order()
                    )
                );
            });
}
