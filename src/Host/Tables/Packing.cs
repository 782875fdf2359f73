using System.Text;

namespace GpuSelective.Host.Tables;

/// <summary>
/// Fields that a VCF packs into one cell, as 0.3:0.05, and names in another, as ES:SE. Without a
/// column of keys, which is then -1, each field has its own: ES=0.3;SE=0.05.
/// </summary>
internal sealed record Packing(int KeysColumn, int ValuesColumn, string[] Keys)
{
    public const byte Separator = (byte)':';

    private readonly byte[][] _keys = Array.ConvertAll(Keys, Encoding.UTF8.GetBytes);

    [MethodImpl(AggressiveOptimization)]
    public int IndexOf(ReadOnlySpan<byte> key)
    {
        for (int field = 0; field < _keys.Length; field++)
        {
            if (key.SequenceEqual(_keys[field]))
                return field;
        }

        return -1;
    }
}
