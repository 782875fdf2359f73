using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Runs;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Clusters;

/// <summary>The flags that become <see cref="ClusterOptions"/>.</summary>
internal sealed class ClusterFlags(ToolCommand command, ClusteringFlags clustering)
{
    private static readonly ClusterOptions s_usual = new();

    private readonly Option<double> _voxelP = command.Value(
        "--voxel-p",
        "P",
        s_usual.VoxelP,
        "The two-sided p-value under which a voxel joins a cluster"
    );
    private readonly Option<double> _fwer = command.Value(
        "--fwer",
        "RATE",
        s_usual.Fwer,
        "The chance of any false finding"
    );
    private readonly Option<double?> _fdr = command.Optional<double?>(
        "--fdr",
        "RATE",
        "List clusters at this false discovery rate, in place of --fwer"
    );
    private readonly Option<int> _permutations = command.Value(
        "--permutations",
        "N",
        s_usual.Permutations,
        "How many relabellings of each kind to draw"
    );
    private readonly Option<double> _level = command.Value(
        "--level",
        "LEVEL",
        s_usual.Level,
        "The level of the intervals"
    );
    private readonly Option<bool> _pooled = command.Flag(
        "--pooled",
        "Take all groups to share a variance: the plain t, and permutations alone"
    );

    public ClusterOptions Options(ParseResult parsed, RunContext run)
    {
        var options = new ClusterOptions
        {
            VoxelP = parsed.GetValue(_voxelP),
            Neighbours = clustering.Neighbours(parsed),
            Fwer = parsed.GetValue(_fwer),
            Fdr = parsed.GetValue(_fdr),
            Permutations = parsed.GetValue(_permutations),
            Level = parsed.GetValue(_level),
            Pooled = parsed.GetValue(_pooled),
        };
        InvalidInputException.Require(
            options.Fdr is null || !run.WasGiven(_fwer.Name),
            "give --fwer or --fdr, not both"
        );
        options.Check();
        return options;
    }
}
