using System.CommandLine;
using System.Globalization;
using GpuSelective.Host.Text;
using GpuSelective.Kernels;

namespace GpuSelective.Host.Commands;

/// <summary>A back end, and perhaps the number of one of its cards.</summary>
internal readonly record struct DeviceChoice(DeviceKind Kind, int? Number = null)
{
    public ComputeDevice Open(Action<string>? warn = null) =>
        Number is { } card
            ? ComputeDevice.OpenCard(Kind, card, warn)
            : ComputeDevice.Open(Kind, warn);
}

/// <summary>--device: a back end, and after a colon one of its cards.</summary>
internal static class DeviceOption
{
    private static readonly DeviceKind[] s_kinds = Enum.GetValues<DeviceKind>();
    private static readonly string[] s_words = Array.ConvertAll(s_kinds, kind =>
        Words.Hyphenated(kind)
    );

    public static Option<string> Create()
    {
        var option = new Option<string>("--device")
        {
            HelpName = string.Join('|', s_words),
            DefaultValueFactory = _ => Words.Hyphenated(DeviceKind.Auto),
        };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token, ..] && Parse(token.Value) is null)
                result.AddError(
                    $"--device must be one of {string.Join(", ", s_words)}, or a card such as cuda:1, but is '{token.Value}'."
                );
        });
        return option;
    }

    /// <summary>Null if the text names no device.</summary>
    public static DeviceChoice? Parse(string text)
    {
        string[] parts = text.Split(':', 2);
        int index = Array.IndexOf(s_words, parts[0]);
        if (index < 0)
            return null;

        DeviceKind kind = s_kinds[index];
        if (parts.Length == 1)
            return new DeviceChoice(kind);
        bool numbered = int.TryParse(parts[1], NumberStyles.None, null, out int number);
        return numbered && kind is not (DeviceKind.Cpu or DeviceKind.IlgpuCpu)
            ? new DeviceChoice(kind, number)
            : null;
    }
}
