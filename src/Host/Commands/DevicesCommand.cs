using System.CommandLine;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Kernels;

namespace GpuSelective.Host.Commands;

internal sealed class DevicesCommand()
    : ToolCommand("devices", "List the back ends, and run the known-answer test on each.", "")
{
    public override int Execute(ParseResult parsed, Session session)
    {
        List<(string Name, bool Usable, string Detail)> rows =
        [
            .. Enum.GetValues<DeviceKind>()
                .Where(kind => kind != DeviceKind.Auto)
                .Select(kind => Try(new DeviceChoice(kind))),
        ];
        foreach (DeviceKind kind in (DeviceKind[])[DeviceKind.Cuda, DeviceKind.OpenCl])
        {
            int cards = ComputeDevice.CountCards(kind);
            for (int number = 0; cards > 1 && number < cards; number++)
                rows.Add(Try(new DeviceChoice(kind, number)));
        }

        Column[] columns =
        [
            Column.Text("device", i => rows[i].Name),
            Column.Flag("usable", i => rows[i].Usable),
            Column.Text("detail", i => rows[i].Detail),
        ];
        TableWriter.Write(session.Terminal.Output, columns, rows.Count, new Execution());
        return rows[0].Usable ? 0 : Failures.Failed;
    }

    private static (string, bool, string) Try(DeviceChoice choice)
    {
        string name =
            Words.Hyphenated(choice.Kind) + (choice.Number is { } number ? $":{number}" : "");
        try
        {
            using ComputeDevice device = choice.Open();
            device.Verify();
            return (name, true, $"{device.Description}; passed the known-answer test");
        }
        catch (DeviceUnavailableException error)
        {
            return (name, false, error.Message);
        }
    }
}
