using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Regions;
using GpuSelective.Host.Runs;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Clusters;

internal enum ClusterTable
{
    Clusters,
    Findings,
    Peaks,
    Subjects,
}

internal sealed class ClustersCommand : AnalysisCommand
{
    private readonly Argument<string[]> _input;
    private readonly Option<string?> _mask;
    private readonly ClusteringFlags _clustering;
    private readonly Func<ParseResult, ClusterTable> _table;
    private readonly DesignFlags _design;
    private readonly ClusterFlags _flags;

    public ClustersCommand()
        : base(
            "clusters",
            "Find clusters in subjects' brain images, with effect sizes that are corrected for selection.",
            "subjects.nii.gz --mask mask.nii.gz --out results"
        )
    {
        _input = Inputs(
            "IMAGES",
            "A 4-D NIfTI image with a volume for each subject; or an image for each, or a folder of them"
        );
        Heading("Images");
        _mask = File(
            "--mask",
            "An image that is 0 outside the brain [default: where most images are not 0, and none is NaN]"
        );
        _clustering = new ClusteringFlags(this);
        Usual(
            "Images",
            ("--mask", "Mask"),
            ("--atlas", "Atlas"),
            ("--atlas-names", "Atlas's names")
        );
        _design = new DesignFlags(
            this,
            "A sheet with a row for each image. Without one, the images' mean is tested against 0"
        )
        {
            OfContrasts = true,
        };
        Heading("Clusters");
        _flags = new ClusterFlags(this, _clustering);
        _table = Table(
            ClusterTable.Clusters,
            "The table for standard output. findings is the list to publish"
        );
        AddCommonOptions();
        Usual("Clusters", ("--voxel-p", "Voxels' p-value"), ("--fwer", "Family-wise error rate"));
    }

    public override string Title => "Brain clusters";

    protected override IEnumerable<string> UsualFiles => ClusterOutput.Files;

    public override void Check(ParseResult parsed, RunContext run)
    {
        _flags.Options(parsed, run);
        _design.Check(parsed);
        _design.NamesFile(parsed);
        _clustering.Check(parsed);
    }

    protected override void Run(ParseResult parsed, RunContext run)
    {
        Check(parsed, run);
        ClusterOptions options = _flags.Options(parsed, run);
        Atlas? atlas = _clustering.ReadAtlas(parsed, run);
        using var store = new ImageStore(parsed.GetValue(_mask), run);
        var files = new ImageFiles(parsed.GetValue(_input)!, OtherPaths(parsed), store, run);
        ImageDesign design = _design.NamesFile(parsed)
            ? ImageDesign.Of(_design.Compare(parsed, () => null, files.Match, run))
            : ImageDesign.OneSample(files.All(), run);
        SubjectImages images = files.Read(design.Samples);
        run.Info(
            $"{files.Name}: read {images.Subjects:N0} images of {store.Header.Grid} voxels, of which {images.Mask.Voxels.Count:N0} are tested"
        );
        atlas?.WarnIfElsewhere(store.Header.Grid, images.Mask.Voxels, run);
        run.Record.EndStage("read");

        ClusterResults results = ClusterAnalysis.Run(images, design.Design, options, run.Execution);
        foreach (string warning in results.Warnings)
            run.Warn(warning);
        run.Record.EndStage("analyse");

        var map = new ClusterMap(
            store.Header,
            images.Mask,
            [.. results.Clusters.Select(tested => tested.Cluster)]
        )
        {
            Atlas = atlas,
        };
        if (run.HasFolder)
            run.WarnIfGiven("--table", "--out writes every table");
        new ClusterOutput(new ClusterStudy(files.Name, design, options, results, map), run).Write(
            _table(parsed)
        );
        run.Recommend("findings");
    }
}
