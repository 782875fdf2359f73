using System.Text.Json;
using GpuSelective.Host.Text;
using GpuSelective.Kernels;
using GpuSelective.Kernels.Devices;

namespace GpuSelective.Host.Runs;

/// <summary>How much of a run's kernel work ran where, for the log and run.json.</summary>
internal static class WorkRecord
{
    /// <summary>Null if no kernel ran.</summary>
    public static string? Sentence(WorkLedger ledger)
    {
        double all = ledger.Work.Sum(work => work.Operations);
        if (all == 0)
            return null;

        IEnumerable<string> parts = ledger
            .Work.GroupBy(work => work.Device)
            .Select(device =>
            {
                double share = device.Sum(work => work.Operations) / all;
                string launches =
                    device.Key == DeviceKind.Cpu
                        ? ""
                        : $", in {device.Sum(work => work.Launches):N0} launches of typically {KernelWork.MedianThreadsOf([.. device]):N0} threads";
                return $"{100 * share:0.#}% on {Words.Hyphenated(device.Key)} ({device.Sum(work => work.Seconds):0.00} s{launches})";
            });
        return $"Kernel work: {string.Join(", ", parts)}";
    }

    public static void WriteDevice(Utf8JsonWriter json, ComputeDevice device, WorkLedger ledger)
    {
        (DeviceKind kind, string description) = device.UsedFor(ledger);
        json.WriteString("device", Words.Hyphenated(kind));
        json.WriteString("device_description", description);
    }

    public static void WriteList(Utf8JsonWriter json, WorkLedger ledger)
    {
        json.WriteStartArray("work");
        foreach (KernelWork work in ledger.Work)
        {
            json.WriteStartObject();
            json.WriteString("device", Words.Hyphenated(work.Device));
            json.WriteString("kernel", work.Kernel);
            json.WriteNumber("operations", Math.Round(work.Operations));
            json.WriteNumber("launches", work.Launches);
            json.WriteNumber("median_threads", KernelWork.MedianThreadsOf([work]));
            json.WriteNumber("seconds", Math.Round(work.Seconds, 4));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
