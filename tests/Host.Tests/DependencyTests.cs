using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace GpuSelective.Host.Tests;

/// <summary>
/// Holds the direction of dependencies. Unused usings fail the build, so a file's usings are its
/// needs.
/// </summary>
internal sealed class DependencyTests
{
    private static readonly string[] s_projects = ["Kernels", "Stats", "Studies", "Host"];

    /// <summary>Lowest first. A folder may use those of lower layers, and none beside it.</summary>
    private static readonly Dictionary<string, string[]> s_layers = new()
    {
        ["Kernels"] = ["Lanes", "Functions", "Random", "Samplers", "Relabelling Voxels", "Devices"],
        ["Stats"] =
        [
            "Numerics",
            "Inference",
            "Sampling Linear",
            "Findings Conditional",
            "Regions Changepoints Signs",
            "Clusters",
        ],
        ["Host"] =
        [
            "Text Pipelines",
            "Scratch Writing",
            "Runs",
            "Tables",
            "Formats",
            "Inputs Reports",
            "Commands",
            "Regions Changepoints Sampling",
            "Clusters",
            "Signs",
            "Studies Service",
        ],
    };

    [Test]
    public void ProjectsReferToLowerOnesOnly()
    {
        Assert.That(
            Directory.GetDirectories(Checkout.PathOf("src")).Select(Path.GetFileName),
            Is.EquivalentTo(s_projects)
        );
        foreach ((int level, string project) in s_projects.Index())
        {
            IEnumerable<string> used = XDocument
                .Load(Checkout.PathOf($"src/{project}/{project}.csproj"))
                .Descendants("ProjectReference")
                .Select(reference =>
                    Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value)
                );
            Assert.That(used, Is.SubsetOf(s_projects[..level]), project);
        }
    }

    [TestCaseSource(nameof(s_projects))]
    public void FoldersUseLowerOnesOnly(string project)
    {
        string[] layers = s_layers.GetValueOrDefault(project, []);
        int LayerOf(string folder) =>
            Array.FindIndex(layers, layer => layer.Split(' ').Contains(folder));
        Dictionary<string, string[]> sources = Directory
            .GetDirectories(Checkout.PathOf($"src/{project}"))
            .Where(path => Path.GetFileName(path) is not ("bin" or "obj"))
            .ToDictionary(
                path => Path.GetFileName(path),
                path => Directory.GetFiles(path, "*.cs", SearchOption.AllDirectories)
            );
        Assert.That(
            sources.Keys.Where(folder => LayerOf(folder) < 0),
            Is.Empty,
            "a new folder needs a layer"
        );

        List<string> wrong = [];
        foreach ((string used, string[] usedFiles) in sources)
        {
            // A using, or a name such as Folder.Type that needs none.
            string types = string.Join('|', usedFiles.Select(Path.GetFileNameWithoutExtension));
            var mention = new Regex(
                $@"GpuSelective\.{project}\.{used}\b|(?<![\w.]){used}\.({types})\b"
            );
            wrong.AddRange(
                from pair in sources
                where pair.Key != used && LayerOf(pair.Key) <= LayerOf(used)
                from file in pair.Value
                where mention.IsMatch(File.ReadAllText(file))
                select $"{Path.GetRelativePath(Checkout.Root, file)} uses {used}"
            );
        }

        Assert.That(wrong, Is.Empty);
    }

    /// <summary>So that a grid, or any other geometry, can use them as they are.</summary>
    [Test]
    public void InferenceNamesNoChromosomeRunOrPosition(
        [Values("Linear", "Findings")] string folder
    )
    {
        var geometry = new Regex(
            @"(?i:chromosome|position|genom)|(?<![a-z])runs?(?![a-z])|Runs?(?![a-z])"
        );
        string[] files = Directory.GetFiles(
            Checkout.PathOf($"src/Stats/{folder}"),
            "*.cs",
            SearchOption.AllDirectories
        );
        Assert.That(files, Is.Not.Empty);
        Assert.That(
            files.SelectMany(file =>
                File.ReadLines(file)
                    .Where(line => geometry.IsMatch(line))
                    .Select(line => $"{file}: {line}")
            ),
            Is.Empty
        );
    }

    [Test]
    public void TheToolSeesOnlyTheLibrarysPublicSurface(
        [Values("Kernels", "Stats")] string project
    ) =>
        Assert.That(
            File.ReadAllText(Checkout.PathOf($"src/{project}/{project}.csproj")),
            Does.Not.Contain("Include=\"gpusel\"")
        );

    [Test]
    public void OnlyCommandsSeeTheCommandLine()
    {
        IEnumerable<string> readers = s_layers["Host"]
            .TakeWhile(layer => layer != "Commands")
            .SelectMany(layer => layer.Split(' '));
        IEnumerable<string> files = readers.SelectMany(folder =>
            Directory.GetFiles(
                Checkout.PathOf($"src/Host/{folder}"),
                "*.cs",
                SearchOption.AllDirectories
            )
        );
        Assert.That(
            files.Where(file =>
                Regex.IsMatch(File.ReadAllText(file), @"System\.CommandLine|\bCli\.")
            ),
            Is.Empty
        );
    }
}
