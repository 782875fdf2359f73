using System.IO.Enumeration;
using System.Text.Json;

namespace GpuSelective.Host.Runs;

/// <summary>
/// Knows which files of a folder gpusel wrote. run.json lists them. That of 0.1.0 has no list, and
/// a workflow manager deletes run.json before a rerun; results are then known by how they begin.
/// </summary>
internal sealed class EarlierRuns
{
    /// <summary>Nobody else gives a file a name with this in it.</summary>
    public const string OwnMark = ".gpusel";

    /// <summary>Reaches the footer of a report, which comes after its figures.</summary>
    private const int MostInspectedChars = 32 << 20;

    private static readonly Mark[] s_marks =
    [
        new("regions.tsv", "chrom\tstart\tend\tdirection\tsites\tobserved\testimate\t"),
        new("regions.bed", "", Beside: "regions.tsv"),
        new("findings.tsv", "chrom\tstart\tend\tsites\tdirection\teffect\tlower\t"),
        new("findings.bed", "", Beside: "findings.tsv"),
        new("samples.tsv", "sample\tlevel\tmissing\tmean\tdistance\t", Beside: "regions.tsv"),
        new("covariates.tsv", "covariate\tkind\tin_model\t", Beside: "regions.tsv"),
        new("genes.tsv", "gene\tchrom\tsites\tfindings\t", Beside: "regions.tsv"),
        new("sites.tsv", "chrom\tpos\tobserved\tse\tt\t", Beside: "regions.tsv"),
        new("changepoints.tsv", "sample\tchrom\tpos\trow\tstep\tdirection\t"),
        new("samples.tsv", "sample\tsigma\t"),
        new("segments.tsv", "sample\tchrom\tstart\tend\tpoints\tmean\tlower\tupper\t"),
        new("frequencies.tsv", "chrom\tstart\tend\tsamples\tgains\tlosses\t"),
        new("segments.seg", "ID\tchrom\tloc.start\t", Beside: "changepoints.tsv"),
        new("segments.cns", "chromosome\tstart\tend\tgene\tlog2\t", Beside: "changepoints.tsv"),
        new("peaks.tsv", "kind\tdirection\tchrom\tstart\tend\tpos\tcarriers\t"),
        new("differences.tsv", "direction\tchrom\tstart\tend\tpos\tcase\tcontrol\t"),
        new("genes.tsv", "Hugo_Symbol\t", Beside: "peaks.tsv"),
        new("arms.tsv", "sample\tarm\tcall\t"),
        new("signs.tsv", "id\testimate\tse\tz\tselected\tsign\t"),
        new("loci.tsv", "locus\tchrom\tstart\tend\tvariants\tlead\tpos\teffect_allele\t"),
        new("lower.nii.gz", "", Beside: "signs.tsv"),
        new("upper.nii.gz", "", Beside: "signs.tsv"),
        new("sign.nii.gz", "", Beside: "signs.tsv"),
        new("clusters.tsv", "cluster\tdirection\tvoxels\tvolume\t"),
        new("findings.tsv", "cluster\tdirection\tvoxels\tvolume\t"),
        new("peaks.tsv", "cluster\tpeak\tdirection\tx\t"),
        new("subjects.tsv", "cluster\tsample\tlevel\tmean\n"),
        new("clusters.nii.gz", "", Beside: "clusters.tsv"),
        new("t.nii.gz", "", Beside: "clusters.tsv"),
        new("effect.nii.gz", "", Beside: "clusters.tsv"),
        new("report.html", "<!doctype html>", Holds: "<footer>GpuSelective "),
        new("draws.tsv", "problem\tchain\tx1"),
        new("summary.tsv", "problem\tvariable\tmean\tsd\tr_hat\t"),
        new("draws.npy", "", Beside: "summary.tsv"),
        new("probability.tsv", "problem\tlog_probability\terror\t"),
        new("calibration.tsv", "table\tsetting\tmethod\tvalue\t"),
        new("tables.md", "# Calibration tables", Beside: "calibration.tsv"),
        new("*.svg", "", Beside: "tables.md"),
        new("truth.tsv", "probe\tchrom\tpos\teffect\nsite1\t"),
        new("truth.tsv", "chrom\tpos\tsample_1"),
        new("truth.tsv", "id\teffect\nvariant1\t"),
        new("betas.tsv", "probe\tchrom\tpos\tcontrol_1\t", Beside: "truth.tsv"),
        new("samples.tsv", "sample\tgroup\ncontrol_1\tcontrol\n", Beside: "truth.tsv"),
        new("genes.tsv", "symbol\tchrom\tstart\tend\tstrand\nGENE1\t", Beside: "truth.tsv"),
        new("log2.tsv", "chrom\tpos\tsample_1", Beside: "truth.tsv"),
        new("truth.tsv", "id\tchrom\tpos\teffect\tcausal\nvariant1\t"),
        new("gwas.tsv", "id\tchrom\tpos\tbeta\tse\nvariant1\t", Beside: "truth.tsv"),
        new("truth.tsv", "x\ty\tz\teffect\n"),
        new("subjects.nii.gz", "", Beside: "truth.tsv"),
        new("mask.nii.gz", "", Beside: "truth.tsv"),
        new("atlas.nii.gz", "", Beside: "truth.tsv"),
        new("atlas.tsv", "index\tname\n1\t", Beside: "truth.tsv"),
        new("effects.tsv", "id\testimate\tse\nvariant1\t", Beside: "truth.tsv"),
    ];

