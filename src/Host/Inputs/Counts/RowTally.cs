using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>What became of the rows of one file.</summary>
internal sealed class RowTally
{
    public long Rows { get; set; }

    public long OtherModification { get; set; }

    public long OtherContext { get; set; }

    public long WithoutReads { get; set; }

    /// <summary>Of the rows kept, those that do not say what context they are in.</summary>
    public long ContextUnstated { get; set; }

    /// <summary>The rows whose level is above 0 and under half a read, less those with a read.</summary>
    public long SliverExcess { get; set; }

    public bool HasKept => Rows > OtherModification + OtherContext + WithoutReads;

    public void RequireSomeKept(string file)
    {
        if (HasKept)
            return;
        (long Count, string Reason)[] causes =
        [
            (OtherModification, "of another modification than --modification asks for"),
            (OtherContext, "in another context than --context asks for"),
            (WithoutReads, "without reads"),
        ];
        IEnumerable<string> parts = causes
            .Where(cause => cause.Count > 0)
            .Select(cause => $"{Words.Counted(cause.Count, "row")} {cause.Reason}");
        throw new InvalidInputException(
            $"{file}: no row is left to analyse. It has {string.Join(", and ", parts)}"
        );
    }
}
