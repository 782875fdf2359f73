using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Runs;
using Serilog.Core;

namespace GpuSelective.Host.Tests.Clusters;

/// <summary>The generated example, and ways to save its images changed.</summary>
internal abstract class ClustersFixture : ToolFixture
{
    private static readonly Lazy<(NiftiHeader Header, float[][] Volumes)> s_example = new(() =>
    {
        List<NiftiImage> volumes = [];
        NiftiImage.ReadEach(
            Images,
            all => all,
            image => volumes.Add(image with { Values = [.. image.Values] }),
            new RunContext(Logger.None, new())
        );
        return (
            volumes[0].Header,
            [.. volumes.Select(image => Array.ConvertAll(image.Values, value => (float)value))]
        );
    });

    protected static string Images => Example("subjects.nii.gz");

    protected static NiftiHeader Header => s_example.Value.Header;

    protected static string Example(string name) => Checkout.PathOf($"examples/clusters/{name}");

    /// <summary>Fresh copies.</summary>
    protected static float[][] Volumes() =>
        Array.ConvertAll(s_example.Value.Volumes, volume => (float[])[.. volume]);

    protected static Outcome Clusters(string images, params string[] options) =>
        Run([
            "clusters",
            images,
            .. options,
            .. options.Contains("--permutations") ? (string[])[] : ["--permutations", "199"],
        ]);

    protected string SaveImage(string name, float[][] volumes, NiftiHeader? header = null)
    {
        using var bytes = new MemoryStream();
        new NiftiWriter(header ?? Header, "").Write(bytes, volumes.Length, volume =>
            volumes[volume]
        );
        return Save(name, bytes.ToArray());
    }

    /// <summary>A sheet with these columns, each a function of the volume.</summary>
    protected string SaveSheet(params (string Name, Func<int, object> Cell)[] columns) =>
        Save(
            "sheet.tsv",
            Join([
                columns.Select(column => column.Name),
                .. Enumerable
                    .Range(0, s_example.Value.Volumes.Length)
                    .Select(row => columns.Select(column => $"{column.Cell(row)}")),
            ])
        );
}
