namespace GpuSelective.Host.Inputs.Images;

/// <summary>Where a number lies in a header, and how many bytes it has.</summary>
internal readonly record struct NiftiField(int At, int Width, bool IsReal = false)
{
    /// <summary>A later element of the array that starts here.</summary>
    public NiftiField this[int index] => this with { At = At + (index * Width) };
}

/// <summary>The two layouts of a header, from nifti1.h and nifti2.h.</summary>
internal sealed record NiftiFields(
    int Length,
    int MagicAt,
    int DescriptionAt,
    NiftiField Dim,
    NiftiField IntentCode,
    NiftiField IntentParameters,
    NiftiField DataType,
    NiftiField Pixdim,
    NiftiField DataOffset,
    NiftiField Slope,
    NiftiField Units,
    NiftiField QformCode,
    NiftiField Quaternion
)
{
    public static NiftiFields First { get; } =
        new(
            Length: 348,
            MagicAt: 344,
            DescriptionAt: 148,
            Dim: new(40, 2),
            IntentCode: new(68, 2),
            IntentParameters: new(56, 4, IsReal: true),
            DataType: new(70, 2),
            Pixdim: new(76, 4, IsReal: true),
            DataOffset: new(108, 4, IsReal: true),
            Slope: new(112, 4, IsReal: true),
            Units: new(123, 1),
            QformCode: new(252, 2),
            Quaternion: new(256, 4, IsReal: true)
        );

    public static NiftiFields Second { get; } =
        new(
            Length: 540,
            MagicAt: 4,
            DescriptionAt: 240,
            Dim: new(16, 8),
            IntentCode: new(504, 4),
            IntentParameters: new(80, 8, IsReal: true),
            DataType: new(12, 2),
            Pixdim: new(104, 8, IsReal: true),
            DataOffset: new(168, 8),
            Slope: new(176, 8, IsReal: true),
            Units: new(500, 4),
            QformCode: new(344, 4),
            Quaternion: new(352, 8, IsReal: true)
        );

    public NiftiField Bits => DataType[1];

    public NiftiField Intercept => Slope[1];

    public NiftiField SformCode => QformCode[1];

    public NiftiField QformOffset => Quaternion[3];

    /// <summary>Three rows of four.</summary>
    public NiftiField Sform => Quaternion[6];

    /// <summary>Four more bytes say whether there are extensions. In one file, voxels start here or later.</summary>
    public int LeastDataOffset => Length + 4;
}
