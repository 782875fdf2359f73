using System.Buffers.Binary;
using System.Text;

namespace GpuSelective.Host.Inputs.Images;

/// <summary>The header of a NIfTI-1 or NIfTI-2 image, in either byte order.</summary>
internal sealed class NiftiHeader
{
    private const int DescriptionLength = 80;
    private const int MostDimensions = 7;

    /// <summary>More than any scanner's, and few enough that three multiply within a long.</summary>
    private const int MostSize = 1 << 20;

    private readonly byte[] _bytes;

    /// <param name="bytes">The whole header of a file whose start <see cref="FieldsOf"/> knows.</param>
    /// <param name="name">The file's, for errors.</param>
    public NiftiHeader(byte[] bytes, string name)
    {
        _bytes = bytes;
        Fields = FieldsOf(bytes)!;
        IsSwapped = BitConverter.ToInt32(bytes) != Fields.Length;
        InvalidInputException.Require(
            bytes.AsSpan(Fields.MagicAt) is [(byte)'n', (byte)'+' or (byte)'i', ..],
            $"{name}: this is an Analyze image, which does not say which side is left. Convert it to NIfTI"
        );
        InvalidInputException.Require(
            Intent is < 3000 or > 3099,
            $"{name}: this is CIFTI, and only volumes are read. wb_command -cifti-separate writes those"
        );
        double dimensions = Number(Fields.Dim);
        InvalidInputException.Require(
            dimensions is >= 1 and <= MostDimensions,
            $"{name}: the header is damaged: dim[0] is {dimensions}"
        );
        double[] sizes =
        [
            .. Enumerable
                .Range(1, MostDimensions)
                .Select(d => d <= dimensions ? Number(Fields.Dim[d]) : 1),
        ];
        double volumes = sizes[3..].Aggregate((product, size) => product * size);
        InvalidInputException.Require(
            sizes.Min() > 0 && sizes.Max() <= MostSize && volumes <= MostSize,
            $"{name}: the header is damaged: the sizes are {string.Join(" x ", sizes[..(int)dimensions])}"
        );
        Volumes = (int)volumes;
        Grid = new Grid([.. sizes[..3].Select(size => (int)size)], Affine());
    }

    public NiftiFields Fields { get; }

    /// <summary>Whether numbers lie in the other byte order than this machine's.</summary>
    public bool IsSwapped { get; }

    /// <summary>Whether the voxels are in an .img file of their own.</summary>
    public bool IsPair => _bytes[Fields.MagicAt + 1] == 'i';

    public Grid Grid { get; }

    /// <summary>Over all dimensions past the third. AFNI's sub-bricks lie along the fifth.</summary>
    public int Volumes { get; }

    public int DataType => (int)Number(Fields.DataType);

    public int Intent => (int)Number(Fields.IntentCode);

    /// <summary>For a t, its degrees of freedom.</summary>
    public double IntentParameter => Number(Fields.IntentParameters);

    public double DataOffset => Number(Fields.DataOffset);

    /// <summary>A slope of 0 means that values are stored as they are.</summary>
    public (double Slope, double Intercept) Scaling =>
        (Number(Fields.Slope), Number(Fields.Intercept)) is var (slope, intercept)
        && double.IsFinite(slope)
        && slope != 0
            ? (slope, double.IsFinite(intercept) ? intercept : 0)
            : (1, 0);

    public string Description =>
        Encoding.Latin1.GetString(_bytes, Fields.DescriptionAt, DescriptionLength).Split('\0')[0];

    /// <summary>By a file's first four bytes. Null unless it is of the NIfTI family.</summary>
    public static NiftiFields? FieldsOf(ReadOnlySpan<byte> head)
    {
        int length = head.Length < sizeof(int) ? 0 : BitConverter.ToInt32(head);
        return ((NiftiFields[])[NiftiFields.First, NiftiFields.Second]).FirstOrDefault(fields =>
            fields.Length == length || fields.Length == BinaryPrimitives.ReverseEndianness(length)
        );
    }

    /// <summary>Of a grid of cubes whose middle is at the origin, with its axes to the right, front and top.</summary>
    public static NiftiHeader Centred(int[] sizes, double voxelSize)
    {
        const int Millimetres = 2;
        const int Aligned = 2;
        NiftiFields fields = NiftiFields.First;
        var bytes = new byte[fields.Length];
        void Put(NiftiField field, double value) => Store(bytes, field, value, swapped: false);
        Put(new NiftiField(0, sizeof(int)), fields.Length);
        "n+1"u8.CopyTo(bytes.AsSpan(fields.MagicAt));
        Put(fields.Units, Millimetres);
        Put(fields.SformCode, Aligned);
        for (int d = 0; d <= MostDimensions; d++)
        {
            Put(
                fields.Dim[d],
                d == 0 ? sizes.Length
                    : d <= sizes.Length ? sizes[d - 1]
                    : 1
            );
            Put(fields.Pixdim[d], d > 0 && d <= sizes.Length ? voxelSize : 1);
        }

        for (int axis = 0; axis < sizes.Length; axis++)
        {
            Put(fields.Sform[(4 * axis) + axis], voxelSize);
            Put(fields.Sform[(4 * axis) + 3], -voxelSize * (sizes[axis] - 1) / 2);
        }

        return new NiftiHeader(bytes, "a generated image");
    }

