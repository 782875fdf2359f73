using CsCheck;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Stats.Tests.Clusters;

internal sealed class VoxelMaskTests
{
    private const double Threshold = 1;

    /// <summary>Few distinct values, so that peaks tie.</summary>
    private static Gen<(int[] Sizes, int[] Voxels, double[] Values)> Maps =>
        from sizes in Gen.Int[1, 6].Array[3]
        from cells in Gen.Int[-4, 4].Array[sizes[0] * sizes[1] * sizes[2]]
        let voxels = Enumerable.Range(0, cells.Length).Where(v => v == 0 || cells[v] != 0).ToArray()
        select (sizes, voxels, Array.ConvertAll(voxels, v => cells[v] / 2.0));

    [Test]
    public void ClustersAreThoseOfAFlood([Values(6, 18, 26)] int neighbours) =>
        Maps.ForAll(300, map =>
        {
            IReadOnlyList<Cluster> found = new VoxelMask(map.Sizes, map.Voxels).FindClusters(
                map.Values,
                Threshold,
                neighbours
            );
            Assert.That(
                found.Select(cluster => cluster.Voxels).OrderBy(voxels => voxels[0]),
                Is.EqualTo(Brains.Flood(map.Sizes, map.Voxels, map.Values, Threshold, neighbours))
            );
            Assert.That(
                found.Select(cluster => cluster.Direction * cluster.Mass),
                Is.EqualTo(
                    found.Select(cluster =>
                        cluster.Voxels.Sum(v =>
                            map.Values[v] - (Math.Sign(map.Values[v]) * Threshold)
                        )
                    )
                )
            );
            Assert.That(found.Select(cluster => cluster.Mass), Is.Ordered.Descending);
        });

    [Test]
    public void PeaksBeatTheirClustersVoxelsAroundThem() => Maps.ForAll(300, map =>
        {
            int[] strides = [1, map.Sizes[0], map.Sizes[0] * map.Sizes[1]];
            int Index(int v, int axis) => map.Voxels[v] / strides[axis] % map.Sizes[axis];
            bool Touch(int a, int b) =>
                Enumerable.Range(0, 3).All(axis => Math.Abs(Index(a, axis) - Index(b, axis)) <= 1);
            foreach (
                Cluster cluster in new VoxelMask(map.Sizes, map.Voxels).FindClusters(
                    map.Values,
                    Threshold
                )
            )
            {
                int[] ranked = [.. cluster.Voxels.OrderByDescending(v => Math.Abs(map.Values[v]))];
                Assert.That(
                    cluster.Peaks,
                    Is.EqualTo(
                        ranked.Where(
                            (v, rank) => !ranked.Take(rank).Any(higher => Touch(v, higher))
                        )
                    )
                );
            }
        });

    [TestCase(new[] { 2, 2 }, new[] { 0 }, "three positive sizes")]
    [TestCase(new[] { 2, 2, 2 }, new int[0], "no voxels")]
    [TestCase(new[] { 2, 2, 2 }, new[] { 1, 1 }, "must ascend")]
    [TestCase(new[] { 2, 2, 2 }, new[] { -1 }, "within its grid")]
    [TestCase(new[] { 2, 2, 2 }, new[] { 8 }, "within its grid")]
    public void ABadMaskIsRefused(int[] sizes, int[] voxels, string cause) =>
        Assert.That(
            () => new VoxelMask(sizes, voxels),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains(cause)
        );
}
