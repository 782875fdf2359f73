using System.Text;
using System.Text.Json;
using GpuSelective.Host.Service;
using GpuSelective.Host.Tables;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Sampling;
using nietras.SeparatedValues;

namespace GpuSelective.Bench;

/// <summary>
/// The tool's own text code beside the libraries that could replace it, in memory and on one
/// thread.
/// </summary>
internal static class TextBench
{
    private const int Columns = 40;

    public static void Splitter()
    {
        const int Rows = 50_000;
        var random = new HostRandom(1, 0);
        string Row(int _) =>
            string.Join(
                '\t',
                Enumerable.Range(0, Columns).Select(_ => $"{random.Uniform():0.0000}")
            ) + "\n";
        byte[] text = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, Rows).Select(Row)));
        byte[] padded = [.. text, .. new byte[Cells.Margin]];
        if (Math.Abs(SumWithCells(padded, text.Length) - SumWithSep(text)) > 1e-6)
            throw new InvalidOperationException("the two readers disagree");

        double peer = Workbench.Seconds(() => SumWithSep(text));
        double ours = Workbench.Seconds(() => SumWithCells(padded, text.Length));
        Workbench.Print("two million betas split and parsed with Sep", $"{1000 * peer:0.0} ms");
        Workbench.Print(
            "with the tool's splitter",
            $"{1000 * ours:0.0} ms: {peer / ours:0.0} times as fast"
        );
    }

    public static void Json()
    {
        var problem = new TruncatedNormalProblem(
            [0, 0, 0],
            [
                [1, 0.5, 0],
                [0.5, 1, 0],
                [0, 0, 1],
            ]
        )
        {
            Lower = [0, 0, 0],
        };
        Draws draws = TruncatedNormalSampler.Run([problem])[0];
        byte[] Serialised()
        {
            int[] all = [.. Enumerable.Range(0, draws.Count)];
            double[][] values = Array.ConvertAll(all, draw =>
                new[] { draws[draw, 0], draws[draw, 1], draws[draw, 2] }
            );
            return JsonSerializer.SerializeToUtf8Bytes(
                new { draws = values, chain = Array.ConvertAll(all, draws.Chain) }
            );
        }

        double peer = Workbench.Seconds(() => Serialised());
        double ours = Workbench.Seconds(() => DrawsJson.Write(draws));
        Workbench.Print(
            "10,000 draws of three coordinates with System.Text.Json",
            $"{1000 * peer:0.0} ms, {Serialised().Length:N0} bytes"
        );
        Workbench.Print(
            "with the service's writer",
            $"{1000 * ours:0.0} ms, {DrawsJson.Write(draws).Length:N0} bytes: "
                + $"{peer / ours:0.0} times as fast"
        );
    }

    private static double SumWithSep(byte[] text)
    {
        using SepReader reader = Sep.New('\t')
            .Reader(options => options with { HasHeader = false })
            .From(text);
        double sum = 0;
        foreach (SepReader.Row row in reader)
        {
            for (int column = 0; column < row.ColCount; column++)
                sum += row[column].Parse<double>();
        }

        return sum;
    }

    private static double SumWithCells(byte[] text, int length)
    {
        var cells = new Cells((byte)'\t');
        int[] columns = [.. Enumerable.Range(0, Columns)];
        var values = new double[Columns];
        double sum = 0;
        int next = 0;
        while (next < length)
        {
            next = cells.Split(text, next, length);
            cells.ParsePlain(columns, (byte)'.', values);
            foreach (double value in values)
                sum += value;
        }

        return sum;
    }
}
