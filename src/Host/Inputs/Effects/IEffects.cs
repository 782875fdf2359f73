using GpuSelective.Host.Writing;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>The items of a sign analysis: the rows of a table, or the voxels of an image.</summary>
internal interface IEffects
{
    string Name { get; }

    EffectKind Kind { get; }

    /// <summary>A phrase that starts "read as".</summary>
    string Description { get; }

    /// <summary>Whether t statistics were turned into normal scores.</summary>
    bool IsStudent { get; }

    /// <summary>The items whose error comes from a p-value that is only a bound.</summary>
    IReadOnlySet<int> Bounded { get; }

    /// <summary>Whether any item has a <see cref="Locus"/>.</summary>
    bool HasPlaces => false;

    /// <summary>The items' numbers, as one array for each of them. Can be called once.</summary>
    double[][] TakeNumbers(Execution execution);

    string Id(int item);

    Column IdColumn();

    /// <summary>The columns that say where an item lies.</summary>
    IEnumerable<Column> PlaceColumns();

    /// <summary>An item's place in a genome, if it has one.</summary>
    (string Chromosome, long Position)? Locus(int item);
}
