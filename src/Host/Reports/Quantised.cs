using System.Text.Json;

namespace GpuSelective.Host.Reports;

/// <summary>Values for a figure, at a byte each: a figure is not 255 pixels of data high.</summary>
internal static class Quantised
{
    private const byte Missing = byte.MaxValue;
    private const int Top = Missing - 1;

    /// <summary>Writes [low, high, bytes]. A value beyond the range is put at its end.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Write(
        Utf8JsonWriter json,
        ReadOnlySpan<double> values,
        (double Low, double High) range
    )
    {
        double low = Rounded(range.Low, range.High - range.Low);
        double high = Rounded(range.High, range.High - range.Low);
        var bytes = new byte[values.Length];
        double scale = Top / (high - low);
        for (int i = 0; i < bytes.Length; i++)
            bytes[i] = double.IsNaN(values[i])
                ? Missing
                : (byte)(int)double.ClampNative((scale * (values[i] - low)) + 0.5, 0, Top);

        json.WriteStartArray();
        json.WriteNumberValue(low);
        json.WriteNumberValue(high);
        json.WriteBase64StringValue(bytes);
        json.WriteEndArray();
    }

    /// <summary>To a thousandth of a width, which keeps its text short.</summary>
    public static double Rounded(double value, double width)
    {
        const int MostDecimals = 15;
        int decimals = 3 - (int)Math.Floor(Math.Log10(width));
        return decimals > MostDecimals ? value : Math.Round(value, Math.Max(decimals, 0));
    }
}