    /// <summary>
    /// The start of a file of so many volumes on the same grid and in the same space. It keeps this
    /// header's version and byte order.
    /// </summary>
    public byte[] ForResult(
        short dataType,
        short bits,
        string description,
        int? freedom,
        int volumes
    )
    {
        const int MagicLength = 8;
        var result = new byte[Fields.LeastDataOffset];
        void Keep(int from, int to) => _bytes.AsSpan(from..to).CopyTo(result.AsSpan(from));
        void Put(NiftiField field, double value) => Store(result, field, value, IsSwapped);

        Keep(0, sizeof(int));
        Keep(Fields.Dim.At, Fields.Dim[MostDimensions + 1].At);
        Keep(Fields.Pixdim.At, Fields.DataOffset.At);
        Keep(Fields.Units.At, Fields.Units[1].At);
        Keep(Fields.QformCode.At, Fields.Sform[12].At);
        Keep(Fields.MagicAt, Math.Min(Fields.MagicAt + MagicLength, Fields.Length));
        result[Fields.MagicAt + 1] = (byte)'+';
        if (Volumes > 1 || volumes > 1)
        {
            Put(Fields.Dim, volumes > 1 ? 4 : 3);
            for (int d = 4; d <= MostDimensions; d++)
                Put(Fields.Dim[d], d == 4 ? volumes : 1);
        }

        Put(Fields.DataType, dataType);
        Put(Fields.Bits, bits);
        Put(Fields.DataOffset, Fields.LeastDataOffset);
        Put(Fields.Slope, 1);
        if (freedom is { } df)
        {
            Put(Fields.IntentCode, Volume.Student);
            Put(Fields.IntentParameters, df);
        }

        Encoding.ASCII.GetBytes(
            description,
            result.AsSpan(Fields.DescriptionAt, DescriptionLength)
        );
        return result;
    }

    private static void Store(byte[] header, NiftiField field, double value, bool swapped)
    {
        Span<byte> number = header.AsSpan(field.At, field.Width);
        byte[] bytes = field switch
        {
            { IsReal: false } => BitConverter.GetBytes((long)value),
            { Width: sizeof(float) } => BitConverter.GetBytes((float)value),
            _ => BitConverter.GetBytes(value),
        };
        bytes.AsSpan(0, field.Width).CopyTo(number);
        if (swapped)
            number.Reverse();
    }

    /// <summary>The sform where there is one, then the qform, and last the voxel sizes alone.</summary>
    private double[,] Affine()
    {
        // The low three bits give the unit of length: 1 is the metre and 3 the micron.
        double millimetres = ((int)Number(Fields.Units) & 7) switch
        {
            1 => 1e3,
            3 => 1e-3,
            _ => 1,
        };
        bool hasQform = Number(Fields.QformCode) > 0;
        double[,] rotation = hasQform
            ? Rotation()
            : new double[,]
            {
                { 1, 0, 0 },
                { 0, 1, 0 },
                { 0, 0, 1 },
            };
        double Entry(int row, int column)
        {
            if (Number(Fields.SformCode) > 0)
                return Number(Fields.Sform[(4 * row) + column]);
            if (column < 3)
                return rotation[row, column] * Number(Fields.Pixdim[column + 1]);
            return hasQform ? Number(Fields.QformOffset[row]) : 0;
        }

        var affine = new double[3, 4];
        for (int row = 0; row < 3; row++)
        {
            for (int column = 0; column < 4; column++)
                affine[row, column] = millimetres * Entry(row, column);
        }

        return affine;
    }

    /// <summary>From the unit quaternion (a, b, c, d). A negative pixdim[0] turns the third axis round.</summary>
    private double[,] Rotation()
    {
        double b = Number(Fields.Quaternion);
        double c = Number(Fields.Quaternion[1]);
        double d = Number(Fields.Quaternion[2]);
        double a = Math.Sqrt(Math.Max(0, 1 - (b * b) - (c * c) - (d * d)));
        double flip = Number(Fields.Pixdim) < 0 ? -1 : 1;
        return new[,]
        {
            {
                1 - (2 * ((c * c) + (d * d))),
                2 * ((b * c) - (a * d)),
                flip * 2 * ((b * d) + (a * c)),
            },
            {
                2 * ((b * c) + (a * d)),
                1 - (2 * ((b * b) + (d * d))),
                flip * 2 * ((c * d) - (a * b)),
            },
            {
                2 * ((b * d) - (a * c)),
                2 * ((c * d) + (a * b)),
                flip * (1 - (2 * ((b * b) + (c * c)))),
            },
        };
    }

    private double Number(NiftiField field)
    {
        byte[] number = _bytes[field.At..field[1].At];
        if (IsSwapped)
            Array.Reverse(number);
        return (field.IsReal, field.Width) switch
        {
            (true, sizeof(float)) => BitConverter.ToSingle(number),
            (true, _) => BitConverter.ToDouble(number),
            (_, sizeof(long)) => BitConverter.ToInt64(number),
            (_, sizeof(int)) => BitConverter.ToInt32(number),
            (_, sizeof(short)) => BitConverter.ToInt16(number),
            _ => number[0],
        };
    }
}
