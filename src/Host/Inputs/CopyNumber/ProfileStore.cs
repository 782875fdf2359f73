using System.Runtime.InteropServices;
using GpuSelective.Host.Scratch;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>Where some values lie in a temporary file.</summary>
internal readonly record struct Stored(long Offset, int Count);

/// <summary>A table's rows without their values, as a <see cref="ProfileStore"/> holds them.</summary>
internal sealed record StoredBins(
    int Rows,
    bool HasChromosomes,
    Stored Chromosomes,
    Stored Starts,
    Stored Ends,
    Stored Genes
);

/// <summary>One sample as a <see cref="ProfileStore"/> holds it.</summary>
internal sealed record StoredSample(
    string Name,
    TableKind Table,
    StoredBins Bins,
    Stored Values,
    Stored Weights,
    Stored Depths
);

/// <summary>What is known of the file that a sample came from.</summary>
/// <param name="Name">As it was given.</param>
/// <param name="IsCnr">Whether it is CNVkit's.</param>
/// <param name="HoldsLogRatios">Whether its format or the user says so.</param>
internal sealed record TableKind(string Name, bool IsCnr, bool HoldsLogRatios);

/// <summary>
/// A cohort's samples in a temporary file. Each input is read once, even from a pipe, and a fault
/// in the last is found before any is analysed. Not thread-safe.
/// </summary>
internal sealed class ProfileStore : IDisposable
{
    private readonly AppendFile _file = new();

    /// <summary>The names of chromosomes and genes, which are stored as their places here.</summary>
    private readonly OrderedDictionary<string, int> _labels = [];

    private (Bins Bins, StoredBins Stored)? _lastAdded;
    private (StoredBins Stored, BinLayout Layout)? _lastLoaded;

    /// <summary>Returns what adds each sample that was measured on these bins.</summary>
    public Func<string, double[], StoredSample> Add(
        TableKind table,
        Bins bins,
        int rows,
        bool hasChromosomes
    )
    {
        StoredBins stored =
            _lastAdded is var (last, same)
            && (same.Rows, same.HasChromosomes) == (rows, hasChromosomes)
            && last.HasPlacesOf(bins)
                ? same
                : new StoredBins(
                    rows,
                    hasChromosomes,
                    Put(bins.Chromosomes.ConvertAll(Number)),
                    Put(bins.Starts),
                    Put(bins.Ends),
                    Put(bins.Genes.ConvertAll(Number))
                );
        _lastAdded = (bins, stored);
        Stored weights = Put(bins.Weights);
        Stored depths = Put(bins.Depths);
        return (name, values) =>
            new StoredSample(
                name,
                table,
                stored,
                new Stored(_file.Append<double>(values), values.Length),
                weights,
                depths
            );
    }

    public BinLayout Layout(StoredBins bins)
    {
        if (_lastLoaded is var (last, same) && ReferenceEquals(last, bins))
            return same;
        long[]? starts = Get<long>(bins.Starts);
        ProbeOrder order = starts is null
            ? new ProbeOrder(bins.Rows)
            : new ProbeOrder(Labels(bins.Chromosomes), starts, Get<long>(bins.Ends) ?? starts);
        var layout = new BinLayout(order, Labels(bins.Genes), bins.HasChromosomes);
        _lastLoaded = (bins, layout);
        return layout;
    }

    public Profile Load(StoredSample sample)
    {
        BinLayout layout = Layout(sample.Bins);
        return new Profile(sample.Name, Get<double>(sample.Values)!, layout.Order)
        {
            Source = sample.Table.Name,
            Bins = new BinQuality
            {
                Weights = Get<double>(sample.Weights),
                Depths = Get<double>(sample.Depths),
                OffTarget = layout.OffTarget,
            },
        };
    }

    public void Dispose() => _file.Dispose();

    private int Number(string label) =>
        _labels.TryAdd(label, _labels.Count) ? _labels.Count - 1 : _labels[label];

    private string[] Labels(Stored numbers) =>
        Array.ConvertAll(Get<int>(numbers) ?? [], number => _labels.GetAt(number).Key);

    private Stored Put<T>(List<T> values)
        where T : struct => new(_file.Append<T>(CollectionsMarshal.AsSpan(values)), values.Count);

    private T[]? Get<T>(Stored stored)
        where T : struct
    {
        if (stored.Count == 0)
            return null;
        var values = new T[stored.Count];
        _file.Read<T>(values, stored.Offset);
        return values;
    }
}
