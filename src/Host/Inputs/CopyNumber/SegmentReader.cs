using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>Gathers a cohort's segments from any number of files and folders.</summary>
internal sealed class SegmentReader(Overrides overrides, RunContext run)
{
    /// <summary>Stands for no copies. It is far below any threshold, and still a number.</summary>
    private const double LogOfZero = -20;

    /// <summary>No assay measures a change of 2^100 times.</summary>
    private const double MostValue = 100;

    // The GDC's masked files leave out germline variants, and CNVkit writes three kinds of .cns.
    private static readonly InputFiles s_files = new(
        "segments",
        "segments.tsv",
        "nocnv_grch38.seg.v2.txt|nocnv_grch38.seg.txt|nocnv_hg19.seg.txt",
        ".seg|.seg.txt|.seg.v2.txt",
        ".cns",
        ".call.cns",
        ".tsv|.txt|.csv",
        ".cna.seg|.bintest.cns"
    );

    private readonly OrderedDictionary<string, Sample> _samples = [];
    private readonly HashSet<string> _described = [];
    private readonly List<string> _files = [];
    private long _rows;
    private long _missing;

    public SegmentedSample[] Read(string[] paths, string[] otherInputs)
    {
        foreach (string file in paths.SelectMany(path => s_files.In(path, otherInputs, run)))
            ReadFile(file);
        foreach (Sample sample in _samples.Values)
        {
            RequireNoOverlap(sample);
            RequireLogarithms(sample);
        }

        run.Count(
            "rows",
            _rows,
            $"segment[|s] of {Words.Counted(_samples.Count, "sample")} read from {InputFiles.Name(paths)}"
        );
        run.Count("samples", _samples.Count);
        run.Count(
            "segments_missing",
            _missing,
            "[segment has|segments have] no value or no coverage, and [is|are] left out"
        );
        return
        [
            .. _samples.Values.Select(sample => new SegmentedSample(sample.Name, sample.Segments)),
        ];
    }

    private static CopySegment Segment(Rows row, Columns at)
    {
        string chromosome = row.Label(at.Chromosome);
        (long start, long end) = (row.Whole(at.Start), row.Whole(at.End));
        if (Numbers.IsMissing(chromosome))
            throw row.Error(at.Chromosome, "a segment needs a chromosome");
        if (start < 0)
            throw row.Error(at.Start, "a segment needs a start");
        if (end < start + at.Shift)
            throw row.Error(at.End, "the segment's end is missing or before its start");
        double value = row.Number(at.Value);
        if (at.Ratios && value < 0)
            throw row.Error(
                at.Value,
                "a ratio cannot be negative. If these are logarithms, give --scale log"
            );
        value = at.Ratios ? Math.Log2(value) : value;
        if (double.IsNegativeInfinity(value))
            value = LogOfZero;
        if (Math.Abs(value) > MostValue)
            throw row.Error(
                at.Value,
                $"{Words.Quote(row.Text(at.Value))} is not a possible log ratio"
            );
        bool uncovered = at.Call >= 0 && row.Bytes(at.Call).SequenceEqual("no_coverage"u8);
        return new CopySegment(chromosome, start + at.Shift, end, uncovered ? double.NaN : value);
    }

    private void ReadFile(string path)
    {
        using Table table = Table.Open(
            path,
            run,
            new Hints(SegmentFormats.All.HeaderNames()) { HeaderOptional = true }
        );
        var header = new Header(table, SegmentFormats.All, overrides);
        Columns at = Take(header);
        InvalidInputException.Require(
            !FileNames.Unpacked(path).EndsWith(".cnr", StringComparison.OrdinalIgnoreCase),
            $"{table.Name}: a .cnr holds bins. Segment them with gpusel changepoints --out, and give that folder"
        );
        string stem = path == "-" ? "sample" : FileNames.Stem(path);
        _files.Add(table.Name);
        long before = _rows;
        Sample? sample = null;
        table.Read(row =>
        {
            string name = at.Sample < 0 ? stem : row.Label(at.Sample);
            if (
                at.Sample >= 0
                && (name.Length == 0 || Numbers.HasLostDigits(name))
                && name != sample?.Name
            )
                throw row.Error(
                    at.Sample,
                    "the sample's name is missing, or a spreadsheet has rounded it"
                );
            if (name != sample?.Name)
            {
                string key = UnicodeForms.Key(name);
                sample = _samples.GetValueOrDefault(key)
                    ?? (_samples[key] = new Sample(name, [], []));
            }

            _rows++;
            CopySegment segment = Segment(row, at);
            if (double.IsNaN(segment.Mean))
            {
                _missing++;
                return;
            }

            sample.Segments.Add(segment);
            sample.Sources.Add(new Source(_files.Count - 1, (int)row.Line, at.IsScaleKnown));
        });
        InvalidInputException.Require(_rows > before, $"{table.Name}: the table has no rows");
    }

