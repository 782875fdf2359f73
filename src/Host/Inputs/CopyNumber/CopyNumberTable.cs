using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>The samples of one file, on the bins of its first.</summary>
internal sealed class CopyNumberTable : IDisposable
{
    private readonly CopyNumberCohort _cohort;
    private readonly List<StoredSample> _samples;

    public CopyNumberTable(string path, RunContext run)
    {
        _cohort = new CopyNumberCohort(Overrides.None, run);
        _samples = _cohort.Read([path], [], only: null);
    }

    public string Name => _samples[0].Table.Name;

    public ProbeOrder Order => _cohort.Layout(_samples[0]).Order;

    public BinQuality? Quality => _cohort.Load(_samples[0]).Bins;

    public double[] Values(int sample) => [.. _cohort.Load(_samples[sample]).Values];

    public void Dispose() => _cohort.Dispose();
}
