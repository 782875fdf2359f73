using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Writing;
using GpuSelective.Studies;

namespace GpuSelective.Host.Studies;

/// <summary>Writes generated contrast images, with their mask, their true map and a made-up atlas.</summary>
internal static class SimulatedImages
{
    public const int UsualVoxels = 6000;

    /// <summary>Values are rounded to this, far under their noise, so that the file is small.</summary>
    private const float Step = 1f / 64;

    /// <summary>The cases' effect, as a multiple of the mean one. The controls' is as much below it.</summary>
    private const float CaseShare = 1.5f;

    /// <param name="voxels">About how many the mask has.</param>
    /// <param name="subjects">How many images. The first half are controls.</param>
    /// <param name="run">Where to write.</param>
    public static void Write(int voxels, int subjects, RunContext run)
    {
        var brain = new GeneratedBrain(voxels, run.Execution.Seed);
        IReadOnlyList<int> inside = brain.Mask.Voxels;
        float[] truth = ExampleData.Activation(brain, subjects, run.Execution.Seed);
        NiftiHeader header = NiftiHeader.Centred(brain.Sizes, brain.VoxelSize);
        T[] OnGrid<T>(Func<int, T> value)
        {
            var values = new T[brain.GridVoxels];
            for (int v = 0; v < inside.Count; v++)
                values[inside[v]] = value(v);
            return values;
        }

        float controlShare =
            (subjects - (CaseShare * (subjects - (subjects / 2)))) / (subjects / 2);
        float[] Image(int subject)
        {
            run.Execution.Cancellation.ThrowIfCancellationRequested();
            float[] noise = brain.Noise(subject);
            float share = subject < subjects / 2 ? controlShare : CaseShare;
            return OnGrid(v => Step * MathF.Round(((share * truth[v]) + noise[v]) / Step));
        }

        var writer = new NiftiWriter(header, "gpusel simulate: generated, and of no real person");
        using (Stream file = run.CreateFile("subjects.nii.gz"))
            writer.Write(file, subjects, Image);
        using (Stream file = run.CreateFile("mask.nii.gz"))
            writer.Write(file, OnGrid(_ => (short)1));

        // The eight octants, of which the first bit says right, the second front and the third upper.
        using (Stream file = run.CreateFile("atlas.nii.gz"))
            writer.Write(
                file,
                OnGrid(v =>
                    (short)(
                        1
                        + brain
                            .Offsets(inside[v])
                            .Select((offset, axis) => offset > 0 ? 1 << axis : 0)
                            .Sum()
                    )
                )
            );
        static string Octant(int bits) =>
            $"{((bits & 1) > 0 ? "Right" : "Left")} {((bits & 4) > 0 ? "upper" : "lower")} {((bits & 2) > 0 ? "front" : "back")}";
        run.WriteTable(
            "atlas.tsv",
            [Column.Whole("index", bits => bits + 1), Column.Text("name", Octant)],
            8
        );

        int[] active = [.. Enumerable.Range(0, truth.Length).Where(v => truth[v] != 0)];
        run.WriteTable(
            "truth.tsv",
            [
                .. "xyz".Select(
                    (name, direction) =>
                        Column.Number($"{name}", row =>
                            header.Grid.Millimetres(inside[active[row]], direction)
                        )
                ),
                Column.Number("effect", row => Math.Round(truth[active[row]], 4)),
            ],
            active.Length
        );
    }
}
