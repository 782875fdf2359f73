using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Runs;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>The options of loci and their replication.</summary>
internal sealed class LocusFlags
{
    private static readonly LocusOptions s_defaults = new();

    private readonly Option<long> _window;
    private readonly Option<string?> _genes;
    private readonly Option<double> _ratio;
    private readonly Option<double> _p;

    public LocusFlags(ToolCommand command)
    {
        _window = command.Value(
            "--window",
            "BASES",
            s_defaults.Window,
            "A variant this near to a stronger one belongs to its locus"
        );
        _genes = command.File(
            "--genes",
            "Genes to name near each lead: GTF, GFF3, BED, refFlat or a table"
        );
        _ratio = command.Value(
            "--replication-ratio",
            "R",
            s_defaults.ReplicationRatio,
            "Forecast replication in a study this many times the size. "
                + "If given, selected items get a forecast too"
        );
        _p = command.Value(
            "--replication-p",
            "P",
            s_defaults.ReplicationP,
            "The two-sided p-value that a replication must reach, with the same sign"
        );
    }

    public LocusOptions Options(ParseResult parsed)
    {
        var options = new LocusOptions
        {
            Window = parsed.GetValue(_window),
            ReplicationRatio = parsed.GetValue(_ratio),
            ReplicationP = parsed.GetValue(_p),
        };
        options.Check();
        return options;
    }

    public bool AsksForReplication(RunContext run) =>
        run.WasGiven(_ratio.Name) || run.WasGiven(_p.Name);

    public GeneFile? ReadGenes(ParseResult parsed, RunContext run) =>
        parsed.GetValue(_genes) is { } path ? GeneFile.Read(path, run) : null;

    public void WarnOfNoPositions(RunContext run)
    {
        run.WarnIfGiven(_window.Name, "the items have no positions");
        run.WarnIfGiven(_genes.Name, "the items have no positions");
    }
}