    private Columns Take(Header header)
    {
        Role[] roles = [Role.Chromosome, Role.Position, Role.End, Role.Value];
        int sample = header.Take(Role.Sample);
        int[] columns = Array.ConvertAll(roles, header.Take);
        foreach ((Role role, int column) in roles.Zip(columns))
            InvalidInputException.Require(
                column >= 0,
                $"{header.Table.Name}: expected segments with a chromosome, a start, an end and a mean log ratio, but found no column of {role.Noun()} "
                    + $"among {header.Found}. Name it in {role.Option()}. Bins must first go through gpusel changepoints"
            );
        Scale? scale = overrides.Scale
            ?? (
                header.Format.Scale == Scale.Ratio || header.Format == SegmentFormats.Own
                    ? header.Format.Scale
                    : null
            );
        List<string> parts = [.. header.Describe([Role.Sample, .. roles])];
        if (scale == Scale.Ratio)
            parts.Add("the values are ratios, and their base-2 logarithms are analysed");
        if (_described.Add(string.Join('\n', parts.Prepend(header.Format.Key))))
            header.Announce(parts, run);
        return new Columns(sample, columns[0], columns[1], columns[2], columns[3])
        {
            Call = header.Format == SegmentFormats.Own ? header.Called("call").First() : -1,
            Shift = 1 - header.Format.FirstBase!.Value,
            Ratios = scale == Scale.Ratio,
            IsScaleKnown = scale is not null,
        };
    }

    private void RequireNoOverlap(Sample sample)
    {
        List<CopySegment> segments = sample.Segments;
        Dictionary<string, string> keys = segments
            .Select(own => own.Chromosome)
            .Distinct()
            .ToDictionary(name => name, Chromosomes.Key);
        foreach (
            var chromosome in Enumerable
                .Range(0, segments.Count)
                .GroupBy(i => keys[segments[i].Chromosome])
        )
        {
            int[] sorted = [.. chromosome.OrderBy(i => (segments[i].Start, segments[i].End))];
            foreach ((int before, int after) in sorted.Zip(sorted.Skip(1)))
            {
                if (segments[after].Start < segments[before].End)
                    throw new InvalidInputException(
                        $"{Place(sample.Sources[after])}: this segment of {Words.Quote(sample.Name)} starts at {segments[after].Start}, "
                            + $"inside the one at {Place(sample.Sources[before])}. A sample's segments may not overlap. "
                            + "Are two samples under one name, or is one given twice?"
                    );
            }
        }
    }

    /// <summary>Log ratios lie about 0, so they cannot all be positive with most far above it.</summary>
    private void RequireLogarithms(Sample sample)
    {
        const double FarAbove = 0.5;
        static double Length(CopySegment segment) => segment.End - segment.Start + 1;
        List<CopySegment> segments = sample.Segments;
        if (
            sample.Sources is [{ IsScaleKnown: false } source, ..]
            && segments.TrueForAll(own => own.Mean >= 0)
            && 2 * segments.Where(own => own.Mean > FarAbove).Sum(Length) > segments.Sum(Length)
        )
            throw new InvalidInputException(
                $"{Place(source)}: the values of {Words.Quote(sample.Name)} are never negative and mostly above {FarAbove}, "
                    + "as ratios and copy numbers are. If so, give --scale ratio; if they are log ratios, --scale log"
            );
    }

    private string Place(Source source) => $"{_files[source.File]}, line {source.Line}";

    private readonly record struct Source(int File, int Line, bool IsScaleKnown);

    private sealed record Sample(string Name, List<CopySegment> Segments, List<Source> Sources);

    private sealed record Columns(int Sample, int Chromosome, int Start, int End, int Value)
    {
        public int Call { get; init; }

        /// <summary>What to add to a start so that it counts from 1.</summary>
        public int Shift { get; init; }

        public bool Ratios { get; init; }

        public bool IsScaleKnown { get; init; }
    }
}