    private readonly string _folder;
    private readonly bool _hasRecord;
    private readonly HashSet<WrittenFile>? _listed;

    public EarlierRuns(string folder)
    {
        _folder = folder;
        string record = Path.Combine(folder, OutputFolder.Record);
        if (!File.Exists(record))
            return;
        try
        {
            using FileStream file = File.OpenRead(record);
            using JsonDocument json = JsonDocument.Parse(file);
            JsonElement run = json.RootElement;
            _hasRecord =
                run.TryGetProperty("format_version", out _)
                && run.TryGetProperty("device_description", out _);
            if (_hasRecord && run.TryGetProperty("files", out JsonElement files))
                _listed = [.. WrittenFile.ReadList(files)];
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or InvalidOperationException
                        or KeyNotFoundException
                        or FormatException
            )
        {
            // Another program's run.json.
            _hasRecord = false;
        }
    }

    /// <summary>The results that are still as they were written.</summary>
    public IEnumerable<string> Names() =>
        Directory
            .EnumerateFiles(_folder)
            .Select(path => Path.GetFileName(path))
            .Where(name => name != OutputFolder.Record && Wrote(name));

    public bool Wrote(string name)
    {
        string path = Path.Combine(_folder, name);
        if (!File.Exists(path))
            return false;
        if (name == OutputFolder.Record)
            return _hasRecord;
        if (name.Contains($"{OwnMark}.", StringComparison.Ordinal))
            return true;
        if (_listed is not null)
            return _listed.Any(file => file.Name == name) && _listed.Contains(WrittenFile.Of(path));
        return s_marks.Any(mark =>
            FileSystemName.MatchesSimpleExpression(mark.Pattern, name, ignoreCase: false)
            && Bears(path, mark)
        );
    }

    private bool Bears(string path, Mark mark)
    {
        if (mark.Beside is not null && !Wrote(mark.Beside))
            return false;
        using StreamReader reader = File.OpenText(path);
        long wanted = mark.Holds.Length > 0 ? MostInspectedChars : mark.Start.Length;
        var text = new char[Math.Min(reader.BaseStream.Length, wanted)];
        ReadOnlySpan<char> head = text.AsSpan(0, reader.ReadBlock(text));
        return head.StartsWith(mark.Start) && head.Contains(mark.Holds, StringComparison.Ordinal);
    }

    /// <param name="Pattern">The file's name.</param>
    /// <param name="Start">How it begins.</param>
    /// <param name="Beside">
    /// For a form that other tools write too, a result that must be there.
    /// </param>
    /// <param name="Holds">Text further on in it.</param>
    private sealed record Mark(
        string Pattern,
        string Start,
        string? Beside = null,
        string Holds = ""
    );
}
