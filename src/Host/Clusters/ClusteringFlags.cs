using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Runs;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Clusters;

/// <summary>How voxels are joined and named, in any command that makes a table of clusters.</summary>
internal sealed class ClusteringFlags(ToolCommand command)
{
    private readonly Option<string?> _atlas = command.File(
        "--atlas",
        "An image of regions' numbers, in the same space, to name the peaks from"
    );
    private readonly Option<string?> _names = command.File(
        "--atlas-names",
        "The atlas's names: a table of index and name, a FreeSurfer table, or FSL's XML"
    );
    private readonly Option<int> _neighbours = command.Value(
        "--neighbours",
        "6|18|26",
        new ClusterOptions().Neighbours,
        "Join voxels that share a face (6, as nilearn does), also an edge (18, SPM) or also a corner (26, FSL)"
    );

    public string[] Names => [_atlas.Name, _names.Name, _neighbours.Name];

    public int Neighbours(ParseResult parsed) => parsed.GetValue(_neighbours);

    public void Check(ParseResult parsed)
    {
        new ClusterOptions { Neighbours = Neighbours(parsed) }.Check();
        InvalidInputException.Require(
            parsed.GetValue(_names) is null || parsed.GetValue(_atlas) is not null,
            "--atlas-names needs --atlas"
        );
    }

    public Atlas? ReadAtlas(ParseResult parsed, RunContext run) =>
        parsed.GetValue(_atlas) is { } path ? new Atlas(path, parsed.GetValue(_names), run) : null;
}
